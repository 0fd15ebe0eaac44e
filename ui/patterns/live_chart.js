// The browser's half of live_chart.py.

const charts = new WeakMap();
let Plotly;

// Streamlit calls this whenever the data or the theme changes.
export default function show({ data, parentElement, setStateValue, setTriggerValue }) {
  // Any of Streamlit's own charts leaves plotly.js here. After a refresh, the server sends it.
  Plotly ??= window.Plotly ?? (data.plotly && load(data.plotly));
  if (!Plotly) return setStateValue("lacks_plotly", true);
  if (data.plotly) setStateValue("lacks_plotly", false);

  const chart = charts.get(parentElement) ?? new Chart(parentElement, data.height);
  charts.set(parentElement, chart);
  const report = (points) => setTriggerValue("selected", { of: data.identity, points });
  chart.draw(JSON.parse(data.figure), report);
  return () => {
    if (chart.report !== report) return; // a later call has overtaken this one
    chart.remove();
    charts.delete(parentElement);
  };
}

function load(source) {
  const script = document.head.appendChild(document.createElement("script"));
  script.text = source;
  script.remove();
  return window.Plotly;
}

class Chart {
  constructor(parent, height) {
    this.div = parent.appendChild(document.createElement("div"));
    this.div.style.height = `${height}px`;
    this.resizing = new ResizeObserver(() => this.fit());
    this.resizing.observe(this.div);
    const fullscreen = { name: "Fullscreen", icon: Plotly.Icons.autoscale, click: toggleFullscreen };
    // Plotly's own reset, by button or double click, would go back to the first figure's axes.
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.resetAxes() };
    // Made once, since another config makes plotly start anew.
    this.config = {
      displaylogo: false,
      displayModeBar: true,
      doubleClick: false,
      modeBarButtons: [[fullscreen], [reset], ["zoom2d", "pan2d", "lasso2d"], ["toImage"]],
    };
  }

  get size() {
    return { width: this.div.clientWidth, height: this.div.clientHeight };
  }

  draw({ data, layout }, report) {
    const isFirst = !this.report;
    this.report = report;
    this.home = { "xaxis.range": [...layout.xaxis.range], "yaxis.range": [...layout.yaxis.range] };
    const template = themeOf(this.div);
    Plotly.react(this.div, data, { ...layout, ...this.size, template }, this.config);
    if (isFirst) this.listen();
  }

  listen() {
    this.div.on("plotly_selected", (event) => {
      if (!event) return;
      const points = event.points.map((it) => it.customdata).filter(Number.isInteger);
      // A click on a line would fade every marker, though none is chosen.
      if (!points.length && !event.lassoPoints) Plotly.restyle(this.div, { selectedpoints: null });
      this.report(points);
    });
    this.div.on("plotly_deselect", () => this.report([]));
    this.div.on("plotly_doubleclick", () => this.resetAxes());
  }

  resetAxes() {
    Plotly.relayout(this.div, structuredClone(this.home));
  }

  fit() {
    const { size, div } = this;
    const differs = size.width !== div.layout.width || size.height !== div.layout.height;
    if (size.width && differs) Plotly.relayout(div, size);
  }

  remove() {
    this.resizing.disconnect();
    Plotly.purge(this.div);
    this.div.remove();
  }
}

function toggleFullscreen(div) {
  return document.fullscreenElement ? document.exitFullscreen() : div.requestFullscreen();
}

function themeOf(div) {
  const style = getComputedStyle(div);
  const theme = (name) => style.getPropertyValue(`--st-${name}`).trim();
  const [family, background] = [theme("font"), theme("background-color")];
  const [text, faint] = [theme("text-color"), theme("gray-text-color")];
  return {
    layout: {
      font: { family, color: faint, size: 12 },
      legend: { font: { color: text, size: 11 } },
      hoverlabel: { bgcolor: background, bordercolor: faint, font: { family, color: text } },
      paper_bgcolor: background,
      plot_bgcolor: background,
      xaxis: { showgrid: false, zeroline: false },
      yaxis: { gridcolor: theme("border-color-light"), zeroline: false },
    },
  };
}
