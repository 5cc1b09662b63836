// Draws the charts that layouts/ui/plots describes.
(() => {
  const app = window.rushHour;
  const IDLE_MS = 200;
  // Without the last, a name with two dollar signs in it would be set as a formula.
  const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false, typesetMath: false };

  app.picture = (data, layout, size) =>
    Plotly.toImage({ data: app.colourKey.restored(data), layout: app.fitted(layout, size), config: CONFIG }, size);

  app.plotly = new Promise((done) =>
    window.Plotly ? done(null) : app.find("#plotly", HTMLScriptElement).addEventListener("load", done),
  );

  // Charts out of sight wait until the user pauses or scrolls to them, so that a drag pays only for what is seen.
  /** @type {Map<PlotElement, Figure>} */
  const stale = new Map();
  // A hidden slide is drawn only once it is shown.
  /** @type {WeakSet<PlotElement>} */
  const hidden = new WeakSet();
  /** @type {Timer} */
  let timer;

  /** @param {PlotElement} plot */
  const room = ({ parentElement: frame }) => ({ width: frame?.clientWidth ?? 0, height: frame?.clientHeight ?? 0 });

  /** @param {boolean} all */
  function drawStale(all) {
    if (!window.Plotly) return;
    const wanted = [...stale].filter(([plot]) => {
      const { top, bottom } = (plot.parentElement ?? plot).getBoundingClientRect();
      return all || top === bottom || (top < innerHeight && bottom > 0);
    });
    // Measuring after each drawing would have the browser lay the page out again.
    for (const { plot, figure, size } of wanted.map(([plot, figure]) => ({ plot, figure, size: room(plot) }))) {
      stale.delete(plot);
      // Given its settings again, Plotly would copy and compare them.
      const config = plot.layout ? undefined : CONFIG;
      if (size.height) Plotly.react(plot, figure.data, app.fitted(figure.layout, size), config);
      else hidden.add(plot);
      delete plot.dataset.stale;
    }
    clearTimeout(timer);
    if (stale.size) timer = setTimeout(() => drawStale(!("busy" in document.body.dataset)), IDLE_MS);
  }
  addEventListener("scroll", () => stale.size && drawStale(false), { passive: true });

  /** @param {{ id: string, figure: Figure, title: string }} props */
  function Plot({ id, figure, title }) {
    /** @type {React.RefObject<PlotElement>} */
    const holder = React.useRef(null);
    const latest = React.useRef(figure);
    /** @param {PlotElement} plot */
    const redraw = (plot) => {
      stale.set(plot, app.colourKey.roomFor(latest.current));
      plot.dataset.stale = "";
      app.plotly.then(() => drawStale(false));
    };
    React.useLayoutEffect(() => {
      latest.current = figure;
      if (holder.current) redraw(holder.current);
      // A region may change around a chart that does not.
    }, [JSON.stringify(figure)]);
    React.useLayoutEffect(() => {
      const plot = holder.current;
      const frame = plot?.parentElement;
      if (!plot || !frame) return;
      const resized = () => plot.layout?.width !== frame.clientWidth || plot.layout?.height !== frame.clientHeight;
      const watcher = new ResizeObserver(
        () => frame.clientHeight && (hidden.delete(plot) || resized()) && redraw(plot),
      );
      watcher.observe(frame);
      return () => {
        watcher.disconnect();
        stale.delete(plot);
        if (plot.layout) Plotly.purge(plot);
      };
    }, []);
    return React.createElement(
      "div",
      { id, className: "plot", role: "img", "aria-label": app.described(title, figure) },
      React.createElement("div", { ref: holder }),
      app.colourKey.element(figure),
    );
  }

  window.rush_hour.Plot = Plot;
})();
