// A move made just before the tab is reloaded or closed, while its save and the address are still waiting.
// This runs before meeting.mjs, and so before the first page is asked for.
const ws = window.windsieve;
const STORED = "windsieve-left";

const save = ({ view, settings, campaignWide, seen }) =>
  ws.send("save_settings", { campaign_wide: campaignWide, seen }, { view, settings }, { keepalive: true }).catch(() => {});

addEventListener("pagehide", () => {
  const { view, settings, campaignWide, seen, inAddress, unsaved } = ws.state;
  const change = unsaved || ws.isSaving() ? { view, settings, campaignWide, seen } : null;
  if (change) save(change);
  ws.rememberDials();
  sessionStorage.setItem(STORED, JSON.stringify({ change, address: inAddress && !ws.leaving && ws.here() }));
});

const left = JSON.parse(sessionStorage.getItem(STORED));
sessionStorage.removeItem(STORED);
if (left && performance.getEntriesByType("navigation")[0]?.type === "reload") {
  if (left.address) history.replaceState(null, "", left.address);
  // Sent again, since the page must not open before it is on disk. The log takes it only once.
  if (left.change) ws.resuming = save(left.change);
}
