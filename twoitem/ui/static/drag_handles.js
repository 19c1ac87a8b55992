// Things to drag on a chart, or to move with the arrow keys: a line that moves one way, or a point that moves two.
// For each way the server gives a track: the values that the handle may take, and their places on the axis.

import { add } from "./elements.js";
import { isRunning } from "./internals.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1], Enter: [0, 0], " ": [0, 0] };
const LONGEST_WAIT = 2000;
// In pixels: how far along its line a handle's grip usually starts, its length, and how far a star reaches.
const GRIP_START = { across: 34, up: 2 };
const GRIP_LENGTH = 24;
const STAR_RADIUS = 15;
// From the middle of a point to its caption.
const CAPTION_GAP = 12;

const areApart = (one, other) => one[2] < other[0] || other[2] < one[0] || one[3] < other[1] || other[3] < one[1];

function nearest({ places }, place) {
  return places.reduce((best, each, at) => (Math.abs(each - place) < Math.abs(places[best] - place) ? at : best), 0);
}

export class Handles {
  constructor(chart) {
    Object.assign(this, { chart, elements: new Map(), waiting: new Map() });
  }

  // Puts the handles where the server says, except those that have been moved since.
  place() {
    const appearances = this.chart.content.handles ?? {};
    for (const [name, element] of this.elements) {
      if (!appearances[name]) this.elements.delete(name) && element.remove();
    }
    for (const [name, appearance] of Object.entries(appearances)) {
      const element = this.elements.get(name) ?? this.create(name, appearance.kind);
      if (element.classList.contains("held") || this.waiting.has(name) || this.unanswered === name) continue;
      const { label, caption, value, tracks, position, rectangle } = appearance;
      Object.assign(element, { appearance, position, ariaLabel: label, title: `${label}: drag it, or use the arrow keys` });
      element.dataset.caption = caption ?? "";
      if (value) Object.assign(element, { ariaValueMin: tracks[0].values[0], ariaValueNow: value, ariaValueMax: tracks[0].values.at(-1) });
      this.put(element, rectangle);
      if (caption) this.placeCaption(element);
    }
  }

  // A point's caption goes below it, to its right or above it, wherever it first meets no text, mark or break. Otherwise it is left out.
  placeCaption(element) {
    const style = getComputedStyle(element, "::before");
    const [width, height, gap] = [parseFloat(style.width), parseFloat(style.height), CAPTION_GAP];
    const point = element.getBoundingClientRect();
    const [x, y] = [point.x + point.width / 2, point.y + point.height / 2];
    const taken = [...this.chart.frame.querySelectorAll("text, .plot .point, .handle:not(.point)")]
      .map((each) => each.getBoundingClientRect())
      .map(({ left, top, right, bottom }) => [left, top + 2, right, bottom - 2]);
    const isClear = ([left, top]) => taken.every((box) => areApart([x + left, y + top, x + left + width, y + top + height], box));
    const sides = [[-width / 2, gap], [gap, -height / 2], [-width / 2, -gap - height]];
    const side = sides.find(isClear);
    if (!side) return (element.dataset.caption = "");
    element.style.setProperty("--caption-left", `${side[0]}px`);
    element.style.setProperty("--caption-top", `${side[1]}px`);
  }

  put(element, rectangle) {
    const toPixels = this.chart.toPixels;
    const [[left, bottom], [right, top]] = [toPixels(rectangle[0], rectangle[2]), toPixels(rectangle[1], rectangle[3])];
    const edges = { left, top, width: right - left, height: bottom - top };
    for (const [edge, pixels] of Object.entries(edges)) element.style[edge] = `${pixels}px`;
    this.keepClear(element, edges);
  }

  // The boxes, as [left, top, right, bottom], of the stars and of the name beside the optimum's.
  get answers() {
    const { toPixels, plot, frame } = this.chart;
    const stars = plot.data.filter(({ marker, x }) => marker?.symbol === "star" && x[0] !== null);
    const boxes = stars.map(({ x, y }) => [-1, 1].flatMap((side) => toPixels(x[0], y[0]).map((at) => at + side * STAR_RADIUS)));
    const named = plot.layout.annotations?.findIndex(({ bgcolor }) => bgcolor);
    const [name, { x, y }] = [plot.querySelector(`.annotation[data-index="${named}"]`)?.getBoundingClientRect(), frame.getBoundingClientRect()];
    return name ? [...boxes, [name.left - x, name.top - y, name.right - x, name.bottom - y]] : boxes;
  }

