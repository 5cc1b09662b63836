// The strip's scales: from times and rates to pixels, and from a pointer back to what it is on.
(() => {
  const app = window.rushHour;
  const REACH_PX = 7;
  // A narrower strip has no room for a legend beside it.
  const LEGEND_FROM_PX = 640;
  const numerals = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
  const compact = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact" });

  /** @type {App["strip"]["round"]} */
  function round(size, multiples = [1, 2.5, 5]) {
    const decade = 10 ** Math.floor(Math.log10(size));
    return decade * (multiples.find((multiple) => multiple * decade >= size * 0.999) ?? 10);
  }

  /** @type {App["strip"]["ticks"]} */
  function ticks(highest, most) {
    const step = round(highest / Math.max(most, 2.5), [1, 2, 5]);
    return Array.from({ length: Math.floor((highest / step) * 1.0001) + 1 }, (_, count) => count * step);
  }

  /** @param {number} value */
  const short = (value) =>
    value && (value < 1e-3 || value >= 1e15)
      ? value.toExponential(1)
      : (value < 1e4 ? numerals : compact).format(value);

  /**
   * @param {StripPeriod[]} periods
   * @param {Held | null} held
   */
  function withHeld(periods, held) {
    const own = held && periods[held.index];
    if (!own) return periods;
    return periods.map((period, index) => {
      if (period === own) return { ...period, [held.quantity]: held.value };
      const gives = held.quantity === "boundary" && index === held.index + 1;
      return gives ? { ...period, boundary: period.boundary + own.boundary - held.value } : period;
    });
  }

  /**
   * @param {StripPeriod[]} periods
   * @param {number} start
   */
  function bounds(periods, start) {
    const times = [start];
    for (const period of periods) times.push(times[times.length - 1] + period.boundary);
    return times;
  }

  /**
   * @param {number[]} edges
   * @param {number} place
   */
  function interval(edges, place) {
    const next = edges.findIndex((edge) => edge > place);
    return next < 0 ? edges.length - 2 : Math.max(next - 1, 0);
  }

  /** @type {App["strip"]["geometry"]} */
  function geometry({ figure, periods: solved }, { width, height }, scales, held, roomy) {
    // A projector's type gives way where it would leave no height to drag in.
    const font = Math.min(figure.layout.font.size, Math.max(12, height / 12));
    const periods = withHeld(solved, held);
    const start = figure.data[0].x[0];
    const [before, after] = [bounds(solved, start), bounds(periods, start)];
    // The end of the cycle may be pulled past the edge, and then the rest makes room.
    const span = Math.max(scales.span, after[periods.length] - start);
    const left = 4 * font;
    const right = width - (width < LEGEND_FROM_PX ? 24 : 10.5 * font);
    const [head, foot] = [roomy ? 44 : 2 * font, height - 1.7 * font];
    const rows = [head, head + 0.34 * (foot - head), head + 0.34 * (foot - head) + 0.7 * font, foot];

    /** @param {number} time */
    const x = (time) => left + ((time - start) / span) * (right - left);
    /** @param {number} rate */
    const rateY = (rate) => Math.max(foot - (rate / scales.top) * (foot - rows[2]), head);
    const edges = after.map(x);

    return {
      ...{ width, height, span, top: scales.top, periods, edges, font, left, right, rows, x, rateY },
      letter: 0.62 * font,
      queueY: (number) => rows[1] - (number / figure.layout.yaxis2.range[1]) * (rows[1] - head),
      periodOf: (time) => interval(before, time),
      periodAt: (place) => interval(edges, place),

      movedX(time) {
        const index = interval(before, time);
        return x(after[index] + ((time - before[index]) * periods[index].boundary) / solved[index].boundary);
      },

      handleAt(across, down) {
        if (down < head || across < left || across > edges[periods.length] + REACH_PX) return null;
        const index = interval(edges, across);
        const { arrival_rate, service_rate, servers } = periods[index];
        // In a narrow period the boundaries leave the middle to the lines.
        const crowding = Math.max(1, (4 * REACH_PX) / (edges[index + 1] - edges[index]));
        /** @type {[number, Quantity, number][]} */
        const near = [
          [index, "arrival_rate", Math.abs(down - rateY(arrival_rate))],
          [index, "service_rate", servers ? Math.abs(down - rateY(servers * service_rate)) : Infinity],
          [index, "boundary", Math.abs(across - edges[index + 1]) * crowding],
          [index - 1, "boundary", index ? Math.abs(across - edges[index]) * crowding : Infinity],
        ];
        const [owner, quantity, distance] = near.sort((a, b) => a[2] - b[2])[0];
        return distance <= REACH_PX ? { index: owner, quantity } : null;
      },

      limits({ index, quantity }) {
        const { boundary, servers } = periods[index];
        if (quantity !== "boundary") {
          const top = scales.top / (quantity === "service_rate" ? servers || 1 : 1);
          const perPixel = top / (foot - rows[2]);
          const step = round(top / 100);
          return { least: 0, most: step * Math.floor((perPixel * (foot - head)) / step), step, perPixel };
        }
        const next = periods[index + 1]?.boundary;
        const step = round(Math.min(span / 150, next ? (boundary + next) / 8 : Infinity));
        const most = next ? Math.max(boundary + next - step, boundary) : boundary + 2 * span;
        return { least: Math.min(step, boundary), most, step, perPixel: span / (right - left) };
      },
    };
  }

  app.strip = { ...app.strip, round, ticks, short, geometry };
})();
