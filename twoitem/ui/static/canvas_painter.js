// Paints a figure on a canvas over Plotly's axes, because Plotly is too slow to follow a drag.

// The trail shows where the optimum has been. It has at most this many marks.
const TRAIL = 100;
// Two marks that are more than this many pixels apart are joined by a dashed line, to show a jump.
const JUMP = 14;

// A faint star is the pinned one.
export const isOptimum = ({ marker, x }) => marker?.symbol === "star" && !marker.opacity && x[0] !== null;
const samePlace = (one, other) => one.x[0] === other?.x[0] && one.y[0] === other.y[0];

function mixed(scale, share) {
  const upper = Math.max(1, scale.findIndex(([at]) => at >= Math.min(share, 1)));
  const [[low, from], [high, to]] = [scale[upper - 1], scale[upper]];
  const weight = Math.max(0, (Math.min(share, 1) - low) / (high - low));
  const part = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => part(from, at) * (1 - weight) + part(to, at) * weight)})`;
}

// The corners of a marker of size 1, as distances from its middle.
const SHAPES = {
  star: Array.from({ length: 10 }, (_, n) => (n % 2 ? 0.27 : 0.7)),
  "diamond-open": Array(4).fill(0.65),
  "triangle-up": Array(3).fill(0.6),
};
const ESCAPES = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };

export class CanvasPainter {
  constructor(chart) {
    this.chart = chart;
    this.canvas = chart.plot.insertAdjacentElement("afterend", document.createElement("canvas"));
    this.resize();
  }

  // Call this whenever Plotly has drawn the axes.
  resize() {
    const { clientWidth: width, clientHeight: height } = this.chart.frame;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    this.context = this.canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.toPixels = this.chart.toPixels;
    const { xaxis, yaxis, font } = this.chart.plot.layout;
    const [[left, bottom], [right, top]] = [0, 1].map((end) => this.toPixels(xaxis.range[end], yaxis.range[end]));
    Object.assign(this, { area: [left, top, right - left, bottom - top], family: font.family });
    if (this.last) this.draw(...this.last);
  }

  // The trail is the optimum's trace at each earlier position. Without a figure, only the trail is painted.
  paint(figure, trail = []) {
    this.draw(...(this.last = [figure, trail]));
  }

  draw(figure, trail) {
    const { context } = this;
    context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    const { data, layout } = this.chart.fitted(figure ?? { data: [], layout: {} });
    context.save();
    context.beginPath();
    context.rect(...this.area);
    context.clip();
    for (const trace of data) {
      if (trace.type === "heatmap") this.cells(trace);
      else if (trace.mode === "lines") this.lines(trace);
    }
    context.restore();
    const marks = trail.filter((mark, place) => !samePlace(mark, trail[place - 1])).slice(-TRAIL);
    this.trail(marks);
    // The trail must not cover the star that Plotly has drawn.
    const stars = marks.length ? this.chart.inTheme(this.chart.figure.data.filter(isOptimum)) : [];
    for (const { x, y, marker } of figure ? data.filter((trace) => trace.mode === "markers") : stars) {
      x.forEach((across, place) => across !== null && this.marker(this.toPixels(across, y[place]), marker));
    }
    layout.annotations?.forEach((label) => this.label(label));
    if (figure) this.canvas.dispatchEvent(new Event("twoitem-painted", { bubbles: true }));
  }

  // Equal neighbours in a row are painted as one. Their edges are on whole pixels, or seams would show.
  cells({ x, y, z, zmax, colorscale }) {
    const corner = (across, up) => this.toPixels(x[across], y[up]).map((at) => Math.round(at * devicePixelRatio) / devicePixelRatio);
    z.forEach((row, up) => {
      for (let from = 0, to = 1; from < row.length; from = to++) {
        while (row[to] === row[from]) to++;
        if (row[from] === null) continue;
        const [[left, bottom], [right, top]] = [corner(from, up), corner(to, up + 1)];
        this.context.fillStyle = mixed(colorscale, row[from] / zmax);
        this.context.fillRect(left, top, right - left, bottom - top);
      }
    });
  }

  lines({ x, y, line, fillcolor }) {
    const { context } = this;
    context.beginPath();
    const drawn = (place) => (x[place] ?? null) !== null && y[place] !== null;
    x.forEach((across, place) => {
      if (drawn(place)) context[drawn(place - 1) ? "lineTo" : "moveTo"](...this.toPixels(across, y[place]));
    });
    this.finish(fillcolor, line, { dash: [9, 9], "3px,3px": [3, 3] }[line.dash]);
  }

  finish(fill, line, dashes = []) {
    const { context } = this;
    context.setLineDash(dashes);
    if (fill) Object.assign(context, { fillStyle: fill }).fill();
    if (line?.width) Object.assign(context, { strokeStyle: line.color, lineWidth: line.width }).stroke();
  }

  marker([x, y], { symbol, size, color, line, opacity = 1 }) {
    const { context } = this;
    context.beginPath();
    if (!SHAPES[symbol]) context.arc(x, y, size / 2, 0, 2 * Math.PI);
    SHAPES[symbol]?.forEach((radius, corner, all) => {
      const angle = (2 * Math.PI * corner) / all.length;
      context.lineTo(x + size * radius * Math.sin(angle), y - size * radius * Math.cos(angle));
    });
    context.closePath();
    context.globalAlpha *= opacity;
    this.finish(symbol?.endsWith("open") ? null : color, line && { color, ...line });
    context.globalAlpha /= opacity;
  }

  // As Plotly sets an annotation, which has 2 pixels of padding.
  label({ x, y, text, font, xanchor = "center", yanchor = "middle", xshift = 0, yshift = 0, textangle = 0, bgcolor, bordercolor }) {
    const { context } = this;
    const lines = text.split("<br>").map((line) => line.replace(/&\w+;/g, (escape) => ESCAPES[escape]));
    const [[left, top], spacing] = [this.toPixels(x, y), font.size * 1.3];
    const above = { top: -2, middle: (spacing * lines.length) / 2, bottom: spacing * lines.length + 2 }[yanchor];
    context.save();
    Object.assign(context, { font: `${font.size}px ${this.family}`, fillStyle: font.color, textAlign: xanchor, textBaseline: "middle" });
    context.translate(left + xshift + { left: 2, center: 0, right: -2 }[xanchor], top - yshift);
    context.rotate((textangle * Math.PI) / 180);
    if (bgcolor) {
      const width = context.measureText(text).width;
      context.beginPath();
      context.rect((xanchor === "left" ? 0 : -width) - 1.5, -above - 1.5, width + 3, spacing + 3);
      this.finish(bgcolor, { color: bordercolor, width: 1 });
      context.fillStyle = font.color;
    }
    lines.forEach((line, number) => context.fillText(line, 0, (number + 0.55) * spacing - above));
    context.restore();
  }

  trail(marks) {
    const points = marks.map(({ x, y }) => this.toPixels(x[0], y[0]));
    points.forEach((point, place) => {
      const [before, color] = [points[place - 1] ?? point, this.chart.inTheme(marks[place].marker.color)];
      this.context.globalAlpha = 1 - (points.length - place) / (TRAIL * 1.3);
      this.marker(point, { size: 6, color });
      this.context.beginPath();
      this.context.moveTo(...before);
      this.context.lineTo(...point);
      this.finish(null, { color, width: 3 }, Math.hypot(point[0] - before[0], point[1] - before[1]) > JUMP ? [3, 3] : []);
    });
    this.context.globalAlpha = 1;
  }
}
