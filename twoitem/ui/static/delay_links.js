// A tap on a link leaves a box and changes the page in one instant, and each undoes the other. So the link waits.

// Streamlit has sent a box's text by this many milliseconds after the user left the box.
const SENDING = 80;

export function delayLinks() {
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
