// Figures are made for a light desk screen, and restyled here for a dark one or a projector.
(() => {
  const app = window.rushHour;
  const HEX = /^#[0-9a-f]{6}([0-9a-f]{2})?$/;
  const DARK_CARD = "#18222d";
  const DATA = new Set(["x", "y", "z", "text", "customdata"]);
  const LARGER = { size: 1.4, line: 1.9, margin: 1.35 };

  /**
   * The same hue with its lightness reversed, so that what stood out on white stands out on the dark card.
   * @param {string} colour
   */
  function onDark(colour) {
    if (colour.startsWith("#ffffff")) return DARK_CARD + colour.slice(7);
    const channels = [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255);
    const before = (Math.min(...channels) + Math.max(...channels)) / 2;
    const after = 0.96 - 0.82 * before;
    // At one saturation, the channels spread in proportion to the lightness's distance from black or white.
    const spread = (0.85 * Math.min(after, 1 - after)) / (Math.min(before, 1 - before) || 1);
    const digits = channels.map((each) => Math.round(255 * (after + spread * (each - before))).toString(16));
    return `#${digits.map((each) => each.padStart(2, "0")).join("")}${colour.slice(7)}`;
  }

  /** @type {(size: number, key: string, parent: string) => number} */
  function enlarged(size, key, parent) {
    if (parent === "margin") return Math.round(LARGER.margin * size);
    const factor = key === "size" ? LARGER.size : key === "width" && parent === "line" ? LARGER.line : 0;
    return factor ? Math.round(10 * factor * size) / 10 : size;
  }

  app.restyled = (figure) => {
    const { dark, presenting } = app.look();
    /** @type {(node: unknown, key: string, parent: string) => unknown} */
    function walk(node, key, parent) {
      if (DATA.has(key)) return node;
      if (typeof node === "string") return dark && /color(scale)?$/.test(key) && HEX.test(node) ? onDark(node) : node;
      if (typeof node === "number") return presenting ? enlarged(node, key, parent) : node;
      if (Array.isArray(node)) return node.map((value) => walk(value, key, parent));
      if (!node || typeof node !== "object") return node;
      return Object.fromEntries(Object.entries(node).map(([name, value]) => [name, walk(value, name, key)]));
    }
    return dark || presenting ? /** @type {Figure} */ (walk(figure, "", "")) : figure;
  };
})();
