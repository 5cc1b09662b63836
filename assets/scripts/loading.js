// Notices that a part of the page did not arrive, says so, and loads the page again. The address keeps the scenario.
// The server writes this script into the page itself, so it can rely on no other.
(() => {
  const MOST_TRIES = 3;
  const CHECK_MS = 500;
  const RETRY_MS = 2000;
  const CHECKS_TO_DOWNLOAD = 60;
  const CHECKS_TO_DRAW = 4;
  let broken = false;

  // A page embedded in another site may be refused any storage, and then does not reload by itself.
  /** @param {number} [count] */
  function tries(count) {
    try {
      if (count !== undefined) sessionStorage.setItem("rush-hour-tries", String(count));
      return Number(sessionStorage.getItem("rush-hour-tries"));
    } catch {
      return MOST_TRIES;
    }
  }

  // A Wi-Fi portal answers any address with a page of its own.
  const serverIsUp = () =>
    fetch("healthz", { cache: "no-store", signal: AbortSignal.timeout(10000) })
      .then(async (response) => (await response.text()) === "OK")
      .catch(() => false);

  window.whenServerIsUp = async () => {
    // At random, so that a whole class does not come back in the same instant.
    do await new Promise((done) => setTimeout(done, RETRY_MS * (0.5 + Math.random())));
    while (!(await serverIsUp()));
  };

  async function recover() {
    const again = tries() < MOST_TRIES;
    const next = again ? "Trying again…" : "Check the connection, and reload the page.";
    // Not the toast, which the rest of the page may still be there to clear.
    const warning = document.getElementById("incomplete") ?? document.body;
    warning.textContent = `Part of Rush Hour did not download. ${next}`;
    if (!again) return;
    await window.whenServerIsUp();
    tries(tries() + 1);
    location.reload();
  }

  /** @param {ErrorEvent} event */
  function note({ target, error, filename }) {
    const file = target instanceof HTMLScriptElement || target instanceof HTMLLinkElement;
    broken ||= file || (error instanceof SyntaxError && filename.startsWith(location.origin));
  }

  // Dash says nothing when its layout is lost or replaced on the way. The sign is that its two requests have ended,
  // and still nothing is drawn.
  const dashHasAsked = () =>
    performance.getEntriesByType("resource").filter(({ name }) => /_dash-(layout|dependencies)$/.test(name)).length > 1;

  /** @param {number} patience the checks that are left */
  function check(patience) {
    if (!broken && document.querySelector("main")) tries(0);
    else if (broken || !patience) recover();
    else setTimeout(check, CHECK_MS, Math.min(patience - 1, dashHasAsked() ? CHECKS_TO_DRAW : Infinity));
  }

  addEventListener("error", note, true);
  addEventListener("load", () => {
    removeEventListener("error", note, true);
    check(CHECKS_TO_DOWNLOAD);
  });
})();
