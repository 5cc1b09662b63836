// Draws the live view's three canvases: the floor, the sample path and the histogram.
(() => {
  const app = window.rushHour;
  const MOST_DESKS = 60;

  /** @param {HTMLCanvasElement} canvas */
  function begin(canvas) {
    const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
    const size = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
    const pen = canvas.getContext("2d");
    if (!pen) throw new Error("This browser cannot draw on a canvas");
    const style = getComputedStyle(canvas);
    const [ink, muted, line, accent] = ["ink", "muted", "line", "accent"].map((name) =>
      style.getPropertyValue(`--${name}`),
    );
    const large = parseFloat(style.fontSize) / 12;
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, {
      font: `${style.fontSize} ${style.fontFamily}`,
      textBaseline: "middle",
      globalAlpha: 1,
      lineJoin: "round",
    });
    /** @type {(text: string, x: number, y: number, textAlign?: CanvasTextAlign) => void} */
    const write = (text, x, y, textAlign = "center") =>
      Object.assign(pen, { fillStyle: muted, textAlign }).fillText(text, x, y);
    return { pen, width, height, ink, muted, line, accent, large, write };
  }

  /** @type {(pen: CanvasRenderingContext2D, x: number, y: number, radius: number, colour: string) => void} */
  function dot(pen, x, y, radius, colour) {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
  }

  /** @param {number} span */
  const roundStep = (span) => {
    const decade = 10 ** Math.floor(Math.log10(span));
    return [1, 2, 5].map((each) => each * decade).find((step) => step >= span) ?? 10 * decade;
  };
  /** @param {number} value */
  const short = (value) => Number(value.toPrecision(6)).toLocaleString("en");

  // `ease` is the share of the way that each customer moves towards their place in this frame.
  /** @type {App["drawLive"]["floor"]} */
  function floor(canvas, queue, labels, ease) {
    const { pen, width, height, muted, large, write } = begin(canvas);
    const servers = queue.model.servers[queue.state];
    const desks = Math.min(servers, MOST_DESKS);
    // On a phone the floor is narrow, and may have a whole slide's height.
    const roomy = width < 500 ? Math.min(Math.max(height / 8, 17), 30) : 26;
    const cell = (desks > 12 ? 17 : roomy) * Math.min(large, 1.2);
    const top = 20 * large;
    const rows = Math.max(1, Math.floor((height - top) / cell));
    const front = width - 46 - Math.ceil(desks / rows) * cell;
    const across = Math.max(1, Math.floor((front - cell) / cell));
    /** @param {number} index */
    const desk = (index) => [front + (Math.floor(index / rows) + 0.5) * cell, top + ((index % rows) + 0.5) * cell];
    // The line winds to and fro, as between ropes.
    /** @param {number} place */
    const spot = (place) => {
      const [row, along] = [Math.floor(place / across), place % across];
      return [front - ((row % 2 ? across - 1 - along : along) + 1) * cell, top + (row + 0.5) * cell];
    };
    Object.assign(pen, { strokeStyle: muted, lineWidth: 1.5 });
    pen.setLineDash(queue.model.services[queue.state] ? [] : [3, 3]);
    for (let index = 0; index < desks; index++) {
      const [x, y] = desk(index);
      pen.strokeRect(x - cell / 2 + 1, y - cell / 2 + 1, cell - 2, cell - 2);
    }
    pen.setLineDash([]);
    const waiting = queue.present - queue.serving;
    write(
      `${short(waiting)} waiting${waiting > rows * across ? " (not all shown)" : ""}`,
      front - cell / 2,
      8 * large,
      "right",
    );
    write(servers > desks ? `${short(queue.serving)} of ${short(servers)} busy` : "Service", width, 8 * large, "right");
    /** @param {Customer} customer */
    const colour = (customer) => (customer.period === null ? muted : (labels.colours[customer.period] ?? muted));
    queue.line.forEach((customer, index) => {
      if (index < servers ? index >= desks : index - servers >= rows * across) return;
      const [x, y] = index < servers ? desk(index) : spot(index - servers);
      customer.place ??= { x: Math.max(0, x - 5 * cell), y };
      customer.place.x += (x - customer.place.x) * ease;
      customer.place.y += (y - customer.place.y) * ease;
      dot(pen, customer.place.x, customer.place.y, cell * 0.32, colour(customer));
    });
    for (const customer of queue.gone) customer.fade -= ease === 1 ? 1 : ease / 3;
    queue.gone = queue.gone.filter((customer) => customer.fade > 0);
    for (const customer of queue.gone) {
      if (customer.fate === "served") customer.place.x = Math.max(customer.place.x, front + cell);
      customer.place[customer.fate === "served" ? "x" : "y"] += 18 * ease;
      pen.globalAlpha = customer.fade;
      dot(pen, customer.place.x, customer.place.y, cell * 0.32, colour(customer));
    }
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} highest
   * @param {(value: number) => string} label
   */
  function frame(canvas, highest, label) {
    const tools = begin(canvas);
    const { pen, width, height, line, large, write } = tools;
    const [left, right, top, bottom] = [42 * large, width - 10, 20 * large, height - 22 * large];
    /** @param {number} value */
    const y = (value) => bottom - ((bottom - top) * value) / highest;
    const step = roundStep(highest / 5);
    for (let value = 0; value <= highest; value += step) {
      pen.fillStyle = line;
      pen.fillRect(left, Math.round(y(value)), right - left, 1);
      write(label(value), left - 6, y(value), "right");
    }
    return { ...tools, left, right, top, bottom, y };
  }

  /** @type {App["drawLive"]["path"]} */
  function path(canvas, queue, labels, exact) {
    const start = Math.max(0, queue.time - queue.span);
    const points = queue.path.filter((_, index) => (queue.path[index + 1]?.time ?? Infinity) > start);
    const usual = exact ? exact.low + exact.width * exact.shares.length : 10;
    const highest = Math.max(5, usual, ...points.map((point) => point.present));
    const { pen, left, right, top, bottom, y, ink, large, write } = frame(canvas, highest, short);
    /** @param {number} time */
    const x = (time) => left + ((right - left) * Math.max(0, time - start)) / queue.span;
    const changes = points.filter((point, index) => point.period !== points[index - 1]?.period);
    changes.forEach(({ time, period }, index) => {
      const [from, to, name] = [x(time), x(changes[index + 1]?.time ?? queue.time), labels.names[period] ?? ""];
      Object.assign(pen, { globalAlpha: 0.16, fillStyle: labels.colours[period] ?? ink }).fillRect(
        from,
        top,
        to - from,
        bottom - top,
      );
      pen.globalAlpha = 1;
      if (pen.measureText(name).width < to - from) write(name, (from + to) / 2, top - 9 * large);
    });
    pen.beginPath();
    points.forEach((point, index) => {
      pen.lineTo(x(point.time), y(point.present));
      pen.lineTo(x(points[index + 1]?.time ?? queue.time), y(point.present));
    });
    Object.assign(pen, { strokeStyle: ink, lineWidth: 1.5 * large }).stroke();
    const step = roundStep((queue.span * labels.factor) / ((right - left) / (80 * large)));
    for (let tick = Math.ceil((start * labels.factor) / step); x((tick * step) / labels.factor) < right - 16; tick++) {
      write(`${short(tick * step)} ${labels.unit}`, x((tick * step) / labels.factor), bottom + 12 * large);
    }
  }

  /** @type {App["drawLive"]["histogram"]} */
  function histogram(canvas, queue, exact) {
    if (!exact) {
      const { width, height, write } = begin(canvas);
      write("Overloaded: there is nothing to settle onto.", width / 2, height / 2);
      return;
    }
    const highest = Math.max(1e-9, ...exact.shares, ...exact.pinned) * 1.3;
    const { pen, left, right, bottom, y, ink, accent, large, write } = frame(
      canvas,
      highest,
      (share) => `${short(100 * share)}%`,
    );
    const slot = (right - left) / exact.shares.length;
    const every = Math.max(1, roundStep((45 * large) / slot));
    queue.shares(exact).forEach((share, bar) => {
      const height = bottom - y(Math.min(share, highest));
      Object.assign(pen, { globalAlpha: 0.55, fillStyle: accent }).fillRect(
        left + bar * slot + 0.5,
        bottom - height,
        slot - 1,
        height,
      );
      pen.globalAlpha = 1;
      if (bar % every === 0)
        write(short(exact.low + bar * exact.width), left + (bar + 0.5) * slot, bottom + 12 * large);
    });
    /** @type {(shares: number[], globalAlpha: number, width: number) => void} */
    const curve = (shares, globalAlpha, width) => {
      pen.beginPath();
      for (const [bar, share] of shares.entries()) pen.lineTo(left + (bar + 0.5) * slot, y(share));
      Object.assign(pen, { strokeStyle: ink, globalAlpha, lineWidth: width * large }).stroke();
    };
    curve(exact.pinned, 0.28, 4);
    curve(exact.shares, 1, 2);
  }

  app.drawLive = { floor, path, histogram, short };
})();
