// Paints a film's traces on a canvas under Plotly's axes, since Plotly takes too long over each to follow a drag.

const TRAIL = 80;
// A step of the trail that is longer than this many pixels is drawn as a jump.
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

class Sketch {
  constructor(chart, stage) {
    const blank = (trace) => (trace.type === "heatmap" ? { ...trace, opacity: 0 } : { ...trace, x: [null], y: [null] });
    Object.assign(this, { chart, backdrop: { ...stage, data: stage.data.map(blank) } });
    this.shading = chart.inTheme(stage.data.find((trace) => trace.type === "heatmap") ?? null);
    this.canvas = document.createElement("canvas");
    chart.frame.prepend(this.canvas);
  }

  ready() {
    const { clientWidth: width, clientHeight: height } = this.chart.frame;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    this.pen = this.canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.toPixels = this.chart.toPixels;
    if (this.last) this.paint(...this.last);
  }

  // The trail is the optimum's trace at each earlier stop.
  paint(traces, trail) {
    this.last = [traces, trail];
    if (!this.pen) return;
    this.pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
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
      this.pen.fillStyle = mixed(this.shading.colorscale, value / this.shading.zmax);
      this.pen.fillRect(left, top, right - left, bottom - top);
    }));
  }

  lines({ x, y, line, fillcolor }) {
    const { pen } = this;
    const { xaxis, yaxis } = this.backdrop.layout;
    const [[left, bottom], [right, top]] = [0, 1].map((end) => this.toPixels(xaxis.range[end], yaxis.range[end]));
    pen.save();
    pen.beginPath();
    pen.rect(left, top, right - left, bottom - top);
    pen.clip();
    pen.beginPath();
    const drawn = (place) => (x[place] ?? null) !== null && y[place] !== null;
    x.forEach((across, place) => {
      if (drawn(place)) pen[drawn(place - 1) ? "lineTo" : "moveTo"](...this.toPixels(across, y[place]));
    });
    this.finish(fillcolor, line, line.dash && line.dash !== "solid");
    pen.restore();
  }

  finish(fill, line, dashed) {
    const { pen } = this;
    pen.setLineDash(dashed ? [3, 3] : []);
    if (fill) Object.assign(pen, { fillStyle: fill }).fill();
    if (line?.width) Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width }).stroke();
  }

  marker([x, y], { symbol, size, color, line }) {
    const { pen } = this;
    pen.beginPath();
    if (!SHAPES[symbol]) pen.arc(x, y, size / 2, 0, 2 * Math.PI);
    SHAPES[symbol]?.forEach((reach, corner, all) => {
      const angle = (2 * Math.PI * corner) / all.length;
      pen.lineTo(x + size * reach * Math.sin(angle), y - size * reach * Math.cos(angle));
    });
    pen.closePath();
    this.finish(symbol?.endsWith("open") ? null : color, line && { color, ...line });
  }

  trail(marks) {
    const points = marks.map(({ x, y }) => this.toPixels(x[0], y[0]));
    points.forEach((point, place) => {
      const [before, color] = [points[place - 1] ?? point, marks[place].marker.color];
      this.pen.globalAlpha = 1 - (points.length - place) / (TRAIL + 1);
      this.marker(point, { size: 8, color });
      this.pen.beginPath();
      this.pen.moveTo(...before);
      this.pen.lineTo(...point);
      this.finish(null, { color, width: 3 }, Math.hypot(point[0] - before[0], point[1] - before[1]) > JUMP);
    });
    this.pen.globalAlpha = 1;
  }
}
