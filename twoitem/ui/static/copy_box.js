// A box of text with a Copy button. It copies the selection, because plain http has no navigator.clipboard.

import { add } from "./elements.js";

function create(parent) {
  const root = add(parent, "div", { className: "copy-box" });
  const box = add(root, "textarea", { readOnly: true, rows: 6 });
  const button = add(root, "button", { type: "button" });
  const status = add(root, "span", { role: "status" });
  button.onclick = () => {
    box.select();
    status.textContent = document.execCommand("copy") ? "Copied." : "The text is selected. Copy it with Ctrl+C.";
    button.focus();
  };
  return root;
}

export default function ({ data: [{ name, text }], parentElement }) {
  const [box, button, status] = (parentElement.querySelector(".copy-box") ?? create(parentElement)).children;
  if (box.value === text) return;
  Object.assign(box, { value: text, ariaLabel: `The ${name}` });
  button.textContent = `Copy the ${name}`;
  status.textContent = "";
}
