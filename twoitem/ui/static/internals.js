// What our scripts need from Streamlit's page and its public API does not offer.
// tests/browser/test_internals.py has a test for each, and test_lesson.py for the menu.

const app = document.querySelector(".stApp");

function watch(attribute, listener) {
  const observer = new MutationObserver(listener);
  observer.observe(app, { attributeFilter: [attribute] });
  return observer;
}

// Returns the observer, to be disconnected.
export function onThemeChange(listener) {
  return watch("class", listener);
}

// The listener is told whether there is a connection to the server.
export function onConnectionChange(listener) {
  watch("data-test-connection-state", () => listener(app.dataset.testConnectionState === "CONNECTED"));
}

export function isRunning() {
  return app.dataset.testScriptState !== "notRunning";
}

export function rerun() {
  window.dispatchEvent(new PopStateEvent("popstate"));
}

// The message with which Streamlit tells the page around its frame of a new query string.
export function tellHost(query) {
  window.parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: query }, "*");
}

// On a phone the pages are listed in the sidebar, which Streamlit would leave open over the page that was picked.
export function closeMenuAfterPick() {
  const close = () => document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
  document.addEventListener("click", ({ target, isTrusted }) => isTrusted && target.closest?.("[data-testid=stSidebarNavLink]") && close(), true);
}

// Plain http has no navigator.clipboard, and the table editor fails on that. Given an empty one, it reads the paste event.
export function allowPastingOnHttp() {
  navigator.clipboard ??= {};
}
