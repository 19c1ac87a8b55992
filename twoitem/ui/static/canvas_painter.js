// Paints a slider frame's traces on a canvas under Plotly's axes, because Plotly is too slow to follow a drag.

// The trail shows where the optimum has been during the drag. It has at most this many marks.
const TRAIL = 80;
// Two marks that are more than this many pixels apart are joined by a dashed line, to show a jump.
const JUMP = 14;

const samePlace = (one, other) => one.x[0] === other?.x[0] && one.y[0] === other.y[0];

function mixed(scale, share) {
  const upper = Math.max(1, scale.findIndex(([at]) => at >= Math.min(share, 1)));
  const [[low, from], [high, to]] = [scale[upper - 1], scale[upper]];
  const weight = Math.max(0, (Math.min(share, 1) - low) / (high - low));
  const part = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
  return `rgb(${[1, 3, 5].map((at) => part(from, at) * (1 - weight) + part(to, at) * weight)})`;
}

// The corners of a marker of size 1, as distances from its middle.
const SHAPES = { star: Array.from({ length: 10 }, (_, n) => (n % 2 ? 0.27 : 0.7)), "diamond-open": Array(4).fill(0.65) };

class CanvasPainter {
  constructor(chart, background) {
    const blank = (trace) => (trace.type === "heatmap" ? { ...trace, opacity: 0 } : { ...trace, x: [null], y: [null] });
    Object.assign(this, { chart, axesOnly: { ...background, data: background.data.map(blank) } });
    this.shading = chart.inTheme(background.data.find((trace) => trace.type === "heatmap") ?? null);
    this.canvas = document.createElement("canvas");
    chart.frame.prepend(this.canvas);
  }

  ready() {
    const { clientWidth: width, clientHeight: height } = this.chart.frame;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    this.context = this.canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.toPixels = this.chart.toPixels;
    if (this.last) this.paint(...this.last);
  }

  // The trail is the optimum's trace at each earlier position of the slider.
  paint(traces, trail) {
    this.last = [traces, trail];
    if (!this.context) return;
    this.context.clearRect(0, 0, this.canvas.width, this.canvas.height);
    const coloured = this.chart.inTheme(traces);
    for (const trace of coloured) {
      if (trace.type === "heatmap") this.cells(trace);
      else if (trace.mode === "lines") this.lines(trace);
    }
    this.trail(this.chart.inTheme(trail.filter((mark, place) => !samePlace(mark, trail[place - 1])).slice(-TRAIL)));
    for (const { x, y, marker } of coloured.filter((trace) => trace.mode === "markers")) {
      x.forEach((across, place) => across !== null && this.marker(this.toPixels(across, y[place]), marker));
    }
    this.canvas.dispatchEvent(new Event("twoitem-painted", { bubbles: true }));
  }

  cells({ x, y, z }) {
    z.forEach((row, up) => row.forEach((value, across) => {
      if (value === null) return;
      const [[left, bottom], [right, top]] = [this.toPixels(x[across], y[up]), this.toPixels(x[across + 1], y[up + 1])];
      this.context.fillStyle = mixed(this.shading.colorscale, value / this.shading.zmax);
      this.context.fillRect(left, top, right - left, bottom - top);
    }));
  }

  lines({ x, y, line, fillcolor }) {
    const { context } = this;
    const { xaxis, yaxis } = this.axesOnly.layout;
    const [[left, bottom], [right, top]] = [0, 1].map((end) => this.toPixels(xaxis.range[end], yaxis.range[end]));
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    context.beginPath();
    const drawn = (place) => (x[place] ?? null) !== null && y[place] !== null;
    x.forEach((across, place) => {
      if (drawn(place)) context[drawn(place - 1) ? "lineTo" : "moveTo"](...this.toPixels(across, y[place]));
    });
    this.finish(fillcolor, line, line.dash && line.dash !== "solid");
    context.restore();
  }

  finish(fill, line, dashed) {
    const { context } = this;
    context.setLineDash(dashed ? [3, 3] : []);
    if (fill) Object.assign(context, { fillStyle: fill }).fill();
    if (line?.width) Object.assign(context, { strokeStyle: line.color, lineWidth: line.width }).stroke();
  }

  marker([x, y], { symbol, size, color, line }) {
    const { context } = this;
    context.beginPath();
    if (!SHAPES[symbol]) context.arc(x, y, size / 2, 0, 2 * Math.PI);
    SHAPES[symbol]?.forEach((radius, corner, all) => {
      const angle = (2 * Math.PI * corner) / all.length;
      context.lineTo(x + size * radius * Math.sin(angle), y - size * radius * Math.cos(angle));
    });
    context.closePath();
    this.finish(symbol?.endsWith("open") ? null : color, line && { color, ...line });
  }

  trail(marks) {
    const points = marks.map(({ x, y }) => this.toPixels(x[0], y[0]));
    points.forEach((point, place) => {
      const [before, color] = [points[place - 1] ?? point, marks[place].marker.color];
      this.context.globalAlpha = 1 - (points.length - place) / (TRAIL + 1);
      this.marker(point, { size: 8, color });
      this.context.beginPath();
      this.context.moveTo(...before);
      this.context.lineTo(...point);
      this.finish(null, { color, width: 3 }, Math.hypot(point[0] - before[0], point[1] - before[1]) > JUMP);
    });
    this.context.globalAlpha = 1;
  }
}
