// Draws a region that layouts/ui/html.py describes.
(() => {
  const app = window.rushHour;

  // The texts whose terms are explained.
  /** @type {(type: string, props: MarkupProps) => boolean} */
  const isWorded = (type, { className = "", scope }) =>
    /^(H2|Dt)$/.test(type) || Boolean(scope) || /\b(headline|finding|caption)\b/.test(className);

  /**
   * @param {MarkupNode} node
   * @param {Set<string> | false} [seen] the terms already marked in this text, or false where none may be
   * @returns {React.ReactNode}
   */
  function element(node, seen) {
    if (typeof node === "string" && seen)
      return React.createElement(React.Fragment, null, ...app.withTerms(node, { seen }));
    if (node === null || typeof node !== "object") return node;
    const { children, ...props } = node.props;
    if (props.figure) props.figure = app.restyled(props.figure);
    // The server vouches for the props of a component that it names.
    const type =
      /** @type {React.FunctionComponent | undefined} */ (window.rush_hour[node.type]) ?? node.type.toLowerCase();
    const plain = seen === false || /^(A|Button)$/.test(node.type) || props.className === "glossary";
    const within = plain ? false : (seen ?? (isWorded(node.type, props) ? new Set() : undefined));
    const inner = [children ?? []].flat().map((child) => element(child, within));
    return React.createElement(type, { ...props, key: props.id }, ...inner);
  }

  /** @type {(src: string) => Promise<boolean>} */
  const arrives = (src) =>
    new Promise((done) => {
      const script = Object.assign(document.createElement("script"), { src });
      // A Wi-Fi portal's page loads too, and fails only as it is run.
      const watch = new AbortController();
      addEventListener("error", ({ filename }) => filename === script.src && done(false), { signal: watch.signal });
      script.onload = script.onerror = (event) => {
        watch.abort();
        done(event instanceof Event && event.type === "load");
      };
      document.head.append(script);
    });

  // Dash's Markdown needs the scripts that layouts/serving/application.py holds back. It would fetch the last of these
  // itself, but never a second time.
  async function loadProse() {
    const held = [...document.scripts].flatMap(({ dataset }) => dataset.forProse ?? []);
    const core = held.filter((src) => src.includes("/dash_core_components."));
    for (const src of [...held, ...core.map((src) => src.replace("/dash_core_components.", "/async-markdown."))]) {
      while (!(await arrives(src))) {
        app.toast("Some text did not download. Trying again…");
        await window.whenServerIsUp();
      }
    }
  }

  /** @type {Promise<unknown> | undefined} */
  let loading;
  let loaded = false;

  /** @param {MarkupProps} props */
  function Markdown(props) {
    const [ready, setReady] = React.useState(loaded);
    React.useEffect(() => {
      loading ??= loadProse().then(() => (loaded = true));
      loading.then(() => setReady(true));
    }, []);
    return ready ? React.createElement(window.dash_core_components.Markdown, props) : null;
  }

  /** @type {Answer["regions"]} */
  const latest = {};
  /** @type {Map<string, React.ReactNode>} */
  const drawn = new Map();
  /** @type {Set<() => void>} */
  const watchers = new Set();

  /** @param {() => void} watcher */
  function watch(watcher) {
    watchers.add(watcher);
    return () => watchers.delete(watcher);
  }

  /** @param {{ name: string, children?: React.ReactNode }} props */
  function Region({ name, children = null }) {
    return React.useSyncExternalStore(watch, () => drawn.get(name)) ?? children;
  }

  // Going through Dash's store would have it visit every component of the frame, once for each region.
  app.showRegions = (regions = latest) => {
    Object.assign(latest, regions);
    for (const [name, children] of Object.entries(regions))
      drawn.set(name, element({ type: "Fragment", props: { children } }));
    ReactDOM.flushSync(() => {
      for (const watcher of watchers) watcher();
    });
    app.arrange();
  };

  Object.assign(window.rush_hour, { Fragment: React.Fragment, Markdown, Region });
})();
