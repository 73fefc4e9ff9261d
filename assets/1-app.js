// The address, the page's state, and actions.
(() => {
  "use strict";
  const ws = window.windsieve;
  const same = (a, b) => Object.keys({ ...a, ...b }).every((key) => a[key] === b[key]);
  const page = () => document.querySelector(".page");
  let scroll = 0;
  let saving = Promise.resolve();
  let unsaved = null;
  let revision = 0;
  ws.state = { view: {}, pins: [] };

  // No page is asked for until meeting.mjs can say whether its names are to be neutral.
  const meeting = new Promise((resolve) => (ws.meetingReady = resolve));

  async function draw() {
    ws.leaving = true; // the address is now the next page's, so this one must leave it alone
    document.body.classList.add("navigating");
    await meeting;
    await Promise.all([ws.resuming, saving]); // after Back or a reload, the last move may still be on its way
    history.replaceState(null, "", ws.inMeeting(location.href));
    dash_clientside.set_props("route", { data: { address: location.pathname + location.search, at: performance.now() } });
  }

  ws.go = async (address) => {
    await saving; // or the next page would open with the settings from before the last move
    if (rewriting) rewrite();
    const stays = !address || address === location.pathname + location.search;
    scroll = stays ? document.querySelector(".main")?.scrollTop : 0;
    if (!stays) history.pushState(null, "", ws.inMeeting(address));
    // Saved settings are asked for afresh, or a colleague's change since would turn them into a trial.
    const { trial, unsaved: failed } = ws.state;
    if (!trial && !failed && new URLSearchParams(location.search).get("settings") === encodedSettings()) {
      history.replaceState(null, "", ws.address({ settings: null }));
    }
    draw();
  };

  /** An address with some parts changed; an empty value takes a part out. */
  ws.address = (changes, from = location.href) => {
    const url = new URL(from, location.href);
    for (const [key, value] of Object.entries(changes)) {
      if (value || value === 0) url.searchParams.set(key, value === true ? 1 : value);
      else url.searchParams.delete(key);
    }
    return url.pathname + url.search;
  };

  function encodedSettings() {
    const { settings, defaults, agreed } = ws.state;
    // The server knows a saved rule's name, so the address bar need not show it.
    const implied = (key) => (/^rule_\d+\.name$/.test(key) ? agreed : defaults)[key];
    return settings && JSON.stringify(Object.fromEntries(Object.entries(settings).filter(([key, value]) => value !== implied(key))));
  }

  ws.here = (from) => {
    const { view, period } = ws.state;
    return ws.address({ ...view, from: period?.[0], to: period?.[1], settings: encodedSettings() }, from);
  };

  let rewriting = null;
  function rewrite() {
    clearTimeout(rewriting);
    rewriting = null;
    if (ws.state.inAddress && !ws.leaving) history.replaceState(null, "", ws.here());
  }

  const announce = () => document.dispatchEvent(new Event("windsieve:view"));

  function reflect() {
    // The address waits until the sliders rest: rewriting it holds up the figures, and browsers limit how often.
    clearTimeout(rewriting);
    rewriting = ws.state.inAddress && ws.here() !== location.pathname + location.search ? setTimeout(rewrite, 200) : null;
    announce();
    const { settings, agreed, period, trial, view } = ws.state;
    const differs = Boolean(trial && settings && !same(settings, agreed));
    page().classList.toggle("trying", differs || Boolean(trial && !ws.state.alwaysTrial));
    page().classList.toggle("zoomed", Boolean(period));
    const owner = ws.state.campaignWide ? "campaign" : "device";
    for (const link of document.querySelectorAll("a[data-follow]")) {
      const carried = { height: view.height, from: period?.[0], to: period?.[1], settings: differs && link.dataset.follow === owner && encodedSettings() };
      link.href = ws.address(carried, link.href);
    }
  }

  ws.remember = (key, value) => {
    if (!ws.leaving) history.replaceState(null, "", ws.address({ [key]: value }));
    announce();
  };

  ws.hydrate("boot", () => setTimeout(draw));
  ws.hydrate("page", (node, state) => {
    // Thresholds from a link, a scenario or a meeting are tried out; only ordinary work is saved as it goes.
    state.trial = state.alwaysTrial || Boolean(state.settings && !same(state.settings, state.agreed));
    state.seen = state.agreed;
    ws.state = state;
    ws.leaving = false;
    document.title = `${state.title} · Windsieve`;
    document.body.classList.remove("navigating");
    document.documentElement.classList.toggle("presenting", Boolean(state.view.present));
    requestAnimationFrame(() => node.querySelector(".main")?.scrollTo(0, scroll));
    reflect();
    rewrite();
    document.dispatchEvent(new Event("windsieve:page"));
  });

  addEventListener("popstate", () => {
    scroll = 0;
    draw();
  });

  ws.send = async (name, fields = {}, { view, settings } = ws.state, more = {}) =>
    (await ws.request("POST", `/api/actions/${name}`, { view, settings, fields, who: localStorage.getItem("windsieve-reviewer") }, more)).json();

  /** If `question` finds one in the answer, the page stays as it is and the question is returned. */
  ws.act = async (name, fields, question = () => null) => {
    document.body.classList.add("navigating");
    try {
      const done = await ws.send(name, fields);
      if (question(done)) {
        document.body.classList.remove("navigating");
        return question(done);
      }
      ws.toasts.replaceChildren();
      ws.toast(done.message);
      await ws.go(done.go);
    } catch (error) {
      document.body.classList.remove("navigating");
      ws.toast(error.message, true);
    }
  };

  function showSaveState(text) {
    const label = document.getElementById("save-state");
    if (label) label.textContent = text;
  }

  // A drag is one change in the log, so it is saved when the slider is let go.
  let dragging = false;
  addEventListener("pointerdown", (event) => (dragging = event.target.matches("input[type=range]")), true);
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, () => (dragging = false));

  let saves = 0;

  function save(quietly = false) {
    const state = (unsaved = ws.state);
    if (!quietly) showSaveState("Saving…");
    saves++;
    saving = saving.then(async () => {
      if (unsaved !== state) return; // an earlier turn has already sent the latest
      do await new Promise((resolve) => setTimeout(resolve, 250)); // the figures first
      while (dragging);
      if (unsaved === state) unsaved = null;
      try {
        for (let more = true; more; ) {
          const sent = state.settings;
          const { data } = await ws.send("save_settings", { campaign_wide: state.campaignWide, seen: state.seen }, state);
          more = (await ws.saved(state, sent, data)) && !unsaved;
        }
        state.unsaved = false;
        if (!unsaved) showSaveState("Saved");
      } catch (error) {
        state.unsaved = !state.trial;
        showSaveState("Not saved");
        if (!quietly) ws.toast(error.message, true);
      }
    }).finally(() => saves--);
    return saving;
  }

  Object.assign(ws, { save, showSaveState, isSaving: () => saves > 0, isRewriting: () => Boolean(rewriting || ws.turn.timer), whenSaved: () => saving });

  /** Settings with some changed; null takes a key out, as when a rule is deleted. */
  ws.changed = (settings, changes) => Object.fromEntries(Object.entries({ ...settings, ...changes }).filter(([, value]) => value !== null));

  /** Shows other settings, without saving them. */
  ws.adopt = (state, settings) => {
    const moved = !same(settings, state.settings);
    if (moved) state.settings = settings;
    if (state !== ws.state) return;
    if (moved) ws.follow();
    reflect();
    if (moved) document.dispatchEvent(new Event("windsieve:settings"));
  };

  /** Changes settings. The figures follow, and so does the campaign unless this is a trial. */
  ws.set = (changes) => {
    const settings = ws.changed(ws.state.settings, changes);
    if (same(settings, ws.state.settings)) return;
    ws.adopt(ws.state, settings);
    if (ws.state.trial) showSaveState("Trial");
    else save();
  };

  /** Sets one parameter, and switches its filter on. */
  ws.adjust = (key, value) => {
    const switchKey = `${key.split(".")[0]}.enabled`;
    ws.set({ ...(switchKey in ws.state.settings && { [switchKey]: true }), [key]: value });
  };

  ws.revise = () => {
    ws.state.revision = ++revision;
    ws.follow();
    announce();
  };

  ws.chosen = (selects) => {
    const { view } = ws.state;
    const changed = selects.find(({ id, value }) => String(view[id.choose] ?? (id.choose === "span" ? "whole" : "")) !== (value ?? ""));
    if (!changed) return;
    const [part, value] = [changed.id.choose, changed.value];
    if (part === "height") {
      ws.state.view = { ...view, height: Number(value) };
      ws.follow();
      reflect();
    } else if (part === "span") {
      ws.choosePeriod(value);
    } else if (part === "reference") {
      ws.go(ws.address({ reference: value, height: null }, ws.here()));
    } else {
      const tab = new URLSearchParams(location.search).get("tab");
      const kept = part === "device" && { campaign: view.campaign, span: view.span, present: view.present, neutral: view.neutral };
      const path = part === "campaign" && !ws.state.inAddress ? "/" : location.pathname;
      ws.go(ws.address({ ...kept, [part]: value, tab }, path));
    }
  };

  function setPeriod(period) {
    ws.state.period = period;
    ws.push("period", period);
    reflect();
  }

  ws.zoomed = (change) => {
    const ends = change?.["xaxis.range"] || [change?.["xaxis.range[0]"], change?.["xaxis.range[1]"]];
    if (change?.["xaxis.autorange"]) setPeriod(null);
    else if (ends.every((end) => typeof end === "string")) setPeriod(ends.map((end) => end.slice(0, 16).replace(" ", "T")));
  };

  ws.failed = (failure) => {
    if (!failure) return;
    ws.leaving = false;
    document.body.classList.remove("navigating");
    page()?.classList.add("stale");
    ws.toast(failure.message, true);
  };

  // Dash reports a lost server only to the console, which would leave old figures looking current.
  const plainFetch = window.fetch;
  window.fetch = (address, options) => {
    const answer = plainFetch(address, options);
    if (String(address).includes("_dash-update-component")) {
      const lost = () => ws.failed({ message: ws.NO_ANSWER });
      answer.then((response) => response.ok || lost(), lost);
    }
    return answer;
  };

  ws.commands = {
    trial: () => {
      ws.state.trial = true;
      reflect();
    },
    unzoom: () => setPeriod(null),
    revert: () => {
      ws.state.seen = ws.state.agreed;
      ws.adopt(ws.state, ws.state.agreed);
      ws.state.trial = ws.state.alwaysTrial;
      showSaveState("");
      reflect();
    },
    agree: async () => {
      await save();
      ws.state.trial = ws.state.alwaysTrial || !same(ws.state.settings, ws.state.agreed);
      reflect();
    },
    theme: () => {
      const root = document.documentElement;
      root.dataset.mantineColorScheme = root.dataset.mantineColorScheme === "dark" ? "light" : "dark";
      localStorage.setItem("mantine-color-scheme-value", root.dataset.mantineColorScheme);
    },
  };
  document.documentElement.dataset.mantineColorScheme = localStorage.getItem("mantine-color-scheme-value") || "light";
})();
