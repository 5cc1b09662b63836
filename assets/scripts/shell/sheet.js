// Beside a slide there is room for the sliders of only one card, and a row of chips picks it.
(() => {
  const app = window.rushHour;
  const root = document.documentElement;
  const STRIP = -1;

  // The place of the card that the user chose.
  /** @type {number | null} */
  let chosen = null;
  let drawn = "";
  let model = "";

  /** @returns {HTMLElement[]} */
  const cards = () =>
    [...document.querySelectorAll("#controls .period[role=group]")]
      .filter((card) => card instanceof HTMLElement)
      .filter((card) => card.querySelector(".sliding, .period-head"));

  /** @param {number} place */
  function choose(place) {
    // In a presentation the strip stands above the chart, and the sliders stay.
    const strip = place === STRIP && (root.matches(".phone") || !root.matches(".with-strip"));
    root.classList.toggle("with-strip", strip || (place !== STRIP && root.matches(".with-strip:not(.phone)")));
    if (place !== STRIP) {
      chosen = place;
      /** @type {HTMLElement | null | undefined} */
      const folded = cards()[place]?.querySelector(".period-head > [aria-expanded=false]");
      folded?.click();
    }
    if (root.dataset.unfolded === "controls" && place !== STRIP) cards()[place].scrollIntoView({ block: "start" });
    else delete root.dataset.unfolded;
    app.unfold(root.dataset.unfolded);
  }

  /**
   * @param {HTMLElement} row
   * @param {[place: number, name: string, colour: string][]} entries
   */
  function drawChips(row, entries) {
    const chips = entries.map(([place, name, colour]) => {
      const chip = Object.assign(document.createElement("button"), { textContent: name, onclick: () => choose(place) });
      chip.dataset.place = String(place);
      chip.classList.toggle("coloured", Boolean(colour));
      chip.style.setProperty("--period", colour || null);
      return chip;
    });
    row.replaceChildren(...chips);
    if (row.scrollWidth <= row.clientWidth && row.scrollHeight <= row.clientHeight) return;
    // Too many, or too long: a menu takes the place of the cards' chips.
    const menu = Object.assign(document.createElement("select"), { ariaLabel: "Sliders of" });
    for (const [place, name] of entries) if (place !== STRIP) menu.add(new Option(name, String(place)));
    menu.onchange = () => choose(Number(menu.value));
    menu.onfocus = () => root.matches(".phone.with-strip") && choose(Number(menu.value));
    row.replaceChildren(menu, ...chips.filter((chip) => chip.dataset.place === String(STRIP)));
  }

  app.arrangeSheet = () => {
    const strip = document.querySelector("#summary [data-strip]");
    const [every, row, sheet] = [cards(), app.find("#chips", HTMLElement), app.find("#controls", HTMLElement)];
    const kind = document.querySelector("#model option:checked")?.textContent ?? "";
    if (kind !== model) [model, chosen] = [kind, null];
    const withArrivals = every.findIndex((card) => card.querySelector("[id*=arrival]"));
    const place = Math.min(chosen ?? Math.max(withArrivals, 0), every.length - 1);
    for (const [each, card] of every.entries()) card.toggleAttribute("data-chosen", each === place);
    if (!strip) root.classList.remove("with-strip");

    /** @type {Parameters<typeof drawChips>[1]} */
    const entries = every.map((card, each) => [each, card.ariaLabel ?? "", card.style.getPropertyValue("--period")]);
    if (strip) entries.push([STRIP, root.matches(".phone") ? "Cycle" : "Show the cycle", ""]);
    // Measuring costs a layout, so it waits for a change that could alter the answer.
    const fields = sheet.querySelectorAll(".field").length;
    const room = [innerWidth, innerHeight, root.dataset.unfolded, document.querySelector(".reveal")?.textContent];
    const state = JSON.stringify([entries, fields, room]);
    if (state !== drawn) {
      drawn = state;
      root.classList.toggle("no-sliders", !every.length);
      root.classList.toggle("one-card", root.matches(".phone") && every.length > 0);
      if (every.length && sheet.scrollHeight > sheet.clientHeight + 1) root.classList.add("one-card");
      const focused = row.querySelector(":focus");
      drawChips(row, root.matches(".one-card") ? entries : entries.slice(every.length));
      // The same chip keeps the focus: in the menu, it would put the strip away.
      const same = `[data-place="${focused?.getAttribute("data-place")}"]`;
      const kept = focused && (row.querySelector(same) ?? row.firstElementChild);
      if (kept instanceof HTMLElement) kept.focus();
    }
    for (const chip of row.children) {
      const own = Number(chip.getAttribute("data-place"));
      const on = own === STRIP ? root.matches(".with-strip") : own === place && !root.matches(".phone.with-strip");
      if (chip instanceof HTMLSelectElement) chip.value = String(place);
      else chip.ariaPressed = String(on);
    }
  };

  addEventListener("resize", () => app.arrange());
  // The card last used among all the controls is the one that stays when they are folded.
  addEventListener("input", ({ target }) => {
    const place = cards().findIndex((card) => target instanceof Node && card.contains(target));
    if (place >= 0) chosen = place;
  });
})();
