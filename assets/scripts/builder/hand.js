// What the user has hold of on the strip, by mouse, finger or keys, and the edits that this sends.
//
// A finger moves only the handles of a period that it has tapped, so that scrolling the page never moves one.
(() => {
  const app = window.rushHour;
  const DEAD_ZONE_PX = 3;

  /** @type {(value: number, limits: HandleLimits) => number} */
  const snapped = (value, { least, most, step }) =>
    Number(Math.min(Math.max(Math.round(value / step) * step, least), most).toPrecision(10));

  /** @type {(handle: Handle) => Edit} */
  const editOf = ({ index, quantity }) => ({ do: "set", path: ["periods", index, quantity] });

  /** @param {React.MouseEvent} event */
  function within({ clientX, clientY, currentTarget }) {
    const { left, top } = currentTarget.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /** @param {React.PointerEvent} event */
  const isMouseOnPicture = ({ pointerType, target }) => pointerType === "mouse" && target instanceof SVGElement;

  /**
   * The value that the user has given a handle, which is shown until the server has caught up with it.
   * @param {number | null} revision
   * @param {Grasp} grasp
   */
  function useHeld(revision, grasp) {
    const [held, setHeld] = React.useState(/** @type {Held | null} */ (null));
    const release = () => {
      // A copy, so that the axes are fitted again as soon as a drag ends.
      if (!grasp.drag) setHeld((now) => (now && app.isPending(editOf(now)) ? { ...now } : null));
    };
    React.useEffect(() => {
      if (!held) return;
      document.body.dataset.building = "";
      const stop = app.onAnswer(release);
      return () => {
        stop();
        delete document.body.dataset.building;
      };
    }, [Boolean(held)]);
    React.useEffect(() => {
      grasp.drag = null;
      setHeld(null);
    }, [revision]);

    /** @type {(handle: Handle, value: number) => void} */
    const set = ({ index, quantity }, value) => {
      if (revision === null) return;
      setHeld({ index, quantity, value });
      app.send({ ...editOf({ index, quantity }), value: String(value), revision }, grasp.gesture);
    };
    return { held, set, release };
  }

  /** @type {App["strip"]["useHand"]} */
  function useHand(root, { periods, revision }, geometry) {
    /** @type {Grasp} */
    const grasp = React.useRef({ drag: null, gesture: Symbol(), tapping: false }).current;
    const { held, set, release } = useHeld(revision, grasp);
    const [picked, pick] = React.useState(0);
    const [mouse, setMouse] = React.useState(/** @type {Hand["mouse"]} */ (null));
    const [armed, setArmed] = React.useState(false);
    const [focused, setFocused] = React.useState(false);
    const at = geometry(held, Boolean(held && grasp.drag));
    const chosen = Math.min(picked, periods.length - 1);

    React.useEffect(() => {
      /** @param {PointerEvent} event */
      const elsewhere = ({ target }) => target instanceof Node && !root.current?.contains(target) && setArmed(false);
      addEventListener("pointerdown", elsewhere, true);
      return () => removeEventListener("pointerdown", elsewhere, true);
    }, []);

    /** @type {(handle: Handle, event: React.PointerEvent) => void} */
    const grab = (handle, event) => {
      const ready = event.pointerType === "mouse" ? event.button === 0 : armed && handle.index === chosen;
      if (!ready || revision === null || grasp.drag) return;
      root.current?.setPointerCapture(event.pointerId);
      // Measured from where the pointer began, since the page may shift as the headline changes.
      const start = { x: event.clientX, y: event.clientY, value: at.periods[handle.index][handle.quantity] };
      grasp.drag = { ...handle, start, limits: at.limits(handle), pointer: event.pointerId, sent: null };
      grasp.gesture = Symbol();
      pick(handle.index);
    };

    /** @type {(drag: Drag, event: React.PointerEvent) => void} */
    const follow = (drag, { clientX, clientY }) => {
      const { start, limits, sent } = drag;
      const pixels = drag.quantity === "boundary" ? clientX - start.x : start.y - clientY;
      if (sent === null && Math.abs(pixels) < DEAD_ZONE_PX) return;
      drag.sent = snapped(start.value + pixels * limits.perPixel, limits);
      if (drag.sent !== (sent ?? start.value)) set(drag, drag.sent);
    };

    /** @param {React.PointerEvent} event */
    const drop = (event) => {
      if (grasp.drag?.pointer !== event.pointerId) return;
      grasp.drag = null;
      release();
    };

    /** @type {Hand["onStrip"]} */
    const onStrip = {
      onPointerDown(event) {
        const { x, y } = within(event);
        const handle = isMouseOnPicture(event) && at.handleAt(x, y);
        if (handle) grab(handle, event);
        grasp.tapping = event.pointerType !== "mouse" && !grasp.drag;
      },
      onPointerMove(event) {
        if (grasp.drag?.pointer === event.pointerId) follow(grasp.drag, event);
        if (grasp.drag || event.pointerType !== "mouse") return;
        const place = within(event);
        setMouse(place);
        // Above the panes the mouse is on its way to the chosen period's buttons.
        if (isMouseOnPicture(event) && (place.y > at.rows[0] || !mouse)) pick(at.periodAt(place.x));
      },
      onPointerUp: drop,
      // The browser has taken the finger for a scroll.
      onPointerCancel(event) {
        drop(event);
        setArmed(false);
      },
      onPointerLeave: () => setMouse(null),
      // Not as the finger lifts: the buttons would appear in time to take its click.
      onClick(event) {
        if (!grasp.tapping || !(event.target instanceof Element)) return;
        const owner = event.target.closest("[data-period]")?.getAttribute("data-period");
        if (!event.target.closest("button, .period-tools")) pick(owner ? Number(owner) : at.periodAt(within(event).x));
        setArmed(true);
      },
      onFocus: (event) => setFocused(event.target.matches(":focus-visible")),
      onBlur: (event) => event.currentTarget.contains(event.relatedTarget) || setFocused(false),
    };

    /** @type {Hand["onHandle"]} */
    const onHandle = (handle) => ({
      onPointerDown: (event) => grab(handle, event),
      onFocus(event) {
        if (!grasp.drag) grasp.gesture = Symbol();
        if (event.target.matches(":focus-visible")) pick(handle.index);
      },
      onKeyDown(event) {
        const steps = app.strip.stepsFor(event);
        if (!steps) return;
        const [limits, now] = [at.limits(handle), at.periods[handle.index][handle.quantity]];
        const value = snapped(now + steps * limits.step, limits);
        if (value !== now) set(handle, value);
      },
    });

    const engaged = revision !== null && Boolean(mouse || armed || focused || grasp.drag);
    const near = grasp.drag ?? (revision !== null && mouse ? at.handleAt(mouse.x, mouse.y) : null);
    return { at, held, chosen, pick, mouse, near, armed, focused, engaged, onStrip, onHandle };
  }

  /** @type {App["strip"]["stepsFor"]} */
  function stepsFor(event) {
    const steps = { ArrowUp: 1, ArrowRight: 1, ArrowDown: -1, ArrowLeft: -1, Home: -Infinity, End: Infinity }[
      event.key
    ];
    if (!steps || event.altKey || event.ctrlKey || event.metaKey) return 0;
    event.preventDefault();
    event.stopPropagation();
    return steps * (event.shiftKey ? 10 : 1);
  }

  app.strip = { ...app.strip, useHand, stepsFor };
})();
