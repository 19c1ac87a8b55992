export default function ({ data }) {
  const url = new URL(window.location.href);
  if (data.value) url.searchParams.set(data.parameter, data.value);
  else url.searchParams.delete(data.parameter);
  window.history.replaceState(window.history.state, "", url);
}
