// A figure in words, for those who cannot see it.
(() => {
  const MOST_TRACES = 6;
  const MOST_BARS = 8;
  // A curve is accurate to about this share of its peak.
  const NOISE = 1e-12;
  /** @type {Record<string, string>} */
  const ESCAPED = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };

  /**
   * To three figures, though never dropping a digit before the point.
   * @param {number} value
   */
  function figures(value) {
    const size = Math.abs(value);
    if (size >= 100 && size < 1e7) return value.toFixed(0);
    return value ? value.toPrecision(3).replace(/e\+?/, " × 10 to the power ") : "0";
  }

  /** @param {number | string | null} place */
  const shown = (place) => (typeof place === "number" && !Number.isInteger(place) ? figures(place) : place);

  /**
   * Where the largest value first stands. A gap is `null`.
   * @param {number[]} values
   */
  const peak = (values) =>
    values.reduce((top, value, at) => ((value ?? -Infinity) > (values[top] ?? -Infinity) ? at : top), 0);

  /** @param {Trace} trace */
  function map({ name, x = [], y = [], z = [], customdata: rows = z }) {
    const tops = rows.map((cells) => cells[peak(cells)]);
    const row = peak(tops);
    if (!Number.isFinite(tops[row])) return "";
    const place = `row ${shown(y[row])}, column ${shown(x[peak(rows[row])])}`;
    return `${name ? `${name}: the` : "The"} largest value is ${figures(tops[row])}, in ${place}.`;
  }

  /** @param {Trace} trace */
  function series({ type, name, meta, x = [], y = [], text = [] }) {
    const [whose, values] = [meta || name, /** @type {number[]} */ (y)];
    const known = [...values.keys()].filter((at) => Number.isFinite(values[at]));
    if (!whose || !known.length) return "";
    if (type === "bar" && known.length <= MOST_BARS)
      return `${whose}: ${known.map((at) => `${x[at]} ${text[at] ?? figures(values[at])}`).join(", ")}.`;
    const highest = peak(values);
    const [first, top, last] = [known[0], highest, known[known.length - 1]].map(
      (at) => `${figures(Math.abs(values[at]) < NOISE * values[highest] ? 0 : values[at])} at ${shown(x[at])}`,
    );
    return `${whose}: from ${first} to ${last}${top === first || top === last ? "" : `, with a peak of ${top}`}.`;
  }

  window.rushHour.described = (title, { data, layout }) => {
    const [up, across] = [layout.yaxis?.title?.text, layout.xaxis?.title?.text];
    /** @type {string[]} */
    const parts = [];
    for (const trace of data) {
      const words = parts.length > MOST_TRACES ? "" : (trace.type === "heatmap" ? map : series)(trace);
      if (words) parts.push(parts.length < MOST_TRACES ? words : "The CSV has all the numbers.");
    }
    const labels = [...(up && across ? [`${up} against ${across}.`] : []), ...parts];
    return [`${title}.`, ...labels.map((text) => text.replace(/&(lt|gt|amp);/g, (code) => ESCAPED[code]))].join(" ");
  };
})();
