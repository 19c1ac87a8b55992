// Steps through Method or the tour with the arrow keys, or with a presenter's clicker, which sends Page Down and Page Up.

const DIRECTIONS = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
// These need the keys themselves.
const USES_ALL_KEYS = "textarea, canvas, [role=dialog], [role=listbox], [role=menu], [role=combobox][aria-expanded=true]";
const USES_ARROWS = "input:not([type=checkbox], [role=combobox]), [role=slider], .stSidebar";

// 1 for on, -1 for back, and 0 for a press that is meant for something else.
export function directionOf({ key, target, altKey, ctrlKey, metaKey }) {
  const taken = target.closest?.(key.startsWith("Page") ? USES_ALL_KEYS : `${USES_ALL_KEYS}, ${USES_ARROWS}`);
  return taken || altKey || ctrlKey || metaKey ? 0 : (DIRECTIONS[key] ?? 0);
}

// Calls step(1) or step(-1) for each press, for as long as the player's element is on the page.
export function followClicker(player, step) {
  function onKey(event) {
    if (!player.isConnected) return window.removeEventListener("keydown", onKey, true);
    const direction = directionOf(event);
    if (!direction) return;
    event.preventDefault();
    event.stopPropagation();
    step(direction);
  }
  // The key is taken before it reaches a slider, which would move too.
  window.addEventListener("keydown", onKey, true);
}
