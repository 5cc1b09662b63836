// Sends the user's edits to the server, one request at a time.
//
// Edits wait their turn, and a newer value for a field replaces the one still waiting. So a dragged slider is answered
// as often as the server can manage, and no more.
(() => {
  const app = window.rushHour;
  /** @type {RequestRules} */
  const RULES = JSON.parse(app.find("#request-rules", HTMLScriptElement).text);
  const MISSED_MS = 500;
  /** @type {Set<string | undefined>} */
  const LOG_PAGES = new Set(["data", "plan"]);

  /** @typedef {{ edit: Edit, gesture: symbol }} Queued */
  /** @type {Queued[]} */
  let waiting = [];
  /** @type {Queued[]} */
  let sent = [];
  /** @type {{ workspace: Workspace | null, shown: Reply["shown"], stem: string }} */
  let last = { workspace: null, shown: {}, stem: "scenario" };
  // When the server is busy, a drag or a search rests between requests. Anything new is sent at once.
  /** @type {{ gesture: symbol, timer: Timer } | null} */
  let resting = null;
  // A delay in the style sheet would start an animation, and so cost a frame, at every request.
  /** @type {Timer} */
  let missed;
  let linksOpened = 0;
  /** @type {Set<() => void>} */
  const listeners = new Set();

  /** @param {Edit} edit */
  const target = (edit) => (["set", "act", "option"].includes(edit.do) ? JSON.stringify([edit.name, edit.path]) : null);

  app.send = (edit, gesture = Symbol()) => {
    if (edit.do === "read") return app.readAgain(edit);
    const entry = { edit: { revision: last.workspace?.revision ?? 0, ...edit }, gesture };
    /** @param {Queued} old */
    const replaced = (old) =>
      target(old.edit) === target(edit) &&
      (old.gesture === gesture || (edit.do === "option" && old === waiting.at(-1)));
    if (target(edit)) waiting = waiting.filter((old) => !replaced(old));
    waiting.push(entry);
    if (edit.do === "link") linksOpened++;
    document.body.dataset.busy = "";
    missed ??= setTimeout(() => (document.body.dataset.slow = ""), MISSED_MS);
    flush();
  };

  app.isPending = (edit) => [...sent, ...waiting].some((entry) => target(entry.edit) === target(edit));
  app.fileStem = () => last.stem;

  app.onAnswer = (listener) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };

  function flush() {
    if (sent.length) return;
    if (!waiting.length) {
      delete document.body.dataset.busy;
      delete document.body.dataset.slow;
      clearTimeout(missed);
      missed = undefined;
      return;
    }
    if (waiting.every(({ gesture }) => gesture === resting?.gesture)) return;
    // A request holds one gesture, so that each has an answer of its own to go back to.
    const end = waiting.findIndex(
      ({ edit, gesture }, place) => !RULES.LIGHT.includes(edit.do) || waiting[place + 1]?.gesture !== gesture,
    );
    sent = waiting.splice(0, Math.min(end + 1, RULES.MOST_EDITS));
    const moves = app.isMove(sent[0].edit);
    const workspace = moves ? app.rewound(sent[0].edit, last.workspace) : last.workspace;
    /** @type {Edit[]} */
    const edits = moves ? [{ do: "continue" }] : sent.map((each) => each.edit);
    const linked = edits.flatMap((edit) => (edit.do === "link" ? (edit.value?.match(/page=(\w+)/)?.[1] ?? []) : []));
    const log = [workspace?.options.page, ...linked].some((page) => LOG_PAGES.has(page)) ? app.log : undefined;
    const address = app.chosenAddress ?? location.href.split("#")[0].slice(0, 2000);
    const body = JSON.stringify({ workspace, shown: last.shown, address, edits, log });
    if (body.length > RULES.MOST_CHARACTERS) return finish("That is too large to send. Your work is as it was.");
    const began = performance.now();
    app.exchange(body).then((answer) => ("failure" in answer ? fail(answer) : receive(answer, began)));
  }

  /**
   * @param {symbol} gesture
   * @param {number} taken
   */
  function rest(gesture, taken) {
    const resume = () => {
      resting = null;
      flush();
    };
    clearTimeout(resting?.timer);
    resting = { gesture, timer: setTimeout(resume, Math.min(RULES.REST_FACTOR * taken, RULES.LONGEST_REST_MS)) };
    app.toast("The server is busy, so the charts follow more slowly.");
  }

  // Waiting for a frame lets the charts be painted, so a fast server cannot bury a slow phone.
  /** @param {() => void} next */
  const atNextFrame = (next) => (document.hidden ? setTimeout(next) : requestAnimationFrame(next));

  /** @param {string} [failure] */
  function finish(failure) {
    sent = [];
    if (failure) app.toast(failure, { lasting: true });
    atNextFrame(() => {
      for (const listener of listeners) listener();
      flush();
    });
  }

  /** @param {Failure} outcome */
  function fail({ failure, unanswered }) {
    // A first link that cannot be opened gives way to the first example. One that only went unanswered keeps its place.
    if (!last.workspace && sent[0].edit.value && !unanswered)
      waiting.unshift({ edit: { do: "link", value: "" }, gesture: Symbol() });
    finish(!last.workspace && unanswered ? "The server did not answer. Reload the page to try again." : failure);
  }

  /**
   * @param {Answer} answer
   * @param {number} began
   */
  function receive({ reply, regions, busy }, began) {
    const [was, now] = [last.workspace?.options, reply.workspace.options];
    /** @param {string[]} names */
    const changed = (...names) => was && names.some((name) => was[name] !== now[name]);
    if (changed("page", "lesson", "step", "exercise")) {
      // The link that was followed is gone, so the keyboard and the page both start again at the top.
      app.find("main", HTMLElement).focus({ preventScroll: true });
      for (const pane of [window, ...document.querySelectorAll("aside, #controls")]) pane.scrollTo(0, 0);
    }
    last = reply;
    app.clearLastingToast();
    document.title = reply.title;
    const { edit, gesture } = sent[sent.length - 1];
    app.remember(reply.workspace, edit, gesture);
    // Back leaves an exercise, and does not take back its answers one by one.
    const inPlace = edit.do === "link" || (now.page === "practice" && !changed("page", "exercise", "view", "seed"));
    // A link that is waiting, or is opened in the meantime, has already moved the address bar on.
    const before = linksOpened;
    const showLink = () => linksOpened === before && app.showLink(reply.link, gesture, inPlace);
    // A change of address is a navigation to the browser, whose work would hold up the charts. It follows their paint.
    if (!waiting.some((entry) => entry.edit.do === "link")) atNextFrame(() => atNextFrame(showLink));
    if (reply.download) app.download(reply.download);
    if (reply.share) app.showShare(reply.share);
    const focus = reply.focus ?? edit.focus;
    if (focus) setTimeout(() => document.getElementById(focus)?.focus({ preventScroll: !reply.focus }), 50);
    if (reply.unfinished && !waiting.length) waiting.push({ edit: { do: "continue" }, gesture });
    const taken = performance.now() - began;
    if (busy && taken > RULES.SLOW_MS) rest(gesture, taken);
    finish();
    app.showRegions(regions);
  }

  const start = () => app.send({ do: "link", value: location.hash });

  window.dash_clientside = { ...window.dash_clientside, rushHour: { start } };
})();
