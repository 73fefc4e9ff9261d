// An import goes on in the server. The page follows it, and picks it up again after a reload.
const ws = window.windsieve;
const UNDER_WAY = "windsieve-import-under-way";
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let interrupted = JSON.parse(sessionStorage.getItem(UNDER_WAY));
sessionStorage.removeItem(UNDER_WAY);

/** Asking for an import that has begun, or ended, only tells how it stands. */
ws.importUpload = async (job, wanted) => {
  const { address, page } = job;
  sessionStorage.setItem(UNDER_WAY, JSON.stringify({ address, wanted, page }));
  let status = await ws.askPatiently(job, "POST", `${address}/import`, wanted).catch(failed);
  ws.loadPlotly().catch(() => {}); // while the browser has nothing else to do
  while (status.state === "working") {
    job.show(status.doing || (status.name ? `Reading ${status.name}` : "Unpacking and storing"), status.done, status.total);
    if (status.doing) job.beyondCancelling();
    await pause(100);
    status = await ws.askPatiently(job, "GET", address).catch(failed);
  }
  sessionStorage.removeItem(UNDER_WAY);
  if (status.state === "failed") throw new Error(status.message);
  ws.toasts.querySelector(".news:has(button.button)")?.remove(); // this tab's own change, taken for another's
  ws.toast(job.cancelled ? `It was too late to cancel. ${status.message}` : status.message, job.cancelled);
  status.problems.forEach((problem) => ws.toast(problem, true));
  if (location.href === page) return ws.go(status.campaign ? `/?campaign=${status.campaign}` : "/");
  // The user has gone on to another page, and stays there. It is drawn again if it lacks the new files.
  return !ws.state.view.campaign || ws.state.view.campaign === status.campaign ? ws.go() : undefined;
};

function failed({ message }) {
  return { state: "failed", message };
}

/** The import that a reload of this page cut off from view, if any. It is given once. */
ws.interruptedImport = () => {
  const found = interrupted;
  interrupted = null;
  return found?.page === location.href ? found : null;
};
