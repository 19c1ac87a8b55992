// Keeps what the user types, in the two cases where Streamlit would lose it.

const ROW = "[class*='st-key-slider-']";
// The server has answered a move by this many milliseconds after it was last seen at work.
const QUIET = 1000;
// Streamlit has sent a box's text by this many milliseconds after the user left the box.
const SENDING = 80;

function typeInto(box, text) {
  // React ignores a value that is set in the usual way.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(box, text);
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

// After a slider has moved, the server replaces its box by one with the new value. The typing is carried over.
function watchBox(row, typing = { focused: false, text: null, sent: false }) {
  const box = row?.querySelector("input[type=text]");
  if (!box) return;
  // A new move of the slider replaces what was typed before it.
  box.stopWatching?.();
  const listeners = new AbortController();
  const on = (type, listener) => box.addEventListener(type, listener, { signal: listeners.signal });
  on("focus", () => {
    typing.focused = true;
    // React puts back the value from before the move, which drops the selection. Typing would then add to that value.
    const shown = box.value;
    const reselect = () => queueMicrotask(() => box.value !== shown && box.select());
    window.addEventListener("focusin", reselect, { once: true });
  });
  on("input", () => Object.assign(typing, { text: box.value, sent: false }));
  on("keydown", (event) => (typing.sent ||= event.key === "Enter"));
  // A box also loses the focus when it is removed, which is not the user leaving it.
  on("blur", () => queueMicrotask(() => box.isConnected && Object.assign(typing, { focused: false, sent: true })));

  const observer = new MutationObserver(() => {
    const next = row.querySelector("input[type=text]");
    if (!next || next === box) return;
    stop();
    if (typing.focused) next.focus({ preventScroll: true });
    if (typing.text === null) return typing.focused && next.select();
    typeInto(next, typing.text);
    const enter = () => next.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", keyCode: 13, bubbles: true }));
    if (typing.sent) setTimeout(enter);
    // A run that was cut short can be followed by one that replaces the box again.
    watchBox(row, typing);
  });
  let busyAt = Date.now();
  const timer = setInterval(() => {
    const busy = document.querySelector(".stApp").dataset.testScriptState !== "notRunning";
    if (busy || row.querySelector("[data-dragging]")) busyAt = Date.now();
    else if (Date.now() > busyAt + QUIET) stop();
  }, 50);
  function stop() {
    listeners.abort();
    observer.disconnect();
    clearInterval(timer);
  }
  box.stopWatching = stop;
  observer.observe(row, { childList: true, subtree: true });
}

// A tap on a link leaves a box and changes the page in one instant, and each undoes the other. So the link waits.
function delayLinks() {
  let leftBoxAt = -Infinity;
  document.addEventListener("focusout", ({ target }) => target.matches("input, textarea") && (leftBoxAt = Date.now()), true);
  const delay = (event) => {
    const link = event.target.closest("[data-testid=stTopNavLink], [data-testid=stPageLink-NavLink]");
    if (!link || !event.isTrusted || event.ctrlKey || event.metaKey || Date.now() > leftBoxAt + SENDING) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click(), SENDING);
  };
  document.addEventListener("click", delay, true);
}

if (!window.twoitemKeepsTyping) {
  window.twoitemKeepsTyping = true;
  delayLinks();
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, (event) => watchBox(event.target.closest?.(".stSlider")?.closest(ROW)), true);
  }
}
