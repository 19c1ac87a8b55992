// Shows the tour without the server, which has computed the words and the picture for every position of every slider.

import { Chart, showInView } from "./chart.js";
import { followClicker } from "./clicker.js";
import { add } from "./elements.js";
import { unpack } from "./unpack.js";

// Plotly takes the picture back from the canvas when the slider has been still for this many milliseconds.
const STILL = 250;

// A screen reader reads out whatever is set, so text that stays the same is left alone.
function write(element, words) {
  // A cell's name, a sum or an item's name stays on one line.
  const unbroken = words.replace(/H\(.*?\)|\S+ [+=] \S+|Item \d/g, (part) => part.replaceAll(" ", "\u00a0"));
  if (element.textContent !== unbroken) element.textContent = unbroken;
}

class Player {
  constructor(parent) {
    parent.classList.add("tour");
    const told = add(parent, "div", { className: "told", ariaLive: "polite" });
    this.title = add(told, "h2");
    this.words = add(told, "p");
    this.result = add(told, "p", { className: "result" });
    this.chart = new Chart(add(parent, "div", { className: "picture" }));
    const control = add(parent, "div", { className: "control" });
    this.label = add(control, "label", { htmlFor: "tour-slider" });
    this.value = add(control, "b");
    this.slider = add(control, "input", { id: "tour-slider", type: "range", min: 0, oninput: () => this.slide() });
    const buttons = add(parent, "div", { className: "buttons" });
    this.back = add(buttons, "button", { type: "button", textContent: "Back", onclick: () => this.step(-1) });
    this.counter = add(buttons, "span");
    this.next = add(buttons, "button", { type: "button", className: "main", textContent: "Next" });
    this.next.onclick = () => (this.number === this.screens?.length ? this.report("finished") : this.step(1));
    followClicker(parent, (direction) => this.step(direction));
  }

  async show(content, report) {
    Object.assign(this, { content, report });
    this.screens = await (this.unpacked ??= unpack(content.frames));
    this.open(this.number ?? content.move);
  }

  get screen() {
    return this.screens[this.number - 1];
  }

  step(direction) {
    if (!this.screens?.[this.number - 1 + direction]) return;
    this.open(this.number + direction);
    this.report(this.number);
  }

  open(number) {
    this.number = number;
    const { title, control, frames, start, position = start } = this.screen;
    write(this.title, title);
    write(this.label, control);
    Object.assign(this.slider, { max: frames.length - 1, value: position });
    this.counter.textContent = `${number}/${this.screens.length}`;
    this.back.ariaDisabled = number === 1;
    this.next.textContent = number === this.screens.length ? "Go to Policy" : "Next";
    this.tell();
    this.drawWithPlotly();
  }

  get frame() {
    return this.screen.frames[this.slider.value];
  }

  tell() {
    for (const part of ["words", "result", "value"]) write(this[part], this.frame[part]);
    this.slider.ariaValueText = this.frame.value;
  }

  slide() {
    if (!this.screens) return;
    this.screen.position = this.slider.value;
    this.tell();
    this.chart.paintFrame(this.frame.figure);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.drawWithPlotly(), STILL);
  }

  async drawWithPlotly() {
    clearTimeout(this.timer);
    await this.chart.show({ ...this.content, alt: this.screen.alt, slide: this.frame.slide }, this.frame.figure);
    await this.chart.stopPainting();
  }
}

export default function (component) {
  showInView(component, Player, (player, content) => player.show(content, (move) => component.setStateValue("move", move)));
}
