// The theme and the presenting mode. They belong to this browser, so links do not carry them.
(() => {
  const app = window.rushHour;
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");

  // A page embedded in another site may be refused any storage.
  /** @param {string} [theme] */
  function stored(theme) {
    try {
      if (theme) localStorage.setItem("rush-hour-theme", theme);
      return localStorage.getItem("rush-hour-theme");
    } catch {
      return theme;
    }
  }

  /** @param {string} [chosen] */
  const setTheme = (chosen) => (root.dataset.theme = stored(chosen) ?? (prefersDark.matches ? "dark" : "light"));
  setTheme();

  app.look = () => ({
    dark: root.dataset.theme === "dark",
    presenting: root.classList.contains("presenting"),
  });

  app.switchTheme = () => {
    setTheme(app.look().dark ? "light" : "dark");
    app.showRegions();
  };

  app.switchPresenting = () => {
    const presenting = root.classList.toggle("presenting");
    app.find("[data-command=present]", HTMLElement).setAttribute("aria-pressed", String(presenting));
    app.unfold();
    app.showRegions();
  };

  prefersDark.addEventListener("change", () => {
    setTheme();
    app.showRegions();
  });
  addEventListener("keydown", (event) => {
    if (event.key === "Escape" && app.look().presenting && !document.querySelector("dialog[open]"))
      app.switchPresenting();
  });
})();
