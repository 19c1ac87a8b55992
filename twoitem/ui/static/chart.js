// A Plotly chart that is updated in place.

import { CanvasPainter } from "./canvas_painter.js";
import { Handles } from "./drag_handles.js";
import { add } from "./elements.js";
import { onThemeChange } from "./internals.js";
import { addSaveButton } from "./save_chart.js";

// About how many pixels of a chart's width go to its axis.
const MARGINS = 60;
const USUAL_FONT = 13;
// Markers and margins suit type of this size, which is the projector view's on a small screen.
const PROJECTED_FONT = 20;
// A chart that fills the screen leaves this many pixels free below it. It is never lower than so many lines of its type.
const GAP = 6;
const LEAST_LINES = 13;
// The ticks and titles around a 3-D view take about this many times the size of their type.
const SCENE_MARGINS = 4;
// The labels of a 3-D view suit its first camera, and any that is turned from it by at most this many radians.
const SMALL_TURN = 0.35;

let loadingPlotly, foundWebGL;

function loadPlotly(source) {
  loadingPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: source });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      loadingPlotly = null;
      reject(new Error("The chart library did not load."));
    };
    document.head.append(script);
  });
  return loadingPlotly;
}

function hasWebGL() {
  return (foundWebGL ??= !!document.createElement("canvas").getContext("webgl"));
}

// Light text means a dark theme. The server cannot tell reliably.
function isDark(element) {
  return Number(getComputedStyle(element).color.match(/\d+/)[0]) > 128;
}

function recoloured(value, colours) {
  if (typeof value === "string") return Object.hasOwn(colours, value) ? colours[value] : value;
  if (Array.isArray(value)) return value.map((entry) => recoloured(entry, colours));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, recoloured(entry, colours)]));
}

// A 3-D view scales with its height, so it is shrunk where it is narrow or its type is large.
// It keeps the cells' names that still have room.
function shrink({ scene, meta, width, height }) {
  const font = Math.min(...scene.annotations.map((note) => note.font.size));
  const pixels = (Math.min(width, height) - SCENE_MARGINS * font) / (1 - (SCENE_MARGINS * USUAL_FONT) / meta.names_height);
  for (const axis in scene.aspectratio) scene.aspectratio[axis] *= pixels / height;
  const growth = (font / USUAL_FONT) * (meta.names_height / pixels);
  scene.annotations = scene.annotations.filter((_, place) => (meta.names_room[place] ?? Infinity) >= growth);
}

// Plotly's keys for fonts all end in "font".
function enlargeFonts(part, least) {
  for (const [key, value] of Object.entries(part)) {
    if (key.endsWith("font") && value.size) value.size = Math.max(value.size, least);
    else if (value && typeof value === "object" && typeof value[0] !== "number") enlargeFonts(value, least);
  }
}

function enlargeMarks(data, layout, factor) {
  for (const { marker } of data) if (typeof marker?.size === "number") marker.size *= factor;
  for (const side in layout.margin) layout.margin[side] *= factor;
  if (layout.yaxis?.title?.standoff) layout.yaxis.title.standoff *= 2 * factor;
}

export class Chart {
  constructor(parent) {
    this.notice = add(parent, "p", { hidden: true, className: "notice" });
    this.frame = add(parent, "div", { className: "frame" });
    this.plot = add(this.frame, "div", { className: "plot", role: "img" });
    addSaveButton(this);
    this.watchers = [new ResizeObserver(() => this.redrawIfStale()), onThemeChange(() => this.redrawIfStale())];
    // The room for a chart changes with the screen, and with the words above and below it.
    const around = [".stMain", ".stMainBlockContainer"].map((each) => document.querySelector(each));
    for (const each of [this.plot, parent, ...around]) this.watchers[0].observe(each);
  }

  get sizeAndTheme() {
    return `${this.plot.clientWidth} ${this.height} ${this.leastFont} ${isDark(this.plot)} ${this.isTurned}`;
  }

  redrawIfStale() {
    if (!this.plot.isConnected) this.dispose();
    else if (this.drawn && this.drawn !== this.sizeAndTheme) this.draw();
  }

  dispose() {
    this.watchers.forEach((watcher) => watcher.disconnect());
    window.Plotly?.purge(this.plot);
  }

