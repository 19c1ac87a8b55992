// Tells the server what was pasted into an item's table of steps or of demand. See pasted_table.py.

// The class that Streamlit makes of the table's key.
const TABLE = /st-key-items-(?<item>\d+)-(?<table>steps|points)/;
let report;

document.addEventListener("paste", ({ clipboardData }) => {
  const found = document.activeElement.closest(".stElementContainer")?.className.match(TABLE);
  if (found) report("paste", { ...found.groups, text: clipboardData.getData("text/plain") });
});

export default function ({ setTriggerValue }) {
  report = setTriggerValue;
}
