// Served under --dev only: reloads the page once the portal has a newer theme or catalog.

const POLL_MILLISECONDS = 300;
// The portal writes its own version here.
const loaded = "VERSION";

setInterval(async () => {
  const response = await fetch(new URL("version", import.meta.url)).catch(() => null);
  if (response?.ok && (await response.text()) !== loaded) location.reload();
}, POLL_MILLISECONDS);