  async show(content, figure, onClick) {
    if (figure.layout.scene && !hasWebGL()) return this.frame.classList.add("no-webgl");
    this.notice.hidden = true;
    Object.assign(this, { content, onClick, figure });
    this.plot.ariaLabel = content.alt;
    if (!this.plot.layout) this.plot.style.height = `${this.height}px`;
    try {
      await loadPlotly(content.library);
    } catch {
      return this.fail("The chart could not be loaded. Check the connection to the server, and reload the page.");
    }
    if (this.frame.classList.contains("painted")) return;
    this.plot.ariaBusy = true;
    // Text is painted first, and of several quick changes only the last is drawn.
    clearTimeout(this.pending);
    requestAnimationFrame(() => {
      clearTimeout(this.pending);
      this.pending = setTimeout(() => this.draw().catch((error) => this.fail(`The chart could not be drawn: ${error}`)));
    });
  }

  numberInStyles(name) {
    return Number(getComputedStyle(this.plot).getPropertyValue(name));
  }

  // In the projector view a chart's type is as large as the page's. Elsewhere styles may set --least-font in pixels.
  get leastFont() {
    return this.content.projected ? parseFloat(getComputedStyle(this.plot).fontSize) : this.numberInStyles("--least-font");
  }

  // A page's styles can set --fills-screen, or make a chart lower, as on a phone, by setting --most-height in pixels.
  get height() {
    if (this.numberInStyles("--fills-screen")) return Math.round(Math.max(this.roomOnScreen, LEAST_LINES * this.leastFont));
    const usual = this.figure.layout.height * Math.max(1, this.content.projected ? this.leastFont / USUAL_FONT : 1);
    return Math.min(Math.round(usual), this.numberInStyles("--most-height") || Infinity);
  }

  // From the chart's top down to the slider's bar or the screen's edge, less any caption below the chart.
  get roomOnScreen() {
    const { top, bottom } = this.plot.getBoundingClientRect();
    const caption = this.plot.closest(".picture, .stVerticalBlock").lastElementChild.getBoundingClientRect().bottom - bottom;
    const end = document.querySelector(".st-key-bar")?.getBoundingClientRect().top ?? innerHeight;
    return end - GAP - caption - top - document.querySelector(".stMain").scrollTop;
  }

  get area() {
    return this.plot.querySelector(".nsewdrag").getBoundingClientRect();
  }

  // Plotly's layout learns of a turn only when a mouse button is released over the chart.
  get camera() {
    return this.plot._fullLayout?.scene?._scene.getCamera();
  }

  get isTurned() {
    const [first, now] = [this.figure.layout.scene?.camera, this.camera].map((each) => each && Math.atan2(each.eye.y, each.eye.x));
    return Math.cos(now - first) < Math.cos(SMALL_TURN);
  }

  // After a large turn only the marks and the optimum's cell keep their labels, and Plotly labels the near edges.
  turn(scene) {
    scene.camera = this.camera;
    if (!this.isTurned) return;
    for (const { name, text } of scene.annotations) if (name in scene) scene[name].title.text = text;
    for (const axis of "xyz") scene[`${axis}axis`].showticklabels = true;
    scene.annotations = scene.annotations.filter(({ name }) => name === "mark");
  }

  // From a position on the axes to pixels in the frame.
  get toPixels() {
    const [area, frame] = [this.area, this.frame.getBoundingClientRect()];
    const share = ({ range: [low, high] }, value) => (value - low) / (high - low);
    const { xaxis, yaxis } = this.plot.layout;
    return (x, y) => [
      area.left - frame.left + share(xaxis, x) * area.width,
      area.bottom - frame.top - share(yaxis, y) * area.height,
    ];
  }

  inTheme(value) {
    return recoloured(value, this.colours);
  }

  // Paints a frame of a drag on a canvas, which hides all that Plotly drew but the axes. `axes` are the frame set's.
  paintFrame(picture, axes, trail) {
    if (!this.plot.layout) return;
    this.painter ??= new CanvasPainter(this);
    if (!this.frame.classList.contains("painted")) {
      this.frame.classList.add("painted");
      const { xaxis, yaxis } = this.figure.layout;
      if (axes && JSON.stringify(axes) !== JSON.stringify({ xaxis, yaxis })) {
        this.figure = { ...this.figure, layout: { ...this.figure.layout, ...axes } };
        this.draw();
      }
    }
    // The frames of the user's own point add to the figure on show.
    const { data, layout } = this.figure;
    const added = picture?.added && { data: [...data.filter(({ meta }) => meta !== "own"), ...picture.added], layout };
    this.painter.paint(added ?? picture ?? { data: [], layout: {} }, trail);
  }

