// Keeps private inputs in the browser's localStorage, under a name that the address holds in their place.
// Erasing them leaves a new stamp there, by which the other tabs know to erase theirs.

const INPUTS = "twoitem private inputs";
const STAMP = "twoitem erased";
// Each tab has inputs of its own. Those of the tabs that were used longest ago make room.
const MOST_TABS = 10;

// The stamp that this tab's server session has acted on, and the last one that it sent.
let stampKnown, stampSent, lastListeners;

const allKept = () => new Map(JSON.parse(localStorage.getItem(INPUTS)));

function keep({ name, text }) {
  const kept = allKept();
  if (!text && !kept.has(name)) return;
  kept.delete(name);
  if (text) kept.set(name, text);
  localStorage.setItem(INPUTS, JSON.stringify([...kept].slice(-MOST_TABS)));
}

function erase(stamp) {
  localStorage.removeItem(INPUTS);
  localStorage.setItem(STAMP, stamp);
}

// Returns what to tell the server, if anything.
function exchange(data) {
  stampKnown ??= localStorage.getItem(STAMP) ?? "";
  if (data.stamp && data.stamp !== stampSent) {
    if (data.stamp !== localStorage.getItem(STAMP)) erase(data.stamp);
    stampKnown = stampSent = data.stamp;
  }
  const stamp = localStorage.getItem(STAMP);
  if (stamp && stamp !== stampKnown) return { stamp };
  if (data.recall) return { recalled: allKept().get(data.name) ?? "" };
  keep(data);
  if (data.storage_failed) return { storage_failed: false };
}

export function keepPrivateInputs(data, report) {
  function synchronise() {
    let reply;
    try {
      reply = exchange(data);
    } catch {
      // The storage is blocked or full.
      reply = data.recall ? { recalled: "" } : data.text && !data.storage_failed && { storage_failed: true };
    }
    if (reply) report(reply);
  }

  lastListeners?.abort();
  const { signal } = (lastListeners = new AbortController());
  window.addEventListener("storage", ({ key }) => key === STAMP && synchronise(), { signal });
  // A duplicated tab has the same name, so a tab that reloads writes last.
  window.addEventListener("pagehide", synchronise, { signal });
  synchronise();
}
