// The Share dialog, and the handout's charts, which only the browser can draw.
(() => {
  const app = window.rushHour;

  const dialog = app.find("#share", HTMLDialogElement);
  const box = app.find("#share-link", HTMLTextAreaElement);
  const menu = app.find("#share-address", HTMLSelectElement);
  const status = app.find("#share-note", HTMLElement);

  app.showShare = ({ address, code, note, page, choices, handout }) => {
    Object.assign(app.find("#share-code", HTMLImageElement), code ? { src: code, hidden: false } : { hidden: true });
    Object.assign(box, { value: address, rows: 1 });
    status.textContent = note;
    app.find("#share-where", HTMLElement).hidden = !choices.length;
    app.find("[data-share=handout]", HTMLElement).hidden = !handout;
    menu.replaceChildren(...choices.map(([each, adapter]) => new Option(`${new URL(each).host} (${adapter})`, each)));
    menu.value = page;
    if (!dialog.open) dialog.showModal();
  };

  menu.onchange = () => {
    app.chosenAddress = menu.value;
    app.send({ do: "share" });
  };

  addEventListener("hashchange", () => dialog.close());

  // A form would close it too, but not in a frame whose sandbox forbids forms.
  app.find("[data-share=close]", HTMLElement).onclick = () => dialog.close();

  app.find("[data-share=copy]", HTMLElement).onclick = async () => {
    box.focus();
    box.select();
    try {
      // The older way comes first: it works over a classroom's plain HTTP, and in most frames.
      if (!document.execCommand("copy")) await navigator.clipboard.writeText(box.value);
      status.textContent = "Copied.";
    } catch {
      box.rows = 5;
      status.textContent = "This page may not use the clipboard. The link is selected: copy it from the box.";
    }
  };

  app.withFigures = async (text, figures) => {
    await app.plotly;
    const pieces = text.split("<!--figure-->");
    for (const [index, { title, data, layout, size }] of figures.entries()) {
      const alt = app.described(title, { data, layout });
      const src = await app.picture(data, layout, { format: "svg", width: size[0], height: size[1] });
      pieces[index] += Object.assign(new Image(), { alt, src }).outerHTML;
    }
    return pieces.join("");
  };
})();
