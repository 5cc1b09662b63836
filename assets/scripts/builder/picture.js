// The strip's figure as SVG. Plotly would redraw too slowly to keep a line under the pointer.
(() => {
  const app = window.rushHour;
  // The chosen period's buttons may cover the names this near to it.
  const TOOLS_PX = 300;

  /** @param {number[][]} points */
  const path = (points) =>
    points.length ? `M${points.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}` : "";

  /** @param {StripTrace} trace */
  const stroke = ({ line, opacity }) => ({
    stroke: line.color,
    strokeWidth: line.width ?? 2,
    strokeDasharray: line.dash && line.dash !== "solid" ? "3 3" : undefined,
    opacity,
  });

  /** @param {StripTrace} trace */
  const known = ({ x, y }) => y.flatMap((value, at) => (value === null ? [] : [[x[at], value]]));

  /**
   * The steps of a rate, moved to where a held handle has them.
   * @param {StripTrace} trace
   * @param {Rate} rate
   * @param {StripPeriod[]} solved
   * @param {StripGeometry} at
   */
  function steps({ x, y }, rate, solved, at) {
    return x.map((time, corner) => {
      const first = corner - (corner % 2);
      const index = at.periodOf((x[first] + x[first + 1]) / 2);
      const [was, now] = [solved[index][rate], at.periods[index][rate]];
      const servers = rate === "service_rate" ? solved[index].servers : 1;
      return [at.movedX(time), at.rateY(was ? ((y[corner] ?? 0) * now) / was : now * servers)];
    });
  }

  /** @type {App["strip"]["Picture"]} */
  function Picture({ strip, at, chosen, pointer, hint }) {
    const h = React.createElement;
    const { short, ticks } = app.strip;
    const { font, left, right, rows, edges } = at;
    const { layout, data } = strip.figure;
    const [service, shading, arrivals, queue, ...overlays] = data;
    const hasQueue = layout.yaxis2.visible;
    const hasLegend = at.width - right > 4 * font;

    /** @type {(words: string, x: number, y: number, anchor?: string, more?: object) => React.ReactNode} */
    const text = (words, x, y, textAnchor = "middle", more = {}) => h("text", { x, y, textAnchor, ...more }, words);

    /** @type {(title: string, top: number, foot: number, highest: number) => React.ReactNode[]} */
    const valueAxis = (title, top, foot, highest) => [
      text(title, -(top + foot) / 2, 0.5 * font, "middle", { transform: "rotate(-90)" }),
      ...ticks(highest, (foot - top) / (1.3 * font)).flatMap((value) => {
        const y = foot - (value / highest) * (foot - top);
        return [h("line", { x1: left, x2: right, y1: y, y2: y }), text(short(value), left - 4, y, "end")];
      }),
    ];

    const start = service.x[0];
    const room = (right - left) / (font * (2.5 + 0.6 * Math.max(strip.unit.length, 3)));
    const { tickvals, ticktext = [] } = layout.xaxis;
    const times = tickvals
      ? tickvals.flatMap((time, place) =>
          place % Math.ceil(tickvals.length / room) ? [] : [{ time, words: ticktext[place] }],
        )
      : ticks(at.span, Math.min(room, 10)).map((time) => ({
          time: start + time,
          words: `${short(start + time)} ${strip.unit}`,
        }));

    const bands = at.periods.flatMap(({ name }, index) => {
      const [from, width] = [edges[index], edges[index + 1] - edges[index]];
      const colour = layout.shapes[index].fillcolor;
      const covered =
        chosen !== null && Math.abs(from + width / 2 - edges[chosen] / 2 - edges[chosen + 1] / 2) < TOOLS_PX;
      const named = !covered && width > at.letter * name.length;
      const band = { x: from, y: rows[0], width: Math.max(width, 0), height: rows[3] - rows[0], fill: colour };
      return [
        index === chosen && h("rect", { ...band, opacity: 0.1 }),
        h("rect", { ...band, y: rows[0] - 1, height: 3 }),
        h("rect", { ...band, y: rows[3], height: 3 }),
        h("line", { x1: from + width, x2: from + width, y1: rows[0], y2: rows[3], className: "boundary" }),
        named &&
          text(name, from + width / 2, rows[0] - 0.8 * font, "middle", {
            className: "name",
            style: { "--period": colour },
          }),
      ];
    });

    const [served, arrived] = [
      steps(service, "service_rate", strip.periods, at),
      steps(arrivals, "arrival_rate", strip.periods, at),
    ];
    const excess = [...arrived.map(([x, y], corner) => [x, Math.min(y, served[corner][1])]), ...[...served].reverse()];
    const means = known(queue).map(([time, mean]) => [at.movedX(time), at.queueY(mean), mean]);
    const { marker } = queue;
    const ghosts = overlays.map((trace) => {
      const y = trace.yaxis === "y2" ? at.queueY : at.rateY;
      const points = known(trace).map(([time, value]) => [Math.min(at.x(time), right), Math.max(y(value), rows[0])]);
      return (hasQueue || y === at.rateY) && h("path", { d: path(points), ...stroke(trace), className: "ghost" });
    });

    const [read] =
      pointer === null ? [] : [...means].sort((a, b) => Math.abs(a[0] - pointer) - Math.abs(b[0] - pointer));
    const side = read && read[0] > (left + right) / 2 ? -1 : 1;

    const legend = [arrivals, service].flatMap((trace, place) => {
      const y = rows[3] - (2.2 - 1.5 * place) * font;
      const sample = path([2, 3.4].map((gap) => [right + gap * font, y]));
      return [h("path", { d: sample, ...stroke(trace) }), text(trace.name ?? "", right + 3.9 * font, y, "start")];
    });
    const advice = hasLegend
      ? hint.split("\n").map((line, place) => text(line, right + 2 * font, rows[0] + (1 + 1.2 * place) * font, "start"))
      : [chosen === null && rows[0] > 3 * font && text(hint.replace("\n", " "), left, 0.9 * font, "start")];

    const label = app.described(strip.title, strip.figure);
    return h(
      "svg",
      { width: at.width, height: at.height, role: "img", "aria-label": label, fontSize: 0.92 * font },
      h(
        "pattern",
        { id: "hatching", width: 5, height: 5, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
        h("rect", { width: 1.5, height: 5, fill: shading.fillpattern?.fgcolor }),
      ),
      ...bands,
      h("rect", { x: left, y: rows[1], width: right - left + 1, height: rows[2] - rows[1], className: "gap" }),
      ...valueAxis("Rate", rows[2], rows[3], at.top),
      ...(hasQueue
        ? valueAxis("Queue", rows[0], rows[1], layout.yaxis2.range[1])
        : [text(strip.absence, at.width / 2, (rows[1] + rows[2]) / 2)]),
      ...times.map(({ time, words }) => text(words, at.x(time), rows[3] + 1.2 * font)),
      ...ghosts,
      h("path", { d: path(excess), style: { fill: "url(#hatching)" } }),
      h("path", { d: path(served), ...stroke(service) }),
      h("path", { d: path(arrived), ...stroke(arrivals) }),
      h("path", { d: path(means), ...stroke(queue), className: "queue" }),
      ...(marker
        ? means.map(([cx, cy], state) => h("circle", { cx, cy, r: marker.size / 2, fill: marker.color[state] }))
        : []),
      read && h("circle", { cx: read[0], cy: read[1], r: 6, className: "read" }),
      read &&
        text(`${short(read[2])} present`, read[0] + 10 * side, read[1], side > 0 ? "start" : "end", {
          className: "read",
        }),
      ...(hasLegend ? legend : []),
      ...advice,
    );
  }

  app.strip = { ...app.strip, Picture };
})();
