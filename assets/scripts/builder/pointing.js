// The component behind layouts/pages/explorer/pointing.py. Pointing at a state on one chart lights it on them all.
//
// The light is SVG laid over the chart, so it needs neither the server nor a new drawing from Plotly.
(() => {
  const app = window.rushHour;
  const REACH_PX = 22;
  const PROMPT = "Point at a state, or tap it.";

  // A state that was clicked, tapped or reached by the keys stays lit. One under the mouse outshines it.
  /** @type {Record<"kept" | "passing", number | null>} */
  const light = { kept: null, passing: null };
  /** @type {Set<() => void>} */
  const watchers = new Set();

  /** @param {Partial<typeof light>} change */
  function shine(change) {
    Object.assign(light, change);
    for (const watcher of watchers) watcher();
  }

  /** @param {() => void} watcher */
  function watch(watcher) {
    watchers.add(watcher);
    return () => {
      watchers.delete(watcher);
      if (!watchers.size) shine({ kept: null, passing: null });
    };
  }

  /**
   * The plotting area and its scales, in pixels within the frame, once Plotly has drawn it.
   * @param {HTMLElement} frame
   */
  function areaOf(frame) {
    /** @type {(HTMLElement & { layout?: DrawnLayout }) | null} */
    const plot = frame.querySelector(".js-plotly-plot");
    const box = plot?.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!plot?.layout || !box?.width) return null;
    const { xaxis, yaxis } = plot.layout;
    const origin = frame.getBoundingClientRect();
    const [left, top, { width, height }] = [box.left - origin.left, box.top - origin.top, box];
    /** @type {(value: number, range: number[]) => number} */
    const share = (value, [from, to]) => (value - from) / (to - from);
    return {
      ...{ left, top, width, height, origin },
      /** @param {number} value */
      x: (value) => width * share(value, xaxis.range),
      /** @param {number} value */
      y: (value) =>
        height * (1 - share(yaxis.type === "log" ? Math.log10(Math.max(value, 1e-99)) : value, yaxis.range)),
    };
  }

  /** @typedef {NonNullable<ReturnType<typeof areaOf>>} Area */

  /** @type {(line: StateLine, across: number, area: Area) => number} */
  function heightAt({ x, y }, across, area) {
    const after = Math.max(
      x.findIndex((each) => area.x(each ?? 0) >= across),
      1,
    );
    const [[x0, y0], [x1, y1]] = [after - 1, after].map((at) => [area.x(x[at] ?? 0), area.y(y[at] ?? 0)]);
    return y0 + ((y1 - y0) * (across - x0)) / (x1 - x0);
  }

  /** @type {(event: PointerEvent, area: Area | null, marks: StateMarks, count: number) => number | null} */
  function stateAt(event, area, { rows, lines = [], circle }, count) {
    if (!area) return null;
    const [x, y] = [event.clientX - area.origin.left - area.left, event.clientY - area.origin.top - area.top];
    // A row's name, to the left of a matrix, counts as the row.
    if (y < 0 || y >= area.height || x >= area.width || (x < 0 && !rows)) return null;
    if (rows || circle) {
      const [place, scale] = rows ? [y, area.y] : [x, area.x];
      const state = Math.floor((place - scale(-0.5)) / (scale(rows ?? 1) - scale(0)));
      return state >= 0 && state < count ? state : null;
    }
    const gaps = lines.map((line) => Math.abs(heightAt(line, x, area) - y));
    const least = Math.min(...gaps);
    return least <= REACH_PX ? gaps.indexOf(least) : null;
  }

  /** @type {(state: number, area: Area, marks: StateMarks, count: number, scale: number) => React.ReactNode[]} */
  function lit(state, area, { rows, lines, colours, circle }, count, scale) {
    const h = React.createElement;
    const { width, height } = area;
    const whole = `M0,0H${width}V${height}H0Z`;
    if (rows) {
      const [wide, high] = [area.x, area.y].map((scale) => Math.max(scale(rows) - scale(0), 3));
      const middle = rows * (state + 0.5) - 0.5;
      const [x, y] = [area.x(middle) - wide / 2, area.y(middle) - high / 2];
      const cross = `M0,${y}H${x}V0h${wide}V${y}H${width}v${high}H${x + wide}V${height}H${x}V${y + high}H0Z`;
      return [
        h("path", { d: whole + cross, className: "veil" }),
        h("rect", { x: 1, y, width: width - 2, height: high, rx: 3, className: "lit" }),
      ];
    }
    const { x = [], y = [] } = lines?.[state] ?? {};
    const d = x
      .map((each, at) =>
        each === null ? "" : `${at && x[at - 1] !== null ? "L" : "M"}${area.x(each)},${area.y(y[at] ?? 0)}`,
      )
      .join("");
    if (!circle) {
      const style = { "--period": colours?.[state] };
      return [h("path", { d: whole, className: "veil" }), h("path", { d, className: "lit curve", style })];
    }
    // The arrows are masked where they pass under the circles.
    const [cy, r] = [area.y(0), (scale * circle) / 2 + 1];
    const holes = Array.from({ length: count }, (_, each) => h("circle", { cx: area.x(each), cy, r }));
    return [
      h(
        "mask",
        { id: "between-states", maskUnits: "userSpaceOnUse" },
        h("path", { d: whole, fill: "white" }),
        ...holes,
      ),
      h("path", { d, mask: "url(#between-states)", className: "lit" }),
      h("circle", { cx: area.x(state), cy, r: r + 3, className: "lit" }),
    ];
  }

  /** @param {PointableProps & { frame: HTMLElement }} props */
  function Light({ frame, figure, title, captions, marks, room }) {
    const h = React.createElement;
    const count = captions.length;
    const wanted = React.useSyncExternalStore(watch, () => light.passing ?? light.kept);
    const state = wanted !== null && wanted < count ? wanted : null;
    const [, redraw] = React.useReducer((times) => times + 1, 0);

    React.useEffect(() => {
      if (state === null || !frame.firstElementChild) return;
      // Plotly draws later than React, and again when the chart changes size.
      const watcher = new MutationObserver(redraw);
      watcher.observe(frame.firstElementChild, {
        subtree: true,
        attributeFilter: ["width", "height", "d", "data-stale"],
      });
      return () => watcher.disconnect();
    }, [frame, state === null]);

    React.useEffect(() => {
      const listening = new AbortController();
      const options = { signal: listening.signal, capture: true };
      /** @param {PointerEvent} event */
      const pointed = (event) => stateAt(event, areaOf(frame), marks, count);
      frame.addEventListener(
        "pointermove",
        (event) => event.pointerType === "mouse" && shine({ passing: pointed(event) }),
        options,
      );
      frame.addEventListener("pointerleave", () => shine({ passing: null }), { signal: listening.signal });
      let pressed = 0;
      frame.addEventListener("pointerdown", (event) => (pressed = event.clientX), options);
      frame.addEventListener(
        "pointerup",
        (event) => {
          // A swipe to the next chart is no tap.
          if (Math.abs(event.clientX - pressed) > REACH_PX) return;
          const tapped = pointed(event);
          shine({ kept: tapped === light.kept ? null : tapped });
        },
        options,
      );
      return () => listening.abort();
    }, [frame, marks, count]);

    const area = state === null ? null : areaOf(frame);
    const scale = (figure.layout.font?.size ?? 12) / 12;
    const caption = {
      className: `state-caption${state === null ? "" : " on"}`,
      style: { height: room * scale, fontSize: 12 * scale },
      role: "slider",
      tabIndex: 0,
      "aria-label": `The state to light in: ${title}`,
      "aria-valuemin": 1,
      "aria-valuemax": count,
      "aria-valuenow": (state ?? 0) + 1,
      "aria-valuetext": captions[state ?? 0],
      /** @param {React.FocusEvent} event */
      onFocus: (event) => event.target.matches(":focus-visible") && shine({ kept: state ?? 0, passing: null }),
      /** @param {React.KeyboardEvent} event */
      onKeyDown(event) {
        // Down goes to the next row.
        const steps = app.strip.stepsFor(event) * (["ArrowUp", "ArrowDown"].includes(event.key) ? -1 : 1);
        if (steps) shine({ kept: Math.min(Math.max((state ?? -1) + steps, 0), count - 1), passing: null });
        if (event.key !== "Escape" || state === null) return;
        event.stopPropagation();
        shine({ kept: null, passing: null });
      },
    };
    const place = area && { left: area.left, top: area.top, width: area.width, height: area.height };
    return h(
      React.Fragment,
      null,
      area &&
        state !== null &&
        h("svg", { className: "light", style: place, "aria-hidden": true }, ...lit(state, area, marks, count, scale)),
      h("div", caption, state === null ? PROMPT : captions[state]),
    );
  }

  /** @param {PointableProps} props */
  function PointablePlot(props) {
    const h = React.createElement;
    const { id, figure, title } = props;
    const [frame, setFrame] = React.useState(/** @type {HTMLElement | null} */ (null));
    const Plot = /** @type {React.FunctionComponent<Partial<PointableProps>>} */ (window.rush_hour.Plot);
    return h(
      "div",
      { className: "plot pointable", ref: setFrame },
      // Not a div: an export takes the first one under a plot for the holder of the figure.
      h("section", null, h(Plot, { id, figure, title })),
      frame && h(Light, { ...props, frame }),
    );
  }

  window.rush_hour.PointablePlot = PointablePlot;
})();
