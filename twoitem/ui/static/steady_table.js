// The order stands above the tables and grows with each cost that is typed. This scrolls the page by as much, so that
// the table in use stays where it is on the screen.

function holdTableInUse() {
  let [table, top] = [null, 0];
  const note = () => (top = table?.getBoundingClientRect().top);
  const observer = new ResizeObserver(() => {
    if (table?.isConnected) table.closest(".stMain").scrollTop += table.getBoundingClientRect().top - top;
    note();
  });
  const choose = ({ target }) => {
    // A cell's own editor is drawn outside the table.
    if (target.closest?.("#portal")) return;
    observer.disconnect();
    table = target.closest?.(".stMain .stDataFrame");
    note();
    if (table) observer.observe(table.closest(".stMainBlockContainer"));
  };
  for (const type of ["pointerdown", "focusin"]) document.addEventListener(type, choose, true);
  document.addEventListener("scroll", note, true);
}

if (!window.twoitemHoldsTables) {
  window.twoitemHoldsTables = true;
  holdTableInUse();
}
