// Things to drag on a chart, or to move with the arrow keys. The server says where they are and what a move means.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const LONGEST_WAIT = 2000;

class Handles {
  constructor(chart) {
    Object.assign(this, { chart, elements: new Map(), waiting: [] });
  }

  place() {
    const appearances = this.chart.content.handles ?? {};
    for (const [name, element] of this.elements) {
      if (!appearances[name]) this.elements.delete(name) && element.remove();
    }
    for (const [name, appearance] of Object.entries(appearances)) {
      const element = this.elements.get(name) ?? this.create(name, appearance.kind);
      Object.assign(element, { ariaLabel: appearance.label, title: `${appearance.label}: drag it, or use the arrow keys` });
      element.dataset.caption = appearance.caption ?? "";
      if (appearance.values) [element.ariaValueMin, element.ariaValueNow, element.ariaValueMax] = appearance.values;
      if (element !== this.dragged) this.put(element, appearance.box);
    }
  }

  put(element, box) {
    const toPixels = this.chart.toPixels;
    const [[left, bottom], [right, top]] = [toPixels(box[0], box[2]), toPixels(box[1], box[3])];
    const edges = { left, top, width: right - left, height: bottom - top };
    for (const [edge, pixels] of Object.entries(edges)) element.style[edge] = `${pixels}px`;
    element.box = box;
  }

  create(name, kind) {
    const element = add(this.chart.frame, "div", { className: `handle ${kind}`, tabIndex: 0 });
    element.role = kind === "point" ? "button" : "slider";
    if (kind === "up") element.ariaOrientation = "vertical";
    this.elements.set(name, element);
    element.onpointerdown = (event) => {
      element.setPointerCapture(event.pointerId);
      this.dragged = element;
    };
    element.onpointermove = (event) => {
      if (this.dragged !== element) return;
      const [x, y] = (element.to = this.chart.placeOf(event));
      const [left, right, bottom, top] = element.box;
      this.put(element, { across: [x, x, bottom, top], up: [left, right, y, y], point: [x, x, y, y] }[kind]);
      this.send({ name, to: element.to, dragging: true });
    };
    element.onlostpointercapture = () => {
      if (element.to) this.send({ name, to: element.to });
      this.dragged = element.to = null;
    };
    element.onkeydown = (event) => {
      const [x, y] = ARROWS[event.key] ?? (["Enter", " "].includes(event.key) ? [0, 0] : []);
      if (x === undefined) return;
      event.preventDefault();
      this.send({ name, by: kind === "point" ? [x, y] : [x + y, x + y] });
    };
    return element;
  }

  // One move is with the server at a time. Meanwhile a later place replaces an earlier, and key presses add up.
  async send(move) {
    const last = this.waiting.at(-1);
    if (last?.name === move.name && !last.by === !move.by) {
      this.waiting.pop();
      if (move.by) move.by = move.by.map((count, axis) => count + last.by[axis]);
    }
    this.waiting.push(move);
    if (this.chart.frame.ariaBusy) return;
    this.chart.frame.ariaBusy = true;
    while (this.waiting.length) {
      const number = Date.now();
      this.report({ ...this.waiting.shift(), number });
      const app = document.querySelector(".stApp");
      const running = () => app.dataset.testScriptState !== "notRunning";
      while (running() || (this.chart.content.taken !== number && Date.now() < number + LONGEST_WAIT)) {
        await new Promise((resume) => setTimeout(resume, 10));
      }
    }
    this.chart.frame.ariaBusy = null;
  }
}
