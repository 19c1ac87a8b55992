// The order stands above the tables and grows with each cost that is typed. This scrolls the page by as much, so that
// the table in use, or its menu for pasting, stays where it is on the screen.

export function holdTableInUse() {
  let [table, page, inPage, onScreen] = [null, null, 0, 0];
  const topInPage = () => table.getBoundingClientRect().top + page.scrollTop;
  const notePlace = () => ([inPage, onScreen] = [topInPage(), table.getBoundingClientRect().top]);
  const observer = new ResizeObserver(() => {
    if (!table?.isConnected) return;
    page.scrollTop = topInPage() - onScreen;
    notePlace();
  });
  // A page that shrinks can also scroll by itself. Only the user's scrolling gives the table a new place.
  document.addEventListener("scroll", () => table && Math.abs(topInPage() - inPage) < 1 && notePlace(), true);
  const choose = ({ target }) => {
    // A cell's own editor is drawn outside the table, and a menu's contents outside the menu.
    if (target.closest?.("#portal, [data-testid=stPopoverBody]")) return;
    observer.disconnect();
    page = document.querySelector(".stMain");
    table = target.closest?.(".stMain .stDataFrame, .st-key-menu-Paste");
    // Otherwise the browser would sometimes scroll by as much too.
    if (page) page.style.overflowAnchor = table ? "none" : "";
    if (!table) return;
    notePlace();
    observer.observe(table.closest(".stMainBlockContainer"));
  };
  for (const type of ["pointerdown", "focusin"]) document.addEventListener(type, choose, true);
}
