// A slider and a text box for one input. The box holds the value, and sliding writes one of the server's stops into it.
// The server hears of it on release, on Enter, or when the user leaves the box. It never writes into the box: a value
// that was changed from elsewhere comes as a new component.
// As on a handle, the element's `position` and `data-name` are there for dragging.js.

import { add } from "./elements.js";
import { onConnectionChange } from "./internals.js";

// In pixels: how near its middle a press is on the thumb, and how far such a press must move to be a drag.
const THUMB_RADIUS = 12;
const LEAST_DRAG = 4;

const markup = (id) => `
  <div class="track">
    <label for="${id}-range"><span class="label"></span> <span class="unit"></span></label>
    <button type="button" class="help" aria-describedby="${id}-help">?</button>
    <div role="tooltip" id="${id}-help"></div>
    <input type="range" id="${id}-range" min="0" aria-describedby="${id}-help">
    <div class="ends" aria-hidden="true"><span></span><span></span></div>
  </div>
  <input type="text" autocomplete="off" autocapitalize="off" spellcheck="false" aria-describedby="${id}-understood">
  <div class="understood" id="${id}-understood" aria-live="polite"></div>`;

function on(element, types, listener) {
  for (const type of types.split(" ")) element.addEventListener(type, listener);
}

// As with Streamlit's own widgets, there are no edits while no server can take them.
onConnectionChange((connected) => document.querySelectorAll(".slider input").forEach((input) => (input.disabled = !connected)));

class Slider {
  constructor(element, id, text) {
    element.innerHTML = markup(id);
    const [range, box] = element.querySelectorAll("input");
    Object.assign(this, { element, range, box, sent: text });
    box.value = text;
    on(box, "input", () => this.fitBox());
    on(box, "keydown", (event) => event.key === "Enter" && this.report(false));
    on(box, "blur", () => this.report(false));

    on(range, "input", () => this.slide());
    on(range, "pointerdown", (event) => (this.touchedAt = this.isOnThumb(event) ? event.clientX : null));
    on(range, "pointermove", (event) => Math.abs(event.clientX - this.touchedAt) >= LEAST_DRAG && (this.touchedAt = null));
    on(range, "click pointercancel keydown", () => (this.touchedAt = null));
    // Each repeat of a held key is a change of its own.
    on(range, "keydown", () => (this.keyIsDown = true));
    on(range, "change", () => this.keyIsDown || this.release());
    on(range, "pointerup keyup blur", () => this.release());

    const help = element.querySelector(".help");
    on(help, "keydown blur", (event) => help.classList.toggle("dismissed", event.key === "Escape"));
  }

  show({ name, label, unit, help, understood, text, stops, position }) {
    const words = {
      ".label": label,
      ".unit": `(${unit})`,
      "[role=tooltip]": help,
      ".understood": understood,
      ".ends :first-child": stops[0],
      ".ends :last-child": stops.at(-1),
    };
    for (const [part, content] of Object.entries(words)) {
      const element = this.element.querySelector(part);
      if (element.textContent !== content) element.textContent = content;
    }
    this.element.dataset.name = name;
    this.element.querySelector(".help").ariaLabel = `Help for ${label}`;
    this.box.ariaLabel = `${label}, exact value`;
    this.stops = stops;
    this.range.max = stops.length - 1;
    // A late answer to an earlier edit must not move the thumb.
    if (this.sliding) return this.slide();
    if (text !== this.sent) return;
    this.element.classList.remove("slid");
    this.moveThumb(position, text);
    this.fitBox();
  }

  moveThumb(position, text) {
    this.element.position = this.range.value = position;
    this.range.ariaValueText = text;
    this.range.style.setProperty("--share", position / this.range.max);
  }

  // Only typing changes the box's width, or the track would change under a drag.
  fitBox() {
    this.box.style.setProperty("--characters", Math.max(this.box.value.length, ...this.stops.map((stop) => stop.length)));
  }

  isOnThumb({ offsetX }) {
    const travel = this.range.clientWidth - 2 * THUMB_RADIUS;
    return Math.abs(offsetX - THUMB_RADIUS - (travel * this.range.value) / this.range.max) <= THUMB_RADIUS;
  }

  slide() {
    // A typed value can lie between two stops, and merely touching the thumb must not round it.
    if (this.touchedAt && !this.sliding) {
      this.range.value = this.element.position;
      return;
    }
    this.sliding = true;
    this.element.classList.add("slid");
    this.box.value = this.stops[this.range.value];
    this.moveThumb(this.range.valueAsNumber, this.box.value);
  }

  release() {
    if (this.sliding) this.report(true);
    this.sliding = this.keyIsDown = false;
  }

  report(slid) {
    if (this.box.value === this.sent) return;
    this.sent = this.box.value;
    this.send({ text: this.sent, slid });
  }
}

export default function ({ data: [data], key, parentElement, setStateValue }) {
  const content = JSON.parse(data);
  const element = parentElement.querySelector(".slider") ?? add(parentElement, "div", { className: "slider" });
  element.view ??= new Slider(element, key, content.text);
  element.view.send = (edit) => setStateValue("edit", edit);
  element.view.show(content);
}
