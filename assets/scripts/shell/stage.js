// On a phone and in a presentation the results are slides, shown one at a time. The others take no room, and so are
// not drawn. `styles/stage.css` does the laying out.
(() => {
  const app = window.rushHour;
  const root = document.documentElement;
  const small = matchMedia("(max-width: 860px), (max-height: 500px)");
  const SWIPE_PX = 48;
  // Classes of the root that say what the page holds. With `:has()` on anything that holds a chart, the browser would
  // work out styles all over the page for each label that Plotly measures.
  const HOLDS = {
    answered: ".reveal",
    "has-boxes": "#view > .lead .boxes",
    "has-diagram": "#summary .diagram",
    "has-meters": ".meters",
    "has-stale-plan": ".plan-progress.stale",
    "has-summary": "#summary :is(.tiles, .remedies, .alarm:only-child), .lesson",
    "has-task": ".sketch, .limits",
    "has-tiles": "#summary .tiles",
    "has-words": "#view > .lead > *",
    "no-controls": "header:has(a) + aside > #controls:empty",
  };

  /** @param {string} selector */
  const all = (selector) => [...document.querySelectorAll(selector)].filter((each) => each instanceof HTMLElement);

  /** The first chart, the view's own words, its other charts and tables, and last the summary's picture. */
  function slides() {
    const cards = all("#view > :is(.charts, .after) > :not(.tools)");
    const own = all("#view > .lead .slides > .card");
    const parts = own.length ? own : all("#view > .lead:not(:empty)");
    // A projector has room to keep one sentence, or the live queue itself, above every slide.
    const kept =
      !small.matches && parts.length + cards.length > 1 ? ".lead:has(> .finding:only-child), .floor" : ":not(*)";
    const words = parts.filter((part) => !part.matches(kept));
    const first = cards.splice(0, cards[0]?.dataset.chart && !own.length ? 1 : 0);
    // It is the same under every view, so only a page's first view has it.
    const picture = all(".views [data-turn='-1']").length ? [] : all("#summary > .charts > :not([data-strip])");
    return [...first, ...words, ...cards, ...picture, ...all(".formulas")];
  }

  // A slide is remembered by name, so that it returns after an overload or a search has taken it away for a while.
  /** @type {(slide: HTMLElement, place: number) => string} */
  const nameOf = (slide, place) =>
    slide.dataset.chart ?? (slide.matches(".lead, .formulas") ? slide.className : `${place}`);
  let wanted = "";
  let subject = "";
  // Going back from a first slide leads to the last one of the view before.
  const LAST = "last";
  let backwards = false;

  function arrange() {
    const staged = (small.matches || app.look().presenting) && Boolean(document.querySelector("#controls > *"));
    root.classList.toggle("phone", small.matches);
    root.classList.toggle("staged", staged);
    for (const [name, part] of Object.entries(HOLDS))
      root.classList.toggle(name, Boolean(document.querySelector(part)));
    for (const grid of all(".charts")) grid.toggleAttribute("data-thirds", grid.matches(":has(> .third)"));
    const now = all("#navigation [aria-current], #tabs :is([aria-selected=true], [aria-current]), .lesson h2")
      .map((each) => each.textContent)
      .join();
    if (now !== subject) [subject, wanted] = [now, backwards ? LAST : ""];
    for (const card of all("#summary > .charts > *")) card.toggleAttribute("data-strip", card.matches(".builder"));
    if (!staged) return;
    const hasOptions = all("#view .tools > *, #method > button").length > 0;
    app.find("[data-detail=options]", HTMLElement).hidden = !hasOptions;
    if (!hasOptions && root.dataset.unfolded === "options") return app.unfold();
    const every = slides();
    root.classList.toggle("no-slides", !every.length);
    const shown = every.find((slide, place) => nameOf(slide, place) === wanted) ?? every.at(wanted === LAST ? -1 : 0);
    for (const slide of new Set([...every, ...all("main [data-slide]")])) {
      const state = slide === shown ? "shown" : every.includes(slide) ? "hidden" : undefined;
      if (!state) delete slide.dataset.slide;
      else if (slide.dataset.slide !== state) slide.dataset.slide = state;
    }
    // What scrolls must be within the keyboard's reach.
    if (shown && !shown.dataset.chart) shown.tabIndex = 0;
    drawDots(shown ? every.indexOf(shown) : 0, every.length);
    // Last, since it measures the room that the slide leaves.
    app.arrangeSheet();
  }

  /**
   * @param {number} place
   * @param {number} count
   */
  function drawDots(place, count) {
    const [dots, label] = [app.find("#dots", HTMLElement), `Card ${place + 1} of ${count}`];
    for (const button of all("[data-command=turn]")) {
      const step = Number(button.dataset.detail);
      button.ariaDisabled = String((place + step < 0 || place + step >= count) && !beyond(step));
    }
    if (dots.ariaLabel === label) return;
    dots.ariaLabel = label;
    const dot = (/** @type {number} */ each) =>
      Object.assign(document.createElement("i"), { className: each === place ? "on" : "" });
    dots.replaceChildren(...Array.from({ length: count }, (_, each) => dot(each)));
  }

  /** What leads on from the last slide or back from the first: another view, or another part of a lesson. */
  const beyond = (/** @type {number} */ step) => all(`[data-turn="${step}"]`)[0];

  /** @param {number} step */
  function turn(step) {
    const every = root.classList.contains("staged") ? slides() : [];
    const next = every[every.findIndex((slide) => slide.dataset.slide === "shown") + step];
    if (next) app.showSlide(next);
    else beyond(step)?.click();
    backwards = !next && step < 0;
  }

  app.arrange = arrange;
  app.showSlide = (slide) => {
    wanted = nameOf(slide, slides().indexOf(slide));
    arrange();
  };
  Object.assign(app.commands, {
    turn: (/** @type {HTMLElement} */ button) => turn(Number(button.dataset.detail)),
    unfold(/** @type {HTMLElement} */ button) {
      const part = button.dataset.detail;
      app.unfold(root.dataset.unfolded === part ? undefined : part);
    },
  });

  // There is room for only one of the summary, the view's options and all the controls.
  app.unfold = (part) => {
    if (part) root.dataset.unfolded = part;
    else delete root.dataset.unfolded;
    for (const button of all("[data-command=unfold]")) button.ariaExpanded = String(button.dataset.detail === part);
    arrange();
  };

  small.addEventListener("change", arrange);
  root.classList.toggle("phone", small.matches);

  addEventListener("click", ({ target }) => {
    // Plotly ends a swipe with a click of its own.
    if (target instanceof Element && !target.closest("#pager, .plot")) backwards = false;
    if (target instanceof Element && target.closest("#method > button")) wanted = "formulas";
  });

  // A presenter's clicker sends these keys. They must not move the slider that was dragged last.
  addEventListener("keydown", (event) => {
    const step = { PageDown: 1, PageUp: -1 }[event.key];
    const inField = event.target instanceof Element && event.target.closest(".field");
    const ours = app.look().presenting ? root.matches(".staged") : document.querySelector(".lesson") && !inField;
    if (!step || !ours || event.ctrlKey || event.metaKey || document.querySelector("dialog[open]")) return;
    event.preventDefault();
    turn(step);
  });

  /** @type {Touch | null} */
  let start = null;
  addEventListener(
    "touchstart",
    ({ target, touches }) => {
      const free =
        target instanceof Element && target.closest("[data-slide]") && !target.closest("input, .builder, .prose");
      start = free && touches.length === 1 && visualViewport?.scale === 1 ? touches[0] : null;
    },
    { capture: true, passive: true },
  );
  addEventListener(
    "touchend",
    ({ changedTouches: [end] }) => {
      if (!start || !root.matches(".staged")) return;
      const [across, down] = [end.clientX - start.clientX, end.clientY - start.clientY];
      if (Math.abs(across) > Math.max(SWIPE_PX, 2 * Math.abs(down))) turn(-Math.sign(across));
    },
    { capture: true, passive: true },
  );
})();
