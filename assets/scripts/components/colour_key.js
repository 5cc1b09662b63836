// A heat map's colour bar on screen. Plotly's own is a fifth of what the map costs at each move, so only pictures get it.
(() => {
  const app = window.rushHour;
  const MOST_STEPS = 6;
  const WIDTH_EM = 5.5;

  /** @param {Figure} figure */
  const isKeyed = ({ data: [first] }) => Boolean(first?.keyed) && first.showscale !== false;

  app.colourKey = {
    roomFor(figure) {
      if (!isKeyed(figure)) return figure;
      const [[map, ...others], layout] = [figure.data, figure.layout];
      return {
        data: [{ ...map, showscale: false, keyed: "on screen" }, ...others],
        layout: { ...layout, margin: { ...layout.margin, r: WIDTH_EM * (layout.font?.size ?? 12) } },
      };
    },

    restored: (data) => data.map((trace) => (trace.keyed === "on screen" ? { ...trace, showscale: true } : trace)),

    element(figure) {
      if (!isKeyed(figure)) return null;
      const h = React.createElement;
      const { zmin, zmax, colorscale, colorbar } = /** @type {HeatMap} */ (figure.data[0]);
      const { margin, font } = figure.layout;
      /** @type {(value: number, ...words: React.ReactNode[]) => React.ReactNode} */
      const tick = (value, ...words) =>
        h("span", { style: { bottom: `${(100 * (value - zmin)) / (zmax - zmin)}%` } }, ...words);
      const ticks = colorbar.tickvals
        ? colorbar.tickvals.map((power) => tick(power, "10", h("sup", null, `${power}`.replace("-", "−"))))
        : app.strip.ticks(zmax, MOST_STEPS).map((value) => tick(value, app.strip.short(value)));
      const style = {
        top: margin?.t,
        bottom: margin?.b,
        fontSize: font?.size,
        background: `linear-gradient(to top, ${colorscale.map(([share, colour]) => `${colour} ${100 * share}%`)})`,
      };
      return h("div", { className: "colour-key", style }, ...ticks);
    },
  };
})();
