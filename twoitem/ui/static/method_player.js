// Shows the moves of the Method page one at a time, without the server.

import { Chart, showInView } from "./chart.js";
import { followClicker } from "./clicker.js";
import { add } from "./elements.js";

const SECONDS_A_MOVE = 2.5;
const KEY = "A cell H(h₁, h₂) has one pair of holding rates. Dotted: the next rate starts. Grey: not allowed. ";

class Player {
  constructor(parent) {
    parent.classList.add("player");
    this.root = parent;
    const picture = add(parent, "div", { className: "picture" });
    this.chart = new Chart(picture);
    const key = add(picture, "p", { className: "key", textContent: KEY });
    this.yellowKey = add(key, "span");
    this.blueKey = add(key, "span", { textContent: " Blue: nearby cells." });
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
    this.narration = add(told, "p");
    this.choices = add(told, "div", { className: "choices" });
    this.table = add(side, "div", { className: "listed" });
    this.byHand = add(side, "details");
    add(this.byHand, "summary", { textContent: "This move by hand" });
    this.hand = add(this.byHand, "div", { className: "hand" });
    this.chart.plot.addEventListener("pointerdown", (event) => this.pickCell(event));
    followClicker(parent, (direction) => (direction > 0 ? this.forward() : this.go(this.place - 1)));
  }

  show(content, onMove) {
    this.place ??= content.move;
    this.onMove = onMove;
    // Someone at the last move stays at the last move when an input changes.
    const atEnd = this.content && this.place === this.content.frames.length - 1;
    this.content = content;
    this.root.classList.toggle("projected", content.projected);
    this.root.classList.toggle("one-move", content.frames.length === 1);
    this.go(atEnd ? Infinity : this.place);
  }

  draw(figure) {
    this.chart.show({ ...this.content, slide: this.content.slides[this.place] }, figure);
  }

  play() {
    const advance = () => {
      this.go(this.place + 1);
      if (this.place === this.content.frames.length - 1 || !this.narration.isConnected) return;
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
    this.narration.textContent = question.words;
    for (const each of [this.verdict, this.hand, this.table, this.choices]) each.replaceChildren();
    for (const choice of question.choices) {
      add(this.choices, "button", { textContent: choice.label, type: "button", onclick: () => this.answer(choice) });
    }
    this.draw(question.figure);
    // On a phone the question stands above the picture, and both must be in view.
    if (this.title.getBoundingClientRect().top < this.chart.plot.getBoundingClientRect().top) this.root.scrollIntoView();
  }

  pickCell(event) {
    if (!this.asking) return;
    const [x, y] = this.chart.placeOf(event);
    const contains = ({ rectangle }) => rectangle && rectangle[0] <= x && x <= rectangle[1] && rectangle[2] <= y && y <= rectangle[3];
    const choice = this.asking.choices.find(contains);
    if (choice) this.answer(choice);
  }

  answer(choice) {
    const right = this.asking.choices.find((each) => each.right);
    this.go(this.place + 1);
    this.verdict.textContent = choice.right ? `✓ Right: ${choice.label}.` : `✗ You said ${choice.label}. It is ${right.label}.`;
    this.buttons.next.focus({ preventScroll: true });
  }

  // The pointer, a tap or the Tab key picks a row of the table of every cell.
  followRows(figures) {
    const rows = [...this.table.querySelectorAll("tbody tr")];
    for (const [place, row] of rows.entries()) {
      row.tabIndex = 0;
      row.onfocus = row.onpointermove = () => {
        if (this.chart.figure === figures[place]) return;
        for (const each of rows) each.classList.toggle("marked", each === row);
        this.draw(figures[place]);
      };
    }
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
    this.yellowKey.textContent = frame.yellow;
    // The hidden words keep their place, so that nothing below them jumps.
    this.blueKey.style.visibility = frame.shaded ? "" : "hidden";
    // A cell's name, a point or a value of π stays on one line.
    this.narration.textContent = "";
    for (const [place, textContent] of frame.narration.split(/((?:\S+ = )?H?\([^()]*\)[.,:]?|π = \S+)/).entries()) {
      add(this.narration, "span", { textContent, className: place % 2 ? "together" : "" });
    }
    for (const each of [this.verdict, this.hand, this.choices]) each.replaceChildren();
    this.root.classList.toggle("at-end", this.place === last);
    for (const textContent of frame.by_hand) add(this.hand, "div", { textContent });
    // The server's template has escaped every cell.
    this.table.innerHTML = frame.table;
    if (frame.row_figures) this.followRows(frame.row_figures);
    this.draw(frame.figure);
    if (this.place !== (this.reported ?? this.content.move)) this.onMove((this.reported = this.place));
  }
}

export default function (component) {
  showInView(component, Player, (player, content) => player.show(content, (move) => component.setStateValue("move", move)));
}
