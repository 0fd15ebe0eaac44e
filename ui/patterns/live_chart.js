// The browser's half of live_chart.py. Plotly only draws and reports gestures: the selection is the
// server's, and no handler calls back into plotly, whose redrawing would set it off again.

const FOUR_CORNERS = {
  width: 14,
  height: 14,
  path: "M0 0h5v2H2v3H0zM9 0h5v5h-2V2H9zM0 9h2v3h3v2H0zM12 9h2v5H9v-2h3z",
};
const PAUSE_MS = 150; // a resize or a zoom is reported once it has rested for so long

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
  const server = { data, setStateValue, setTriggerValue };
  chart.receive(server);
  return () => {
    if (chart.latest !== server) return; // a later call has overtaken this one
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
  dragmode = "pan";
  window = null; // what the user has zoomed to, of which the server may not know yet
  isHeld = false; // a figure that comes during a drag waits for its end
  leaving = new AbortController();

  constructor(parent, height) {
    this.div = parent.appendChild(document.createElement("div"));
    this.div.style.height = `${height}px`;
    this.resizing = new ResizeObserver(() => {
      const { size, div } = this;
      if (size.width !== div.layout?.width || size.height !== div.layout?.height) this.drawSoon();
    });
    this.resizing.observe(this.div);
    const fullscreen = { name: "Fullscreen", icon: FOUR_CORNERS, click: toggleFullscreen };
    // Plotly's own reset, by button or double click, would go back to the first figure's axes.
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.resetAxes() };
    // Made once, since another config makes plotly start anew.
    this.config = {
      displaylogo: false,
      displayModeBar: true,
      doubleClick: false,
      showTips: false,
      showAxisRangeEntryBoxes: false,
      modeBarButtons: [
        [fullscreen],
        ["zoomIn2d", "zoomOut2d", reset],
        ["zoom2d", "pan2d", "lasso2d"],
      ],
    };
  }

  get size() {
    return { width: this.div.clientWidth, height: this.div.clientHeight };
  }

  receive(server) {
    const isFirst = !this.latest;
    this.latest = server;
    this.draw();
    if (isFirst) this.listen();
  }

  draw() {
    if (this.isHeld || this.leaving.signal.aborted) return;
    const { data: told } = this.latest;
    if (told.identity !== this.shown?.identity) this.window = told.view.window;
    this.shown = told;
    const { data, layout } = JSON.parse(told.figure);
    if (this.window) {
      layout.xaxis.range = this.window.slice(0, 2);
      layout.yaxis.range = this.window.slice(2);
    }
    const own = { ...this.size, dragmode: this.dragmode, template: themeOf(this.div) };
    Plotly.react(this.div, data, { ...layout, ...own }, this.config);
    this.reportSoon();
  }

  drawSoon() {
    clearTimeout(this.drawing);
    this.drawing = setTimeout(() => this.draw());
  }

  listen() {
    const { div } = this;
    const early = { capture: true, signal: this.leaving.signal };
    const hold = (event) => {
      // Plotly ends a lasso a moment late, and would take the next one's outline with it.
      if (performance.now() < this.lassoEndsBy) return event.preventDefault();
      this.isHeld = event.button === 0 && event.target.matches(".drag");
      this.gesture = { adds: event.shiftKey };
    };
    const release = () => {
      if (!this.isHeld) return;
      this.isHeld = false;
      if (this.shown !== this.latest.data) this.drawSoon();
    };
    div.addEventListener("pointerdown", hold, early);
    for (const end of ["mouseup", "touchend", "pointercancel"]) {
      window.addEventListener(end, release, early);
    }
    div.on("plotly_click", ({ points }) => {
      if (Number.isInteger(points[0]?.customdata)) this.pick(points);
    });
    div.on("plotly_selecting", () => {
      this.lassoEndsBy = performance.now() + 1000;
    });
    div.on("plotly_selected", (event) => {
      this.lassoEndsBy = 0;
      if (!event?.lassoPoints) return;
      this.pick(event.points);
      this.drawSoon(); // takes the outline away
    });
    div.on("plotly_relayout", (changes) => {
      this.dragmode = changes.dragmode ?? this.dragmode;
      if (!Object.keys(changes).some((name) => name.includes("axis.range"))) return;
      this.window = [...div.layout.xaxis.range, ...div.layout.yaxis.range];
      this.reportSoon();
    });
    div.on("plotly_doubleclick", () => this.resetAxes());
  }

  // Once for each press of the pointer, whatever plotly makes of it.
  pick(picked) {
    if (!this.gesture) return;
    const points = picked.map((it) => it.customdata).filter(Number.isInteger);
    const drawn = { of: this.shown.identity, window: this.shown.view.window };
    this.latest.setTriggerValue("picked", { ...drawn, ...this.gesture, points });
    this.gesture = null;
  }

  resetAxes() {
    this.window = null;
    this.drawSoon();
  }

  // The server merges markers and places labels for the size and the window that it was told.
  reportSoon() {
    clearTimeout(this.reporting);
    this.reporting = setTimeout(() => {
      const view = { ...this.size, window: this.window };
      const report = { ...view, of: this.shown.identity };
      const isKnown = JSON.stringify(view) === JSON.stringify(this.shown.view);
      // A report that is still on its way must be overruled, even by what the server last knew.
      const isNews = this.reported?.of === report.of || !isKnown;
      if (!view.width || !isNews) return;
      if (JSON.stringify(report) === JSON.stringify(this.reported)) return;
      this.reported = report;
      this.latest.setStateValue("view", report);
    }, PAUSE_MS);
  }

  remove() {
    this.leaving.abort();
    clearTimeout(this.reporting);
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
      font: { family, color: text },
      modebar: { orientation: "v", bgcolor: background, color: faint, activecolor: theme("primary-color") },
      hoverlabel: { bgcolor: background, bordercolor: faint, font: { family, color: text } },
      paper_bgcolor: background,
      plot_bgcolor: background,
      xaxis: { showgrid: false, zeroline: false },
      yaxis: { gridcolor: theme("border-color-light"), zeroline: false },
    },
  };
}
