// Makes the page follow a drag, until the server has drawn the final value.
// A draggable is a slider, or a handle on a chart. It keeps its `position` up to date, and has a `data-name`.
// The active one is the one that was last pressed or focused.
// A frame is the page at one position of a draggable, and a frame set has a frame for every position.

import { isOptimum } from "./canvas_painter.js";
import { unpack } from "./unpack.js";

const KEPT_TRAIL_MARKS = 150;
// What was just typed takes up to this many milliseconds to be sent, and must reach the server before we ask.
const TYPING_DELAY = 300;
// Of several draggables that a pointer passes quickly, only the last is asked about.
const HOVER_DELAY = 60;
const MOVING_KEYS = /^(Arrow|Page|Home|End)/;

const nameOf = (draggable) => draggable.dataset.name;
const positionOf = (draggable) => String(draggable.position);
// Charts are found in the document, because Streamlit may detach our own element while frames are computed.
const chartOf = (key) => document.querySelector(`.st-key-${key} .twoitem`)?.view;

// Sliders are followed only on the pages that have a chart with the key "picture": Policy and Prices.
function draggableAt({ target }) {
  return target.closest?.(".handle") ?? (chartOf("picture") && target.closest?.(".track")?.closest(".slider"));
}

class Dragging {
  constructor() {
    Object.assign(this, { number: 0, trail: { marks: [] } });
    const on = (type, listener) => document.addEventListener(type, (event) => event.isTrusted && listener(event), true);
    on("pointerover", (event) => this.prefetch(draggableAt(event)));
    on("pointerdown", (event) => this.press(draggableAt(event)));
    on("focusin", (event) => this.active?.draggable !== draggableAt(event) && this.activate(draggableAt(event), false));
    on("keydown", (event) => MOVING_KEYS.test(event.key) && draggableAt(event) && this.press(draggableAt(event)));
    on("input", (event) => (this.typed ||= !draggableAt(event)));
    for (const type of ["pointerup", "pointercancel", "keyup"]) on(type, () => this.release());
  }

  // Most users start with the first slider, and on Prices with r. The first request also starts the server's worker.
  prefetchOnArrival() {
    if (this.page === location.pathname) return;
    Object.assign(this, { page: location.pathname, asked: null });
    const { number } = this;
    setTimeout(() => {
      const r = chartOf("sources") && document.querySelector(".slider[data-name$=attach_rate]");
      if (this.number === number) this.prefetch(chartOf("picture") && (r || document.querySelector(".slider")));
    }, 500);
  }

  prefetch(draggable) {
    const busy = this.active?.pressed || this.playing;
    if (draggable && !busy && nameOf(draggable) !== this.asked) this.ask(draggable, HOVER_DELAY);
  }

  ask(draggable, wait = 0) {
    clearTimeout(this.timer);
    Object.assign(this, { asked: nameOf(draggable), about: draggable, number: this.number + 1 });
    const request = { draggable: this.asked, number: this.number, has: this.frameSet?.name, trail: this.trail.left };
    this.timer = setTimeout(() => draggable.isConnected && this.send(request), wait);
  }

  activate(draggable, pressed) {
    if (this.active?.draggable !== draggable) this.stopPlaying();
    this.active = null;
    if (!draggable) return;
    this.ask(draggable, this.typed ? TYPING_DELAY : 0);
    Object.assign(this, { typed: false, active: { draggable, pressed, start: positionOf(draggable) } });
    draggable.followed = true;
    this.scheduleUpdate();
  }

  // The active draggable's frames are up to date, because touching any other input deactivates it.
  press(draggable) {
    const { active } = this;
    const known = draggable && active?.draggable === draggable && this.asked === nameOf(draggable);
    if (!known || !(active.pressed || active.frameSet)) return this.activate(draggable, true);
    if (!active.pressed && !this.playing) active.start = positionOf(draggable);
    active.pressed = true;
    this.scheduleUpdate();
  }

