// Keeps the scenario and the view in the address, so that a reload, a link or a restarted server finds them there.
// Also tells the server whether the screen is narrow, and the style sheet which page or menu is the current one.

import { delayLinks } from "./delay_links.js";
import { allowPastingOnHttp, closeMenuAfterPick, onConnectionChange, rerun, tellHost } from "./internals.js";
import { keepPanelInSight } from "./panel_in_sight.js";
import { keepPrivateInputs } from "./private_inputs.js";

const embedded = window.parent !== window;
// In a frame: the key under which its latest address is stored, and whether it is on its way to that address.
let addressKey, leaving;

// A host page reloads its frame from the frame's first address, so the latest one is kept under that.
function recallInFrame() {
  if (addressKey) return false;
  const returning = sessionStorage.getItem("twoitem returning");
  sessionStorage.removeItem("twoitem returning");
  addressKey = returning ?? `twoitem ${performance.getEntriesByType("navigation")[0].name}`;
  const latest = sessionStorage.getItem(addressKey);
  if (returning || !latest || latest === window.location.href) return false;
  sessionStorage.setItem("twoitem returning", addressKey);
  leaving = true;
  window.location.replace(latest);
  return true;
}

// Below this width Streamlit lays the sidebar over the page.
const narrowScreen = matchMedia("(max-width: 767px)");

// Every page has this component, so it also starts what all pages need.
delayLinks();
keepPanelInSight();
allowPastingOnHttp();
closeMenuAfterPick();
// After a restart the server knows none of the widgets on screen. Streamlit would wait for the next edit, and lose it.
onConnectionChange((connected) => connected && rerun());

export default function ({ data, setStateValue, setTriggerValue }) {
  if (leaving) return;
  if (document.body.dataset.page !== data.page) document.body.dataset.page = data.page;
  narrowScreen.onchange = () => narrowScreen.matches !== data.narrow && setStateValue("narrow", narrowScreen.matches);
  narrowScreen.onchange();
  const url = new URL(window.location.href);
  for (const [name, value] of Object.entries(data.parameters)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  if (embedded) {
    try {
      if (recallInFrame()) return;
      sessionStorage.setItem(addressKey, url);
    } catch {
      // Some browsers deny a frame its storage. A host that follows the message below does not need it.
    }
    tellHost(url.search);
  }
  keepPrivateInputs(data.private, (reply) => setTriggerValue("reply", reply));
  window.history.replaceState(window.history.state, "", url);
}
