// Keeps the shop in the browser's localStorage, and tells the server what is there and what day it is.
// A tab writes only over what its own server session has seen, so it never replaces a newer shop by an older one.

import { holdTableInUse } from "./steady_table.js";

const SHOP = "twoitem shop";
const UNREADABLE = "twoitem shop, unreadable";

// What this tab last reported to the server, and what stops the listeners of the last run.
let tab, lastListeners, askedToKeep;

holdTableInUse();

function localDate() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60000).toISOString().slice(0, 10);
}

function readStorage() {
  try {
    return { stored: localStorage.getItem(SHOP), fault: "" };
  } catch {
    return { stored: null, fault: "blocked" };
  }
}

// Returns whether there was room. An empty text forgets the shop.
function writeStorage(text, unreadable) {
  try {
    if (!text) [SHOP, UNREADABLE].forEach((key) => localStorage.removeItem(key));
    else {
      if (unreadable) localStorage.setItem(UNREADABLE, unreadable);
      localStorage.setItem(SHOP, text);
    }
    return true;
  } catch {
    return false;
  }
}

export default function ({ data: [data], setTriggerValue }) {
  function synchronise() {
    const found = { session: data.session, date: localDate(), ...readStorage() };
    // `tab.stored` is what this tab last read or wrote. Each change from elsewhere starts a new numbered report.
    if (tab?.session !== found.session || tab.stored !== found.stored) {
      tab = { ...found, asFound: true, number: (tab?.number ?? 0) + 1 };
    }
    const mayWrite = data.taken === tab.number && tab.fault !== "blocked";
    if (mayWrite && data.text !== null) {
      const saved = data.text === tab.stored || writeStorage(data.text, data.unreadable && tab.asFound && tab.stored);
      Object.assign(tab, saved ? { stored: data.text || null, fault: "", asFound: false } : { fault: "full" });
    }
    tab.date = found.date;
    // Otherwise the browser may erase the shop to make room, or after some days without a visit. Plain http cannot ask.
    if (tab.stored) askedToKeep ??= navigator.storage?.persist?.();
    if (data.taken !== tab.number || data.fault !== tab.fault || data.date !== tab.date) setTriggerValue("report", { ...tab });
  }

  lastListeners?.abort();
  const listeners = (lastListeners = new AbortController());
  // The first tells of another tab's change, and the second finds a new day in a tab that was left open.
  for (const type of ["storage", "focus"]) window.addEventListener(type, synchronise, { signal: listeners.signal });
  synchronise();
  return () => listeners.abort();
}
