const SECONDS_A_MOVE = 2.5;
// About how many pixels of a chart's width go to its axis and colour bar.
const MARGINS = 120;

function loadPlotly(source) {
  window.twoitemPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: source });
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.twoitemPlotly = null;
      reject(new Error("The chart library did not load."));
    };
    document.head.append(script);
  });
  return window.twoitemPlotly;
}

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function hasWebGL() {
  return (window.twoitemWebGL ??= !!document.createElement("canvas").getContext("webgl"));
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

class Chart {
  constructor(parent) {
    this.notice = add(parent, "p", { hidden: true, className: "notice" });
    this.plot = add(parent, "div", { className: "plot", role: "img" });
    this.watchers = [new ResizeObserver(() => this.redrawIfStale()), new MutationObserver(() => this.redrawIfStale())];
    this.watchers[0].observe(this.plot);
    this.watchers[1].observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });
  }

  get look() {
    return `${this.plot.clientWidth} ${isDark(this.plot)}`;
  }

  redrawIfStale() {
    if (!this.plot.isConnected) this.dispose();
    else if (this.drawn && this.drawn !== this.look) this.draw();
  }

  dispose() {
    this.watchers.forEach((watcher) => watcher.disconnect());
    window.Plotly?.purge(this.plot);
  }

  async show(content, figure, onClick) {
    const flat = content.flat && !hasWebGL();
    this.notice.hidden = !flat;
    this.notice.textContent = flat ? "This browser has no WebGL, so the contour map is shown." : "";
    Object.assign(this, { content, onClick, figure: flat ? content.flat : figure });
    this.plot.ariaLabel = content.alt;
    this.plot.style.height = `${this.figure.layout.height}px`;
    try {
      await loadPlotly(content.library);
    } catch {
      return this.fail("The chart could not be loaded. Check the connection to the server, and reload the page.");
    }
    // Text is painted first, and of several quick changes only the last is drawn.
    clearTimeout(this.pending);
    requestAnimationFrame(() => {
      clearTimeout(this.pending);
      this.pending = setTimeout(() => this.draw().catch((error) => this.fail(`The chart could not be drawn: ${error}`)));
    });
  }

  // A pointer's position on the axes.
  placeOf({ clientX, clientY }) {
    const area = this.plot.querySelector(".nsewdrag").getBoundingClientRect();
    const along = ({ range: [low, high] }, share) => low + share * (high - low);
    const { xaxis, yaxis } = this.plot.layout;
    return [along(xaxis, (clientX - area.left) / area.width), along(yaxis, (area.bottom - clientY) / area.height)];
  }

  fail(message) {
    Object.assign(this.notice, { hidden: false, textContent: message, role: "alert" });
    this.plot.style.height = "0";
    this.plot.dataset.failed = true;
  }

  async draw() {
    const width = this.plot.clientWidth;
    if (!this.plot.isConnected) return;
    this.drawn = this.look;
    if (!width) return;
    const { data, layout } = recoloured(this.figure, isDark(this.plot) ? this.content.dark : {});
    const leastWidths = layout.meta?.least_widths ?? [];
    layout.annotations = layout.annotations?.filter((_, place) => (leastWidths[place] ?? 0) <= width - MARGINS);
    layout.width = width;
    // On a narrow screen the camera starts further back, or the axes would be cut off.
    const eye = layout.scene?.camera.eye ?? {};
    for (const axis in eye) eye[axis] *= Math.max(1, 760 / width);
    if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
    const first = !this.plot.on;
    await window.Plotly.react(this.plot, data, layout, { displayModeBar: false, scrollZoom: false, showTips: false });
    if (first) {
      this.plot.on("plotly_click", ({ points: [{ x, y, customdata }] }) => this.onClick?.({ x, y, customdata }));
    }
  }
}

