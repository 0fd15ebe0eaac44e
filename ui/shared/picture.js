// The browser's half of picture.py: a title, a figure and its key, drawn on a canvas and saved.

const WIDTH = 960; // a slide's width in points, so that a font's size here is its size there
const MARGIN = 28;
const SCALE = 3;
const FONT = "system-ui, Arial, sans-serif";
const TITLE = { size: 24, weight: 600, colour: "#1c1f24" };
const NOTE = { size: 14, weight: 400, colour: "#565c66" };

const saved = new Set();

export default function show({ data }) {
  // Streamlit calls this again when the theme changes.
  if (saved.has(data.request)) return;
  saved.add(data.request);
  if (!window.Plotly) {
    const script = document.head.appendChild(document.createElement("script"));
    script.text = data.plotly;
    script.remove();
  }
  save(data);
}

async function save({ figure, title, subtitle, key, file_name }) {
  const canvas = document.createElement("canvas");
  const pen = canvas.getContext("2d");
  const blocks = [
    paragraph(pen, title, TITLE),
    paragraph(pen, subtitle, NOTE),
    await drawing(pen, JSON.parse(figure)),
    paragraph(pen, key, NOTE),
  ];
  canvas.width = SCALE * WIDTH;
  canvas.height = SCALE * blocks.reduce((sum, block) => sum + block.height, 2 * MARGIN);
  pen.fillStyle = "white";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.scale(SCALE, SCALE);
  pen.translate(MARGIN, MARGIN);
  for (const block of blocks) {
    block.draw();
    pen.translate(0, block.height);
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await new Promise((done) => canvas.toBlob(done)));
  link.download = file_name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function drawing(pen, { data, layout }) {
  const [width, height] = [WIDTH - 2 * MARGIN, layout.height];
  const font = { family: FONT, size: 14, color: TITLE.colour, ...layout.font };
  const figure = { data, layout: { ...layout, font } };
  const image = new Image();
  image.src = await window.Plotly.toImage(figure, { format: "png", width, height, scale: SCALE });
  await image.decode();
  return { height: height + 16, draw: () => pen.drawImage(image, 0, 8, width, height) };
}

function paragraph(pen, text, { size, weight, colour }) {
  const style = { font: `${weight} ${size}px ${FONT}`, fillStyle: colour, textBaseline: "top" };
  const [lines, lineHeight, width] = [[], Math.round(1.35 * size), WIDTH - 2 * MARGIN];
  Object.assign(pen, style);
  for (const part of text.split("\n")) {
    for (const [at, word] of part.split(/\s+/).filter(Boolean).entries()) {
      const longer = `${lines.at(-1)} ${word}`;
      if (at && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
  }
  const draw = () => {
    Object.assign(pen, style);
    for (const [at, line] of lines.entries()) pen.fillText(line, 0, at * lineHeight, width);
  };
  return { height: lines.length * lineHeight, draw };
}
