// Makes the Policy page follow a slider while it is dragged, until the server has drawn the final value.
// A frame is the page at one position of a slider, and a frame set has a frame for every position.
// The active slider is the one that the user last pressed or focused.

const SLIDER = "[class*='st-key-slider-']";
const KEPT_FRAME_SETS = 6;
const KEPT_TRAIL_MARKS = 120;
// What was just typed takes up to this many milliseconds to be sent, and must reach the server before we ask.
const TYPING_DELAY = 300;
// Of several sliders that a pointer passes quickly, only the last is asked about.
const HOVER_DELAY = 60;

const nameOf = (slider) => slider.className.match(/st-key-(slider-\S+)/)[1];
const isOptimum = ({ marker }) => marker?.symbol === "star";
const sliderAt = (event) => event.target.closest?.(".stSlider")?.closest(SLIDER);

function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

class SliderDrag {
  constructor() {
    Object.assign(this, { frameSets: new Map(), number: 0 });
    const on = (type, listener) => document.addEventListener(type, listener, true);
    on("pointerover", (event) => this.prefetch(sliderAt(event)));
    on("pointerdown", (event) => this.press(sliderAt(event), true));
    on("focusin", (event) => this.active?.slider !== sliderAt(event) && this.activate(sliderAt(event), false));
    // One press is left to the server, which answers it without changing the axes twice.
    on("keydown", (event) => /^(Arrow|Page|Home|End)/.test(event.key) && this.press(sliderAt(event), event.repeat));
    on("input", (event) => (this.typed ||= !sliderAt(event)));
    const release = () => this.active && (this.active.pressed = false);
    for (const type of ["pointerup", "pointercancel", "keyup"]) on(type, release);
    // Most users start with the first slider, and the first request also starts the server's worker.
    setTimeout(() => this.number || this.prefetch(document.querySelector(SLIDER)), 500);
  }

  // The chart is found in the document, because Streamlit may detach our own element while frames are computed.
  get chart() {
    return document.querySelector(".st-key-picture .twoitem")?.view;
  }

  prefetch(slider) {
    if (slider && !this.active?.pressed && !this.playing && nameOf(slider) !== this.asked) this.ask(slider, HOVER_DELAY);
  }

  ask(slider, wait = 0) {
    clearTimeout(this.timer);
    Object.assign(this, { asked: nameOf(slider), about: slider, number: this.number + 1 });
    const request = { slider: this.asked, number: this.number, has: [...this.frameSets.keys()] };
    this.timer = setTimeout(() => this.chart && this.send(request), wait);
  }

  activate(slider, pressed) {
    if (this.playing && this.active?.slider !== slider) this.stopPlaying();
    this.active = null;
    if (!slider || !this.chart) return;
    const value = this.playing?.value ?? Number(slider.querySelector("input[type=range]").value);
    this.ask(slider, this.typed ? TYPING_DELAY : 0);
    Object.assign(this, { typed: false, active: { slider, pressed, value } });
    this.scheduleUpdate();
  }

  // The active slider's frames are up to date, because touching any other input deactivates it.
  press(slider, pressed) {
    const known = slider && this.active?.slider === slider && this.asked === nameOf(slider);
    if (!known || (pressed && !this.active.pressed && !this.active.frameSet)) return this.activate(slider, pressed);
    this.active.pressed = pressed;
    this.scheduleUpdate();
  }

  async receive(reply) {
    this.latest = reply;
    if (reply.frameSet && !this.frameSets.has(reply.name)) {
      const frameSet = await unpacked(reply.frameSet);
      this.frameSets.set(reply.name, frameSet && { ...frameSet, trail: [] });
      if (this.frameSets.size > KEPT_FRAME_SETS) this.frameSets.delete(this.frameSets.keys().next().value);
    }
    if (reply !== this.latest || reply.number !== this.number) return;
    if (this.active && this.asked === nameOf(this.active.slider)) {
      Object.assign(this.active, { frameSet: this.frameSets.get(reply.name), shown: reply.value });
      if (reply.name) this.scheduleUpdate();
      else this.activate(null);
    }
    const hovered = this.about.matches(":hover");
    const late = reply.name && !this.frameSets.has(reply.name);
    if (late && (hovered || this.active?.pressed)) this.ask(this.about, HOVER_DELAY);
    else if (!hovered && !this.active) this.asked = null;
  }

  scheduleUpdate() {
    this.scheduled ??= requestAnimationFrame(() => this.update());
  }

  update() {
    this.scheduled = null;
    const { active } = this;
    const input = active?.slider.querySelector("input[type=range]");
    if (!input?.isConnected || !this.chart) return this.stopPlaying();
    const value = Number(input.value);
    const settled = !active.pressed && Math.abs(value - active.shown) < input.step / 2;
    const outOfDate = this.playing && active.shown !== undefined && active.frameSet !== this.playing.frameSet;
    if (settled || outOfDate) this.stopPlaying();
    const moved = value !== (this.playing?.value ?? active.value);
    if (!settled && (active.pressed || this.playing) && active.frameSet && moved) {
      this.play(active.frameSet, value, (at) => Math.round((at - input.min) / input.step));
    }
    if (settled) active.value = value;
    else this.scheduleUpdate();
  }

  play(frameSet, value, positionOf) {
    if (!this.chart?.plot.layout || !frameSet.frames[positionOf(value)]) return;
    const [from, to] = [positionOf(this.playing?.value ?? this.active.value), positionOf(value)];
    if (!this.playing) this.chart.startPainting(frameSet.background);
    this.playing = { frameSet, value };
    document.body.classList.add("following");
    const tracesAt = (position) => frameSet.frames[position]?.traces ?? [];
    // A quick drag skips positions, but the trail passes through them all, so that only true jumps show.
    for (let count = frameSet.trail.length ? 1 : 0; count <= Math.abs(to - from); count++) {
      frameSet.trail.push(...tracesAt(from + count * Math.sign(to - from)).filter(isOptimum));
    }
    frameSet.trail = frameSet.trail.slice(-KEPT_TRAIL_MARKS);
    for (const [key, html] of Object.entries(frameSet.frames[to].html)) {
      const part = document.querySelector(`.st-key-${key}`);
      const live = part?.querySelector(".live") ?? part?.appendChild(document.createElement("div"));
      // The server has escaped every word.
      if (live) Object.assign(live, { className: "live", innerHTML: html });
    }
    this.active.slider.querySelector("input[type=text]").value = frameSet.frames[to].value;
    this.chart.painter.paint(tracesAt(to), frameSet.trail);
  }

  stopPlaying() {
    if (!this.playing) return;
    this.playing = null;
    document.body.classList.remove("following");
    document.querySelectorAll(".live").forEach((live) => live.remove());
    this.chart?.stopPainting();
  }
}

export default function ({ data, setStateValue }) {
  const drag = (window.twoitemSliderDrag ??= new SliderDrag());
  drag.send = (request) => setStateValue("ask", request);
  if (data.number) drag.receive(data);
}
