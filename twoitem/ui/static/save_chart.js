// A button that saves a chart as a file. The server says what makes it a slide: see views/slides.py.

import { add } from "./elements.js";

// A PNG has this many dots for each pixel.
const SHARPNESS = 3;
const ICON = `<svg viewBox="0 0 16 16" aria-hidden="true"><path d="M8 2v8M4.5 6.5 8 10l3.5-3.5M3 11v2.5h10V11"/></svg>`;

async function save(chart, format) {
  const { name, ...added } = chart.content.slide;
  const { data, layout } = chart.fitted(chart.figure, { colours: {}, width: added.layout.width, leastFont: 0 });
  Object.assign(layout, structuredClone(added.layout));
  // The file shows what the user has turned, zoomed in on, or hidden by a click on the legend.
  if (layout.scene) chart.turn(layout.scene);
  for (const axis of ["xaxis", "yaxis"]) {
    if (chart.plot.layout[axis].autorange === false) Object.assign(layout[axis], { autorange: false, range: chart.plot.layout[axis].range });
  }
  const shown = data.filter((_, place) => chart.plot.data[place]?.visible !== "legendonly");
  const figure = { data: [...shown, ...structuredClone(added.data)], layout, config: { plotGlPixelRatio: SHARPNESS } };
  const { width, height } = layout;
  await window.Plotly.downloadImage(figure, { format, filename: name, width, height, scale: format === "png" ? SHARPNESS : 1 });
}

export function addSaveButton(chart) {
  const menu = add(chart.frame, "div", { className: "save" });
  const opener = add(menu, "button", { type: "button", innerHTML: ICON, ariaLabel: "Save this chart", title: "Save this chart" });
  const open = (isOpen) => (opener.ariaExpanded = isOpen);
  open(false);
  opener.onclick = () => open(opener.ariaExpanded === "false");
  const close = () => {
    open(false);
    opener.focus({ preventScroll: true });
  };
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  for (const format of ["svg", "png"]) {
    const textContent = format.toUpperCase();
    add(menu, "button", { type: "button", textContent, ariaLabel: `Save as ${textContent}` }).onclick = () => {
      close();
      save(chart, format).catch((error) => chart.tell(`The chart could not be saved: ${error}`));
    };
  }
}
