// The projector view's keys. Alt and a letter go to a control, and a clicker scrolls a page that is longer than the screen.

import { directionOf } from "./clicker.js";

const CONTROLS = {
  KeyN: "[data-testid=stTopNavLink]",
  KeyP: ".stMain [class*=st-key-preset] input",
  KeyS: ".st-key-bar [type=range], .tour [type=range]",
};
// The share of the screen that one press scrolls where no heading is near.
const SCROLL = 0.8;

function goToControl(event) {
  const control = event.code in CONTROLS && document.querySelector(CONTROLS[event.code]);
  if (!control) return;
  event.preventDefault();
  control.focus();
  if (control.role === "combobox") control.select();
}

// It goes to the next heading, if that is within a screen. Method and the tour take these keys themselves.
function scroll(event) {
  const [main, direction] = [document.querySelector(".stMain"), directionOf(event)];
  if (!direction || main.scrollHeight <= main.clientHeight || main.querySelector(".player, .tour")) return;
  event.preventDefault();
  event.stopPropagation();
  const top = document.querySelector(".stAppHeader").offsetHeight;
  const distances = [...main.querySelectorAll("h2")].map((heading) => direction * (heading.getBoundingClientRect().top - top));
  const next = Math.min(...distances.filter((each) => each > top));
  main.scrollBy(0, direction * (next < innerHeight ? next : SCROLL * innerHeight));
}

function onKey(event) {
  if (event.key.startsWith("Page")) scroll(event);
  else if (event.altKey && !event.ctrlKey) goToControl(event);
}

export default function () {
  window.addEventListener("keydown", onKey, true);
  return () => window.removeEventListener("keydown", onKey, true);
}
