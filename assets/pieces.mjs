// Files go to the server end to end, in pieces: see server/incoming.py.
// A lost connection is tried again, and files that are chosen again carry on from where they stopped.
const REMEMBERED = "windsieve-unfinished-upload";
const PATIENCE_MS = 120_000;
const STALLED_MS = 60_000;
const KEPT_MS = 6 * 3_600_000;
const SMALLEST_PIECE = 1 << 18;
const NO_ANSWER = [0, 502, 503, 504]; // the last three from a proxy
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const megabytes = (bytes) => (bytes / 2 ** 20).toLocaleString("en", { maximumFractionDigits: bytes < 2 ** 24 ? 1 : 0 });

/** Never rejects: status 0 is no answer. XMLHttpRequest, because fetch reports no progress. */
function exchange(job, method, address, body, onProgress) {
  return new Promise((resolve) => {
    const request = (job.request = new XMLHttpRequest());
    let stalled;
    const stillAlive = () => {
      clearTimeout(stalled);
      stalled = setTimeout(() => request.abort(), STALLED_MS);
    };
    request.open(method, address);
    request.responseType = "json";
    request.setRequestHeader("Content-Type", body instanceof Blob ? "application/octet-stream" : "application/json");
    request.upload.onprogress = (event) => {
      stillAlive();
      onProgress?.(event.loaded);
    };
    request.onloadend = () => {
      clearTimeout(stalled);
      resolve({ status: request.status, answer: request.response ?? {} });
    };
    stillAlive();
    request.send(body);
  });
}

async function untilAnswered(job, ...call) {
  for (let wait = 250, since = null; !job.cancelled; wait = Math.min(2 * wait, 4000)) {
    const result = await exchange(job, ...call);
    if (job.cancelled) break;
    if (!NO_ANSWER.includes(result.status)) return result;
    await job.check?.();
    if (job.givenUp?.()) throw new Error(windsieve.NO_ANSWER);
    since ??= Date.now();
    if (Date.now() - since > PATIENCE_MS) throw new Error(`${windsieve.NO_ANSWER} Choose the same files again to carry on.`);
    job.say("The server does not answer. Trying again…");
    await pause(wait);
  }
  throw new Error("Cancelled. Nothing was added.");
}

function accepted({ status, answer }) {
  if (status !== 200) throw new Error(answer.error || `The server refused the upload (${status}).`);
  return answer;
}

/** The bytes from `start`, and the name of the file that they end in. The browser streams them from disk. */
function piece(files, start, length) {
  const parts = [];
  let at = 0;
  for (const { name, file } of files) {
    const [from, to] = [Math.max(start - at, 0), Math.min(start + length - at, file.size)];
    // Chromium reads a whole file three times as fast as a slice that covers it.
    if (from < to) parts.push({ name, blob: to - from === file.size ? file : file.slice(from, to) });
    at += file.size;
  }
  return { bytes: new Blob(parts.map(({ blob }) => blob)), name: parts.at(-1).name, check: () => checkReadable(parts) };
}

/** The browser gives a file that it cannot read the same error as a server that does not answer. */
async function checkReadable(parts) {
  for (const { name, blob } of parts) {
    await blob.arrayBuffer().catch(() => {
      throw new Error(`${name} could not be read. Is it open elsewhere, or has it changed since it was chosen?`);
    });
  }
}

/** 64 bits of the files' names, sizes and dates. crypto.subtle is missing over plain HTTP. */
function fingerprint(files, target) {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(JSON.stringify([target, files.map(({ name, file }) => [name, file.size, file.lastModified])]))) {
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  }
  return hash.toString(16);
}

/** The unfinished upload to that target, for as long as the server keeps it. */
function remembered(target) {
  const before = JSON.parse(localStorage.getItem(REMEMBERED));
  return before?.target === JSON.stringify(target) && Date.now() - before.at < KEPT_MS ? before : null;
}

async function resumedOrBegun(files, target, job) {
  const mark = fingerprint(files, target);
  const before = remembered(target);
  if (before?.mark === mark) {
    const { answer } = await untilAnswered(job, "GET", `/api/uploads/${before.id}`);
    if (answer.state === "receiving") return { ...answer, id: before.id };
  }
  const listed = files.map(({ name, file }) => ({ name, size: file.size }));
  const begun = accepted(await untilAnswered(job, "POST", "/api/uploads", JSON.stringify({ files: listed })));
  localStorage.setItem(REMEMBERED, JSON.stringify({ mark, id: begun.id, target: JSON.stringify(target), at: Date.now() }));
  return begun;
}

/** Resolves to the upload's id. `job` has `show(text, value, max)` and `say(text)`, and may be cancelled. */
async function sendInPieces(files, target, job, mayBeginAgain = true) {
  job.say(`Listing ${files.length.toLocaleString("en")} ${files.length === 1 ? "file" : "files"}`);
  if (files.length > 100) await pause(20); // for that to be drawn: asking each file's size holds the page up
  const upload = await resumedOrBegun(files, target, job);
  job.address = `/api/uploads/${upload.id}`;
  const forget = () => remembered(target)?.id === upload.id && localStorage.removeItem(REMEMBERED);
  try {
    for (let { received, piece: length } = upload; received < upload.total; ) {
      const { bytes, name, check } = piece(files, received, length);
      job.check = check;
      const show = (sent) => job.show(`Sending ${name}: ${megabytes(received + sent)} of ${megabytes(upload.total)} MB`, received + sent, upload.total);
      show(0);
      const result = await untilAnswered(job, "PATCH", `${job.address}?offset=${received}`, bytes, show);
      if (result.answer.gone && mayBeginAgain) {
        forget(); // the server has restarted
        return sendInPieces(files, target, job, false);
      }
      if (result.status === 413 && length > SMALLEST_PIECE) length /= 2; // a proxy's own limit
      else received = accepted(result).received;
    }
  } catch (error) {
    if (!error.message.startsWith(windsieve.NO_ANSWER)) forget();
    throw error;
  }
  forget();
  return upload.id;
}

windsieve.partlySent = (target) => Boolean(remembered(target));
windsieve.sendInPieces = sendInPieces;
// An import goes on whether or not it is asked about, so cancelling it stops the asking only if nobody answers.
windsieve.askPatiently = async (job, method, address, body) =>
  accepted(await untilAnswered({ say: job.say, givenUp: () => job.cancelled }, method, address, body && JSON.stringify(body)));
