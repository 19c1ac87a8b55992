// Policy's buttons stand at the screen's edge. When one opens a panel, or the panel grows while it is in use, this
// scrolls just far enough to show it. A change that comes from elsewhere, such as a slider, scrolls nothing.

export function keepPanelInSight() {
  let height;
  const observer = new ResizeObserver(([{ target }]) => {
    if (target.offsetHeight !== height) target.scrollIntoView({ block: "nearest" });
    height = target.offsetHeight;
  });
  const stop = () => observer.disconnect();
  const follow = ({ target }) => {
    stop();
    const panel = target.closest?.(".st-key-panel");
    height = panel?.offsetHeight;
    if (panel) observer.observe(panel);
  };
  document.addEventListener("click", follow, true);
  for (const type of ["pointerdown", "wheel"]) document.addEventListener(type, stop, { capture: true, passive: true });
  document.addEventListener("focusin", ({ target }) => target.closest(".st-key-panel") || stop());
}
