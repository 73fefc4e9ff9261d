// Progress of long work. The server carries on only while it is asked, so cancelling is ceasing to ask.
(() => {
  "use strict";
  const ws = window.windsieve;
  const { el } = ws;
  let asking;
  let cancelled = false;

  function resume() {
    cancelled = false;
    ws.revise();
    // If no further word of the job comes, its result has been drawn.
    asking = setInterval(() => {
      if (!ws.idle()) return;
      clearInterval(asking);
      document.querySelector(".job")?.replaceChildren();
    }, 150);
  }

  ws.working = (job) => {
    const place = document.querySelector(".job");
    if (!job || !place || cancelled) return;
    clearTimeout(asking);
    const cancel = () => {
      cancelled = true;
      clearTimeout(asking);
      place.replaceChildren("Cancelled. What was finished is kept.", el("button", { className: "button", onclick: resume }, "Resume"));
    };
    place.replaceChildren(
      `Working: ${job.done} of ${job.total} parts`,
      el("progress", { max: job.total || 1, value: job.done, "aria-label": "Progress" }),
      el("button", { className: "button", onclick: cancel }, "Cancel"),
    );
    asking = setTimeout(resume, 500);
  };

  document.addEventListener("windsieve:page", () => {
    cancelled = false;
    clearTimeout(asking);
  });
  document.addEventListener("windsieve:settings", () => cancelled && resume());
})();