class Player {
  constructor(parent) {
    parent.classList.add("player");
    this.chart = new Chart(add(parent, "div"));
    const side = add(parent, "div");
    const controls = add(side, "div", { className: "controls" });
    const button = (textContent, onclick) => add(controls, "button", { textContent, onclick, type: "button" });
    this.buttons = {
      start: button("Start", () => this.go(0)),
      back: button("Back", () => this.go(this.place - 1)),
      next: button("Next", () => this.forward()),
      play: button("Play", () => (this.timer ? this.go(this.place) : this.play())),
      end: button("End", () => this.go(Infinity)),
    };
    this.buttons.next.className = "main";
    const track = add(side, "label", { className: "track" });
    this.counter = add(track, "span");
    this.slider = add(track, "input", { type: "range", min: 0, oninput: () => this.go(Number(this.slider.value)) });
    const told = add(side, "div", { ariaLive: "polite", className: "told" });
    this.title = add(told, "h2");
    this.verdict = add(told, "p", { className: "verdict" });
    this.story = add(told, "p");
    this.choices = add(told, "div", { className: "choices" });
    this.hand = add(told, "div", { className: "hand" });
    this.chart.plot.addEventListener("pointerdown", (event) => this.pickCell(event));
    this.table = add(side, "div");
    // A presenter's clicker sends Page Down and Page Up.
    this.onKey = (event) => {
      if (!parent.isConnected) return document.removeEventListener("keydown", this.onKey);
      const step = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
      const busy = event.altKey || event.target.closest("input, textarea, canvas, [role=slider], [role=dialog], .stSidebar");
      if (step && !busy) {
        event.preventDefault();
        step > 0 ? this.forward() : this.go(this.place - 1);
      }
    };
    document.addEventListener("keydown", this.onKey);
  }

  show(content, onMove) {
    this.place ??= content.move;
    this.onMove = onMove;
    // Someone at the last move stays at the last move when an input changes.
    const atEnd = this.content && this.place === this.content.frames.length - 1;
    this.content = content;
    this.go(atEnd ? Infinity : this.place);
  }

  play() {
    const advance = () => {
      this.go(this.place + 1);
      if (this.place === this.content.frames.length - 1 || !this.story.isConnected) return;
      this.timer = setTimeout(advance, SECONDS_A_MOVE * 1000);
      this.buttons.play.textContent = "Pause";
    };
    if (this.place === this.content.frames.length - 1) this.place = -1;
    advance();
  }

  // With predictions on, a move that has a question asks it first. Going on again skips it.
  forward() {
    const question = this.content.predict && !this.asking && this.content.frames[this.place + 1]?.question;
    if (!question) return this.go(this.place + 1);
    this.timer = clearTimeout(this.timer);
    this.asking = question;
    this.title.textContent = "Predict the next move";
    this.story.textContent = question.words;
    for (const each of [this.verdict, this.hand, this.table, this.choices]) each.replaceChildren();
    for (const choice of question.choices) {
      add(this.choices, "button", { textContent: choice.label, type: "button", onclick: () => this.answer(choice) });
    }
    this.chart.show(this.content, question.figure);
  }

  pickCell(event) {
    if (!this.asking) return;
    const [x, y] = this.chart.placeOf(event);
    const holds = ({ box }) => box && box[0] <= x && x <= box[1] && box[2] <= y && y <= box[3];
    const choice = this.asking.choices.find(holds);
    if (choice) this.answer(choice);
  }

  answer(choice) {
    const right = this.asking.choices.find((each) => each.right);
    this.go(this.place + 1);
    this.verdict.textContent = choice.right ? `✓ Right: ${choice.label}.` : `✗ You said ${choice.label}. It is ${right.label}.`;
    this.buttons.next.focus({ preventScroll: true });
  }

  go(place) {
    this.asking = null;
    const last = this.content.frames.length - 1;
    this.timer = clearTimeout(this.timer);
    this.place = Math.max(0, Math.min(place, last));
    const frame = this.content.frames[this.place];
    Object.assign(this.slider, { max: last, value: this.place });
    this.counter.textContent = `Move ${this.place + 1} of ${last + 1}`;
    this.buttons.play.textContent = "Play";
    this.buttons.start.ariaDisabled = this.buttons.back.ariaDisabled = this.place === 0;
    this.buttons.end.ariaDisabled = this.buttons.next.ariaDisabled = this.place === last;
    this.title.textContent = frame.title;
    this.story.textContent = frame.story;
    for (const each of [this.verdict, this.hand, this.choices]) each.replaceChildren();
    if (frame.by_hand.length) add(this.hand, "b", { textContent: "By hand" });
    for (const textContent of frame.by_hand) add(this.hand, "div", { textContent });
    // The server's template has escaped every cell.
    this.table.innerHTML = frame.table;
    this.chart.show(this.content, frame.figure);
    if (this.place !== (this.reported ?? this.content.move)) this.onMove((this.reported = this.place));
  }
}

export default function ({ data, parentElement, setTriggerValue, setStateValue }) {
  const content = JSON.parse(data);
  const root = parentElement.querySelector(".twoitem") ?? add(parentElement, "div", { className: "twoitem" });
  root.view ??= content.frames ? new Player(root) : new Chart(root);
  if (root.shown === data) return;
  root.shown = data;
  if (content.frames) root.view.show(content, (move) => setStateValue("move", move));
  else root.view.show(content, content.figure, content.clickable ? (point) => setTriggerValue("click", point) : null);
}
