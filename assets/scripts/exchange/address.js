// Keeps the scenario in the address bar, and opens the one found there after Back, Forward or a pasted link.
(() => {
  const app = window.rushHour;
  // Safari refuses more than about three changes of address a second.
  const PAUSE_MS = 350;

  /** @type {symbol | undefined | null} */
  let lastGesture = null;
  /** @type {string | null} */
  let deferred = null;
  /** @type {Timer} */
  let timer;
  let dragging = false;

  /**
   * @param {string} link
   * @param {"pushState" | "replaceState"} method
   */
  function write(link, method) {
    try {
      history[method](null, "", link || location.pathname + location.search);
    } catch {
      deferred = link;
    }
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = undefined;
      catchUp();
    }, PAUSE_MS);
  }

  function catchUp() {
    const link = deferred;
    deferred = null;
    if (link !== null) write(link, "replaceState");
  }

  app.showLink = (link, gesture, inPlace) => {
    if (link === (deferred ?? location.hash)) return;
    if (gesture === lastGesture && timer && dragging) {
      deferred = link;
      return;
    }
    catchUp();
    write(link, inPlace || gesture === lastGesture ? "replaceState" : "pushState");
    lastGesture = gesture;
  };

  addEventListener("pointerdown", () => (dragging = true), true);
  addEventListener("keydown", (event) => (dragging = event.repeat), true);
  for (const end of ["pointerup", "pointercancel", "keyup"]) {
    addEventListener(
      end,
      () => {
        dragging = false;
        catchUp();
      },
      true,
    );
  }

  addEventListener("hashchange", () => {
    deferred = lastGesture = null;
    app.send({ do: "link", value: location.hash });
  });
})();
