// The order stands above the tables and grows with each cost that is typed. This scrolls the page by as much, so that
// the table in use, or its menu for pasting, stays where it is on the screen.

export function holdTableInUse() {
  let [table, page, top] = [null, null, 0];
  const topInPage = () => table.getBoundingClientRect().top + page.scrollTop;
  const observer = new ResizeObserver(() => {
    if (!table?.isConnected) return;
    const before = top;
    top = topInPage();
    page.scrollTop += top - before;
  });
  const choose = ({ target }) => {
    // A cell's own editor is drawn outside the table, and a menu's contents outside the menu.
    if (target.closest?.("#portal, [data-testid=stPopoverBody]")) return;
    observer.disconnect();
    page = document.querySelector(".stMain");
    table = target.closest?.(".stMain .stDataFrame, .st-key-menu-Paste");
    // Otherwise the browser would sometimes scroll by as much too.
    if (page) page.style.overflowAnchor = table ? "none" : "";
    if (!table) return;
    top = topInPage();
    observer.observe(table.closest(".stMainBlockContainer"));
  };
  for (const type of ["pointerdown", "focusin"]) document.addEventListener(type, choose, true);
}