  release() {
    if (this.active) this.active.pressed = false;
  }

  async receive(reply) {
    this.latest = reply;
    if (reply.frameSet && this.frameSet?.name !== reply.name) {
      this.frameSet = { ...(await unpack(reply.frameSet)), name: reply.name };
    }
    if (reply !== this.latest || reply.number !== this.number) return;
    if (this.trail.name && ![reply.name, reply.trail].includes(this.trail.name)) {
      this.trail = { marks: [] };
      if (!this.playing) chartOf("picture")?.stopPainting();
    }
    const ready = reply.name && this.frameSet?.name === reply.name;
    if (this.active && this.asked === nameOf(this.active.draggable)) {
      Object.assign(this.active, { frameSet: ready ? this.frameSet : null, shown: reply.position });
      this.active.draggable.followed = !!reply.name;
      this.scheduleUpdate();
    }
    const hovered = this.about.matches(":hover");
    if (reply.name && !ready && (hovered || this.active?.pressed)) this.ask(this.about, HOVER_DELAY);
    else if (!hovered && !this.active) this.asked = null;
  }

  scheduleUpdate() {
    this.scheduled ??= requestAnimationFrame(() => this.update());
  }

  update() {
    this.scheduled = null;
    const { active, playing } = this;
    if (!active?.draggable.isConnected || !document.querySelector(".st-key-own, .st-key-reason")) return this.stopPlaying();
    const position = positionOf(active.draggable);
    if (!active.pressed && (!playing || position === active.shown)) return this.stopPlaying();
    if (playing && active.frameSet === null) this.stopPlaying();
    const from = this.playing?.position ?? active.start;
    if (active.frameSet?.frames[position] && position !== from) this.play(active.frameSet, from, position);
    this.scheduleUpdate();
  }

  play(frameSet, from, position) {
    const { html, pictures } = frameSet.frames[position];
    this.playing = { position };
    document.body.classList.add("following");
    if (frameSet.axes.picture) this.extendTrail(frameSet, Number(from), Number(position));
    for (const [key, words] of Object.entries(html)) {
      const part = document.querySelector(`.st-key-${key}`);
      const live = part?.querySelector(".live") ?? part?.appendChild(Object.assign(document.createElement("div"), { className: "live" }));
      part?.toggleAttribute("data-live", true);
      // The server has escaped every word.
      if (live && live.words !== words) live.innerHTML = live.words = words;
    }
    for (const key of Object.keys({ ...frameSet.axes, ...pictures })) {
      chartOf(key)?.paintFrame(pictures[key], frameSet.axes[key], key === "picture" ? this.trail.marks : []);
    }
  }

  // A quick drag skips positions, but the trail passes through them all, so that only true jumps show.
  extendTrail({ name, frames }, from, to) {
    if (this.trail.name !== name) this.trail = { name, left: this.asked, marks: [] };
    for (let count = 0; count <= Math.abs(to - from); count++) {
      this.trail.marks.push(...(frames[from + count * Math.sign(to - from)]?.pictures.picture?.data.filter(isOptimum) ?? []));
    }
    this.trail.marks = this.trail.marks.slice(-KEPT_TRAIL_MARKS);
  }

  stopPlaying() {
    if (!this.playing) return;
    this.playing = null;
    document.body.classList.remove("following");
    document.querySelectorAll(".live").forEach((live) => live.remove());
    document.querySelectorAll("[data-live]").forEach((part) => part.removeAttribute("data-live"));
    for (const key of ["stock", "sources"]) chartOf(key)?.stopPainting();
    chartOf("picture")?.stopPainting(this.trail.marks);
  }
}

export default function ({ data, setStateValue }) {
  const dragging = (window.twoitemDragging ??= new Dragging());
  dragging.send = (request) => setStateValue("ask", request);
  dragging.prefetchOnArrival();
  if (data.number) dragging.receive(data);
}
