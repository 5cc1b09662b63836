// The server does not know how large a chart will be. This fits its labels to the room that it has.
(() => {
  const NARROW_PX = 480;
  // The width of a letter in a wide typeface, as a share of its size.
  const LETTER = 0.58;
  const ABOVE = { orientation: "h", x: 0, xanchor: "left", y: 1, yanchor: "bottom" };

  /**
   * Breaks a title at its middle if it is longer than its axis.
   * @param {Axis | undefined} axis
   * @param {number} room
   */
  function withTitle(axis, room) {
    const { text = "", font } = axis?.title ?? {};
    if (text.length * LETTER * (font?.size ?? 12) <= room) return axis;
    const spaces = [...text.matchAll(/ /g)].map(({ index }) => index);
    const [middle] = spaces.sort((a, b) => Math.abs(2 * a - text.length) - Math.abs(2 * b - text.length));
    if (!middle) return axis;
    return { ...axis, title: { ...axis?.title, text: `${text.slice(0, middle)}<br>${text.slice(middle + 1)}` } };
  }

  /**
   * @param {Axis | undefined} axis
   * @param {number} letters how many fit along it
   * @returns {Axis | undefined}
   */
  function withFewerTicks(axis, letters) {
    const { tickvals = [], ticktext = [], type } = axis ?? {};
    const needed = ticktext.length * (1 + Math.max(...ticktext.map((text) => String(text).length)));
    if (type === "category" || ticktext.length < 3 || needed <= letters) return axis;
    /** @type {<T>(list: T[]) => T[]} */
    const thinned = (list) => Array.from(list).filter((_, index) => index % 2 === 0);
    return withFewerTicks({ ...axis, tickvals: thinned(tickvals), ticktext: thinned(ticktext) }, letters);
  }

  window.rushHour.fitted = (layout, { width, height }) => {
    const letter = (layout.font?.size ?? 12) * 0.55;
    const plain = width - (width < NARROW_PX ? 70 : 170);
    // An annotation's name is its share of the width for each letter.
    const annotations = layout.annotations?.filter(({ name }) => !(Number(name) * plain < letter));
    const crowded = (layout.meta?.corner ?? 1) * plain < 0.9 * letter;
    const placed = crowded ? { ...layout.legend, ...ABOVE } : layout.legend;
    const above = placed?.orientation === "h";
    // Left of 0, a legend may use the margin too.
    const squeezed = { x: -0.12, xanchor: "left", font: { size: 10 }, maxheight: 0.5, traceorder: "normal" };
    // Its paper would hide half of a label at the top of the axis.
    const legend = above ? { ...placed, bgcolor: "transparent", ...(width < NARROW_PX && squeezed) } : placed;
    const xaxis = withTitle(withFewerTicks(layout.xaxis, plain / letter), width - 60);
    const yaxis = withTitle(layout.yaxis, height - 40);
    return { ...layout, annotations, legend, xaxis, yaxis, width, height };
  };
})();
