// Saves a file that the server made after a click, and tells the server that it has.

let lastSaved;

export default function ({ data: [file], setTriggerValue }) {
  if (file.id !== lastSaved) {
    lastSaved = file.id;
    const href = `data:application/octet-stream;base64,${file.contents}`;
    Object.assign(document.createElement("a"), { href, download: file.name }).click();
  }
  setTriggerValue("saved", file.id);
}
