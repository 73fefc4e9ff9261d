// Dropping or choosing files: each streams to the server, which then imports them.
(() => {
  "use strict";
  const ws = window.windsieve;
  const { el } = ws;

  async function filesUnder(entry) {
    if (entry.isFile) return [{ name: entry.fullPath.slice(1), file: await new Promise((ok, fail) => entry.file(ok, fail)) }];
    const reader = entry.createReader();
    const found = [];
    // A reader gives a folder's entries a hundred at a time.
    for (let batch; (batch = await new Promise((ok, fail) => reader.readEntries(ok, fail))).length; ) {
      for (const child of batch) found.push(...(await filesUnder(child)));
    }
    return found;
  }

  async function dropped(transfer) {
    const entries = [...transfer.items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean);
    if (!entries.length) return [...transfer.files].map((file) => ({ name: file.name, file }));
    return (await Promise.all(entries.map(filesUnder))).flat();
  }

  async function send(files, target, name, job) {
    const id = await ws.sendInPieces(files, target, job);
    if (job.cancelled) return ws.toast("Cancelled. Nothing was added.");
    if (target.then) return ws.act(target.then, { upload: id });
    return ws.importUpload(job, { campaign: target.campaign, name, who: localStorage.getItem("windsieve-reviewer") });
  }

  ws.hydrate("upload", (node, target) => {
    const zone = node.closest(".dropzone");
    let job = null;
    const bar = el("progress", { "aria-label": "Progress" });
    const words = el("span");
    const cancel = el("button", { className: "button", type: "button" }, "Cancel");
    const progress = el("div", { className: "progress", hidden: true }, bar, words, cancel);
    cancel.onclick = () => {
      job.cancelled = true;
      job.request?.abort();
      if (job.address) ws.request("DELETE", job.address).catch(() => {});
    };

    const unfinished = el("p", { className: "hint", hidden: !ws.partlySent(target) }, "Some files were only partly sent. Choose the same ones again, and they carry on.");
    const take = (finding) => run(async () => send(await finding, target, zone.querySelector("[name=name]")?.value, job));

    function show(text, value, max) {
      words.textContent = text;
      if (value === undefined) bar.removeAttribute("value");
      else Object.assign(bar, { max: max || 1, value });
    }

    async function run(work, address) {
      if (job) return;
      job = { say: (text) => (words.textContent = text), show, address, page: location.href, beyondCancelling: () => (cancel.disabled = true) };
      cancel.disabled = false;
      progress.hidden = false;
      unfinished.hidden = true;
      ws.toasts.replaceChildren();
      try {
        await work();
      } catch (error) {
        ws.toast(error.message, !job.cancelled);
      }
      job = null;
      progress.hidden = true;
    }

    function chooser(text, kind, options) {
      const input = el("input", { type: "file", multiple: true, hidden: true, ...options });
      input.onchange = () => {
        take([...input.files].map((file) => ({ name: file.webkitRelativePath || file.name, file })));
        input.value = "";
      };
      return [el("button", { className: `button ${kind}`, type: "button", onclick: () => input.click() }, text), input];
    }

    const folder = target.folders ? chooser("Choose a folder", "", { webkitdirectory: true }) : [];
    node.replaceChildren(el("div", { className: "toolbar" }, ...chooser("Choose files", "primary", {}), ...folder), unfinished, progress);
    zone.take = take;
    const begun = !target.then && ws.interruptedImport();
    if (begun) run(() => ws.importUpload(job, begun.wanted), begun.address);
  });

  // A drop anywhere on the page counts; otherwise the browser would leave the page to show the file.
  for (const kind of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      const zone = document.querySelector(".dropzone");
      zone?.classList.toggle("over", kind === "dragover");
      if (kind === "drop") zone?.take(dropped(event.dataTransfer));
    });
  }
})();