  // A grip slides along its line until it hides no answer. One that cannot, or a point, becomes see-through.
  keepClear(element, { left, top, width, height }) {
    if (element.classList.contains("held")) return;
    const [{ kind }, answers] = [element.appearance, this.answers];
    const gripAt = (start) =>
      ({
        across: [left - 5, top + start, left + 5, top + start + GRIP_LENGTH],
        up: [left + start, top - 5, left + start + GRIP_LENGTH, top + 5],
        point: [left - 9, top - 9, left + 9, top + 9],
      })[kind];
    const isClear = (grip) => answers.every((box) => areApart(grip, box));
    const usual = GRIP_START[kind] ?? 0;
    const along = Array.from({ length: Math.max(width, height, GRIP_LENGTH) - GRIP_LENGTH }, (_, start) => start);
    const start = [usual, ...along.slice(usual), ...along.slice(0, usual).reverse()].find((each) => isClear(gripAt(each)));
    element.style.setProperty("--grip", `${start ?? usual}px`);
    element.classList.toggle("see-through", start === undefined);
  }

  // `wanted` has a position on each track. A point stays where T₁ is no longer than T₂.
  move(element, wanted) {
    const { kind, tracks, diagonal, rectangle: [left, right, bottom, top] } = element.appearance;
    const position = tracks.map(({ values }, way) => Math.max(0, Math.min(wanted[way], values.length - 1)));
    if (diagonal) position.fill(position[wanted[0] === element.position[0] ? 1 : 0]);
    while (kind === "point" && tracks[0].values[position[0]] > tracks[1].values[position[1]]) position[0]--;
    const [first, second] = tracks.map(({ places }, way) => places[position[way]]);
    this.put(element, { across: [first, first, bottom, top], up: [left, right, first, first], point: [first, first, second, second] }[kind]);
    const changed = !element.moved || String(position) !== String(element.position);
    Object.assign(element, { position, moved: true });
    element.dataset.caption = kind === "point" ? "" : (element.ariaValueNow = tracks[0].values[position[0]]);
    // If there are no frames to follow it with, the server is asked about each position.
    if (changed && !element.followed) this.send(element);
  }

  create(name, kind) {
    const element = add(this.chart.frame, "div", { className: `handle ${kind}`, tabIndex: 0 });
    element.dataset.name = name;
    element.role = kind === "point" ? "button" : "slider";
    if (kind === "up") element.ariaOrientation = "vertical";
    this.elements.set(name, element);
    const release = () => {
      if (element.moved) this.send(element);
      element.moved = false;
      element.classList.remove("held");
    };
    element.onpointerdown = (event) => {
      element.setPointerCapture(event.pointerId);
      element.classList.add("held");
    };
    element.onpointermove = (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return;
      const [{ tracks, diagonal }, [x, y]] = [element.appearance, this.chart.placeOf(event)];
      const [first, second] = [nearest(tracks[0], kind === "up" ? y : x), tracks[1] && nearest(tracks[1], y)];
      this.move(element, diagonal ? [first, first] : [first, second]);
    };
    element.onkeydown = (event) => {
      const [x, y] = ARROWS[event.key] ?? [];
      if (x === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      element.classList.add("held");
      this.move(element, kind === "point" ? [element.position[0] + x, element.position[1] + y] : [element.position[0] + x + y]);
    };
    element.onlostpointercapture = element.onkeyup = element.onblur = release;
    return element;
  }

  // One move is with the server at a time. Meanwhile a handle's later position replaces its earlier one.
  async send({ dataset: { name }, appearance: { tracks }, position }) {
    this.waiting.set(name, tracks.map(({ values }, way) => values[position[way]]));
    if (this.chart.frame.ariaBusy) return;
    this.chart.frame.ariaBusy = true;
    for (const [name, to] of this.waiting) {
      const number = Date.now();
      this.waiting.delete((this.unanswered = name));
      this.report({ name, to, number });
      while (this.chart.content.taken !== number && (isRunning() || Date.now() < number + LONGEST_WAIT)) {
        await new Promise((resume) => setTimeout(resume, 10));
      }
    }
    this.unanswered = this.chart.frame.ariaBusy = null;
    if (this.chart.plot.isConnected) this.place();
  }
}
