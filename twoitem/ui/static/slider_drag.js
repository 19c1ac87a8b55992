// Plays the film of the slider in hand over the Policy page, until the server has drawn the value that it ends on.

const SLIDER = "[class*='st-key-slider-']";
const KEPT_FILMS = 6;
const KEPT_STOPS = 120;
// What was just typed takes up to this many milliseconds to be sent, and must reach the server before we ask.
const TYPING_DELAY = 300;
// Of several sliders that a pointer passes quickly, only the last is asked about.
const HOVER_DELAY = 60;

const nameOf = (slider) => slider.className.match(/st-key-(slider-\S+)/)[1];
const sliderAt = (event) => event.target.closest?.(".stSlider")?.closest(SLIDER);

function unpacked(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

class Follower {
  constructor() {
    Object.assign(this, { films: new Map(), number: 0 });
    const on = (type, listener) => document.addEventListener(type, listener, true);
    on("pointerover", (event) => this.lookAhead(sliderAt(event)));
    on("pointerdown", (event) => this.hold(sliderAt(event), true));
    on("focusin", (event) => this.hand?.slider !== sliderAt(event) && this.take(sliderAt(event), false));
    // One press is left to the server, which answers it without changing the axes twice.
    on("keydown", (event) => /^(Arrow|Page|Home|End)/.test(event.key) && this.hold(sliderAt(event), event.repeat));
    on("input", (event) => (this.typed ||= !sliderAt(event)));
    for (const type of ["pointerup", "pointercancel", "keyup"]) on(type, () => this.hand && (this.hand.held = false));
    // The lesson starts with the first slider, and the first film also starts the server's worker.
    setTimeout(() => this.number || this.lookAhead(document.querySelector(SLIDER)), 500);
  }

  // Only the Policy page has it. Our own element will not tell, since Streamlit may detach it while a film is made.
  get chart() {
    return document.querySelector(".st-key-picture .twoitem")?.view;
  }

  lookAhead(slider) {
    if (slider && !this.hand?.held && !this.playing && nameOf(slider) !== this.asked) this.ask(slider, HOVER_DELAY);
  }

  ask(slider, wait = 0) {
    clearTimeout(this.timer);
    Object.assign(this, { asked: nameOf(slider), about: slider, number: this.number + 1 });
    const question = { slider: this.asked, number: this.number, has: [...this.films.keys()] };
    this.timer = setTimeout(() => this.chart && this.send(question), wait);
  }

  take(slider, held) {
    if (this.playing && this.hand?.slider !== slider) this.stop();
    this.hand = null;
    if (!slider || !this.chart) return;
    const value = this.playing?.value ?? Number(slider.querySelector("input[type=range]").value);
    this.ask(slider, this.typed ? TYPING_DELAY : 0);
    Object.assign(this, { typed: false, hand: { slider, held, value } });
    this.wake();
  }

  // The slider last in hand keeps its film, because touching anything else lets go of it.
  hold(slider, held) {
    const known = slider && this.hand?.slider === slider && this.asked === nameOf(slider);
    if (!known || (held && !this.hand.held && !this.hand.film)) return this.take(slider, held);
    this.hand.held = held;
    this.wake();
  }

  async hear(reply) {
    this.latest = reply;
    if (reply.film && !this.films.has(reply.name)) {
      const film = await unpacked(reply.film);
      this.films.set(reply.name, film && { ...film, trail: [] });
      if (this.films.size > KEPT_FILMS) this.films.delete(this.films.keys().next().value);
    }
    if (reply !== this.latest || reply.number !== this.number) return;
    if (this.hand && this.asked === nameOf(this.hand.slider)) {
      Object.assign(this.hand, { film: this.films.get(reply.name), shown: reply.value });
      if (reply.name) this.wake();
      else this.take(null);
    }
    const hovered = this.about.matches(":hover");
    if (reply.name && !this.films.has(reply.name) && (hovered || this.hand?.held)) this.ask(this.about, HOVER_DELAY);
    else if (!hovered && !this.hand) this.asked = null;
  }

  wake() {
    this.ticking ??= requestAnimationFrame(() => this.tick());
  }

  tick() {
    this.ticking = null;
    const { hand } = this;
    const input = hand?.slider.querySelector("input[type=range]");
    if (!input?.isConnected || !this.chart) return this.stop();
    const value = Number(input.value);
    const settled = !hand.held && Math.abs(value - hand.shown) < input.step / 2;
    if (settled || (this.playing && hand.shown !== undefined && hand.film !== this.playing.film)) this.stop();
    if (!settled && (hand.held || this.playing) && hand.film && value !== (this.playing?.value ?? hand.value)) {
      this.play(hand.film, value, (at) => Math.round((at - input.min) / input.step));
    }
    if (settled) hand.value = value;
    else this.wake();
  }

  play(film, value, stopOf) {
    if (!this.chart?.plot.layout || !film.frames[stopOf(value)]) return;
    const [from, to] = [stopOf(this.playing?.value ?? this.hand.value), stopOf(value)];
    if (!this.playing) this.chart.startSketch(film.stage);
    this.playing = { film, value };
    document.body.classList.add("following");
    const tracesAt = (stop) => film.frames[stop]?.traces ?? [];
    // A quick drag skips stops, but the trail passes through them all, so that only true jumps show.
    for (let count = film.trail.length ? 1 : 0; count <= Math.abs(to - from); count++) {
      film.trail.push(...tracesAt(from + count * Math.sign(to - from)).filter(({ marker }) => marker?.symbol === "star"));
    }
    film.trail = film.trail.slice(-KEPT_STOPS);
    for (const [key, html] of Object.entries(film.frames[to].words)) {
      const part = document.querySelector(`.st-key-${key}`);
      const live = part?.querySelector(".live") ?? part?.appendChild(document.createElement("div"));
      // The server has escaped every word.
      if (live) Object.assign(live, { className: "live", innerHTML: html });
    }
    this.hand.slider.querySelector("input[type=text]").value = film.frames[to].value;
    this.chart.sketch.paint(tracesAt(to), film.trail);
  }

  stop() {
    if (!this.playing) return;
    this.playing = null;
    document.body.classList.remove("following");
    document.querySelectorAll(".live").forEach((live) => live.remove());
    this.chart?.endSketch();
  }
}

export default function ({ data, setStateValue }) {
  const follower = (window.twoitemFollower ??= new Follower());
  follower.send = (question) => setStateValue("ask", question);
  if (data.number) follower.hear(data);
}