  // Hands the picture back to Plotly. The canvas keeps only the trail.
  async stopPainting(trail = []) {
    if (!this.painter) return;
    const wasPainted = this.frame.classList.contains("painted");
    const last = this.painter.last;
    if (wasPainted) await this.draw();
    // Another drag may have begun meanwhile.
    if (this.painter.last !== last) return;
    this.frame.classList.remove("painted");
    this.frame.classList.toggle("with-trail", trail.length > 1);
    this.painter.paint(null, trail);
  }

  // A copy of a figure in the theme's colours and large enough type, without the labels that have no room.
  fitted(figure, { colours = this.colours, width = this.width, leastFont = this.drawnFont } = {}) {
    const { data, layout } = recoloured(figure, colours);
    const scale = Math.max(1, leastFont / USUAL_FONT);
    const leastWidths = layout.meta?.least_widths ?? [];
    const room = (width - MARGINS * scale) / scale;
    layout.annotations = layout.annotations?.filter((_, place) => (leastWidths[place] ?? 0) <= room);
    if (scale > 1) enlargeFonts({ data, layout }, leastFont);
    // Plotly would make the axes' titles larger still.
    if (scale > 1) for (const axis of [layout.xaxis, layout.yaxis]) if (axis?.title) axis.title.font ??= { size: leastFont };
    if (leastFont > PROJECTED_FONT) enlargeMarks(data, layout, leastFont / PROJECTED_FONT);
    return { data, layout };
  }

  // A pointer's position on the axes.
  placeOf({ clientX, clientY }) {
    const area = this.area;
    const along = ({ range: [low, high] }, share) => low + share * (high - low);
    const { xaxis, yaxis } = this.plot.layout;
    return [along(xaxis, (clientX - area.left) / area.width), along(yaxis, (area.bottom - clientY) / area.height)];
  }

  tell(message) {
    Object.assign(this.notice, { hidden: false, textContent: message, role: "alert" });
  }

  fail(message) {
    this.tell(message);
    this.plot.style.height = "0";
    this.plot.dataset.failed = true;
  }

  async draw() {
    this.plot.ariaBusy = null;
    const width = (this.width = this.plot.clientWidth);
    if (!this.plot.isConnected) return;
    this.drawn = this.sizeAndTheme;
    // Kept, because asking for them in each frame of a drag would make the browser restyle the page.
    this.drawnFont = this.leastFont;
    this.colours = isDark(this.plot) ? this.content.dark : {};
    if (!width) return;
    const { data, layout } = this.fitted(this.figure);
    layout.height = this.height;
    layout.width = width;
    if (layout.scene) shrink(layout);
    if (layout.scene && layout.uirevision === this.plot.layout?.uirevision) this.turn(layout.scene);
    if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
    // Zooming would leave the handles behind.
    if (this.content.handles) layout.xaxis.fixedrange = layout.yaxis.fixedrange = true;
    this.plot.style.height = `${layout.height}px`;
    const first = !this.plot.on;
    const colourBars = (traces) => traces.filter(({ colorbar, showscale }) => colorbar && showscale !== false).length;
    const resized = !first && !layout.scene &&
      (width !== this.plot.layout.width || colourBars(data) !== colourBars(this.plot.data));
    await window.Plotly.react(this.plot, data, layout, { displayModeBar: false, scrollZoom: false, showTips: false });
    // Plotly can leave too little room for a legend when the width changes, or a colour bar comes or goes.
    if (resized) await window.Plotly.redraw(this.plot);
    this.handles?.place();
    this.painter?.resize();
    if (first) {
      for (const turning of ["plotly_relayouting", "plotly_relayout"]) this.plot.on(turning, () => this.redrawIfStale());
      this.plot.on("plotly_click", ({ points: [{ x, y, customdata }] }) => this.onClick?.({ x, y, customdata }));
    }
  }
}

// Streamlit calls a component on every run. This makes its view once, and calls `show` only with new content.
export function showInView({ data: [json], parentElement }, View, show) {
  const root = parentElement.querySelector(".twoitem") ?? add(parentElement, "div", { className: "twoitem" });
  root.view ??= new View(root);
  if (root.shown === json) return;
  root.shown = json;
  show(root.view, JSON.parse(json));
}

export default function (component) {
  showInView(component, Chart, (chart, content) => {
    chart.show(content, content.figure, content.clickable ? (point) => component.setTriggerValue("click", point) : null);
    if (content.handles) chart.handles ??= new Handles(chart);
    if (chart.handles) chart.handles.report = (move) => component.setTriggerValue("handle", move);
  });
}
