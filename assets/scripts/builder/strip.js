// The component behind layouts/pages/explorer/cycle_strip.py: the cycle's picture, with its handles and buttons.
(() => {
  const app = window.rushHour;
  // Narrower periods show their handles only while chosen.
  const HANDLES_FROM_PX = 110;
  // In a longer cycle, Tab stops at the chosen period only.
  const MOST_TABBED = 4;
  /** @type {Record<Quantity, string>} */
  const NAMES = { arrival_rate: "Arrivals λ in", service_rate: "Service μ in", boundary: "Length of" };
  const [fingers, phone] = [matchMedia("(pointer: coarse)"), matchMedia("(max-width: 860px)")];

  /** @param {React.RefObject<HTMLElement>} root */
  function useSize(root) {
    const [size, setSize] = React.useState({ width: 0, height: 0 });
    React.useLayoutEffect(() => {
      const frame = root.current;
      if (!frame) return;
      const measure = () => setSize({ width: frame.clientWidth, height: frame.clientHeight });
      const watcher = new ResizeObserver(measure);
      measure();
      watcher.observe(frame);
      return () => watcher.disconnect();
    }, []);
    return size;
  }

  /**
   * The axes stand still during a drag. At other times the rates' axis moves only when a line nears an end of it.
   * @type {(kept: StripScales & { revision: number | null }, props: StripProps) => void}
   */
  function fit(kept, { figure: { layout }, revision }) {
    const needed = layout.yaxis.range[1];
    kept.span = layout.xaxis.range[1] - layout.xaxis.range[0];
    if (needed > 1.1 * kept.top || needed < 0.5 * kept.top || revision !== kept.revision)
      Object.assign(kept, { top: 1.12 * needed, revision });
  }

  /**
   * For each period, the faces of its two rates and their places. Each hangs from its own side of a gap.
   * @param {StripGeometry} at
   */
  function rateFaces({ periods, edges, font, letter, left, width }) {
    const { short } = app.strip;
    let end = left;
    return periods.map(({ arrival_rate, service_rate, servers }, index) => {
      const times = servers === 1 ? "" : `${short(servers)} × `;
      const faces = [`λ ${short(arrival_rate)}`, `${times}μ ${short(service_rate)}`];
      const [first, second] = faces.map((face) => 1.2 * font + letter * face.length);
      const [from, to, least] = [edges[index], edges[index + 1], Math.max(first + second, HANDLES_FROM_PX)];
      // A narrow period's faces reach into the next, whose own make way if they can.
      const room = to - (end > from && to - end >= least ? end : from);
      const whole = Math.max(0.4 * room + 3 * font, first + second);
      const start = Math.min(Math.max(to - (room + whole) / 2, left), width - whole);
      end = start + whole;
      return { faces, fits: room >= least, start, gap: [start + first, end - second], end };
    });
  }

  /** @type {(props: StripProps, hand: Hand, rates: ReturnType<typeof rateFaces>, index: number) => React.ReactNode[]} */
  function handles({ figure, unit, per }, { at, held, chosen, armed, onHandle }, rates, index) {
    const { short } = app.strip;
    const { periods, edges } = at;
    const { name, arrival_rate, service_rate, servers, boundary } = periods[index];
    const { faces, fits, start, gap, end } = rates[index];
    const covered = start < rates[chosen].end - 1 && rates[chosen].start < end - 1;
    if (index !== chosen && periods.length > 2 && (!fits || covered)) return [];

    /** @type {(quantity: Quantity, left: number, top: number, face: string) => React.ReactNode} */
    const slider = (quantity, left, top, face) => {
      const value = periods[index][quantity];
      const { least, most } = at.limits({ index, quantity });
      const attributes = {
        key: `${quantity}-${index}`,
        role: "slider",
        tabIndex: index === chosen || periods.length <= MOST_TABBED ? 0 : -1,
        className: `handle ${quantity}${armed && index === chosen ? " armed" : ""}`,
        style: { left, top, "--period": figure.layout.shapes[index].fillcolor },
        "data-period": index,
        "aria-label": `${NAMES[quantity]} ${name}`,
        "aria-orientation": quantity === "boundary" ? "horizontal" : "vertical",
        "aria-valuemin": least,
        "aria-valuemax": Math.max(most, value),
        "aria-valuenow": value,
        "aria-valuetext": `${short(value)} ${quantity === "boundary" ? unit : per}`,
      };
      const listeners = onHandle({ index, quantity });
      return React.createElement("div", { ...attributes, ...listeners }, React.createElement("span", null, face));
    };

    const length = held?.quantity === "boundary" && held.index === index ? `${short(boundary)} ${unit}` : "↔";
    return [
      slider("arrival_rate", gap[0], at.rateY(arrival_rate), faces[0]),
      servers > 0 && slider("service_rate", gap[1], at.rateY(servers * service_rate), faces[1]),
      slider("boundary", edges[index + 1], 1.5 * at.rows[0], length),
    ];
  }

  /** @type {(face: string, label: string, onClick: (() => void) | false) => React.ReactNode} */
  function button(face, label, onClick) {
    // A disabled button would drop the keyboard's focus.
    const state = onClick ? { onClick } : { "aria-disabled": true };
    return React.createElement("button", { type: "button", title: label, "aria-label": label, ...state }, face);
  }

  /** @type {(props: StripProps, name: string, ...places: number[]) => void} */
  const act = ({ revision }, name, ...places) =>
    app.send({ do: "act", name, arguments: places, revision: revision ?? 0 });

  /** @type {(props: StripProps, hand: Hand) => React.ReactNode} */
  function periodTools(props, { at, chosen, pick, focused }) {
    const [{ name }, count] = [props.periods[chosen], props.periods.length];
    const style = {
      "--middle": `${(at.edges[chosen] + at.edges[chosen + 1]) / 2}px`,
      "--width": `${at.width}px`,
      "--period": props.figure.layout.shapes[chosen].fillcolor,
    };
    return React.createElement(
      "div",
      { key: "tools", className: "period-tools", style },
      count > 2 && button("‹", "Previous period", () => pick((chosen || count) - 1)),
      React.createElement("b", { "aria-live": focused ? "polite" : "off" }, name),
      count > 2 && button("›", "Next period", () => pick((chosen + 1) % count)),
      button("Split", `Split ${name} in two`, count < props.most && (() => act(props, "split", chosen))),
      button("×", `Remove ${name}`, count > 1 && (() => act(props, "remove", chosen))),
    );
  }

  /** @param {StripProps} props */
  function CycleStrip(props) {
    const h = React.createElement;
    const { id, figure, periods, revision } = props;
    /** @type {React.RefObject<HTMLDivElement>} */
    const root = React.useRef(null);
    const size = useSize(root);
    const scales = React.useRef({ span: 0, top: 0, revision }).current;
    const roomy = fingers.matches || phone.matches;
    const hand = app.strip.useHand(root, props, (held, dragging) => {
      if (!dragging) fit(scales, props);
      return app.strip.geometry(props, size, scales, held, roomy);
    });
    const { at, chosen, mouse, near, engaged } = hand;
    const editable = revision !== null && size.width > 0;

    const picture = {
      strip: props,
      at,
      chosen: engaged ? chosen : null,
      pointer: mouse && !near && mouse.y > at.rows[0] && mouse.y < at.rows[2] ? mouse.x : null,
      hint: !editable ? "" : fingers.matches ? "Tap a period,\nthen drag it" : "Drag a line\nor a boundary",
    };
    const rates = rateFaces(at);
    // The chosen period's buttons follow its handles, so that Tab reaches them before it chooses another.
    const controls = (editable ? periods : []).flatMap((_, index) => [
      ...handles(props, hand, rates, index),
      engaged && index === chosen && periodTools(props, hand),
    ]);
    const extend = () => {
      act(props, "extend");
      hand.pick(periods.length);
    };
    /** @param {Element | null} holder */
    const keepFigure = (holder) => void (holder && Object.assign(holder, figure));
    const cursor = near ? (near.quantity === "boundary" ? "ew-resize" : "ns-resize") : undefined;
    const look = {
      className: `plot cycle-strip${roomy || hand.armed ? " roomy" : ""}`,
      style: { cursor, fontSize: at.font },
    };
    return h(
      "div",
      { id, ref: root, role: "group", "aria-label": "The cycle", ...look, ...hand.onStrip },
      // As on a Plotly chart, the figure is kept on the element, where an export finds it.
      h("div", { ref: keepFigure }, size.width ? h(app.strip.Picture, picture) : h("svg")),
      controls,
      editable && button("+", "Add a period at the end", periods.length < props.most && extend),
    );
  }

  window.rush_hour.CycleStrip = CycleStrip;
})();
