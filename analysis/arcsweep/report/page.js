// Shows the view that a panel's controls select. All numbers were worked out when the page was written.

// Strings among the children become text nodes, so no name is ever read as markup.
function element(tag, properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
}

function saveCsv(csv, name) {
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  element("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

class Panel {
  // `keys` has, for each sheet, the values of the controls for each of its views.
  constructor(article, { controls, sheets }, { keys, sizes }, onChoice) {
    const views = keys.flatMap((ofSheet, sheet) => ofSheet.map((key, place) => ({ key, sheet, place })));
    Object.assign(this, { article, controls, sheets, views, sizes, key: views[0].key, offered: [] });
    this.selects = controls.map((control) =>
      element("select", { name: control, onchange: (event) => onChoice(this, control, event.target.value) }));
    this.buttons = element("span");
    this.lacks = element("p", { className: "lacks" });
    this.view = element("div", { className: "view" });
    this.note = element("p", { className: "note" });
    const labels = this.selects.map((select) => element("label", {}, [select.name, select]));
    const bar = element("div", { className: "bar" }, [...labels, this.buttons]);
    article.append(bar, this.lacks, this.view, this.note);
  }

  // Follows a choice made in any panel, if this one offers it too.
  choose(control, value) {
    const at = this.controls.indexOf(control);
    if (at < 0) return;
    const offered = this.offered[at].includes(value);
    if (control === "Trace") {
      this.lacks.textContent = offered || value === "All traces" ? "" : `This panel has no view of ${value}.`;
    }
    if (!offered || this.key[at] === value) return;
    this.key = this.key.map((old, index) => (index === at ? value : old));
    this.show();
  }

  // Each control offers what is left after the choices to its left.
  select() {
    let left = this.views;
    this.selects.forEach((select, at) => {
      const values = [...new Set(left.map((view) => view.key[at]))];
      const chosen = values.includes(this.key[at]) ? this.key[at] : values[0];
      if (select.name === "Size") values.sort((a, b) => this.sizes.indexOf(a) - this.sizes.indexOf(b));
      if (JSON.stringify(values) !== JSON.stringify(this.offered[at])) {
        select.replaceChildren(...values.map((value) => new Option(value, value)));
      }
      this.offered[at] = values;
      select.value = chosen;
      const telling = ["Policy", "Sizes in"].includes(select.name);
      select.parentElement.hidden = !telling && this.views.every((view) => view.key[at] === chosen);
      left = left.filter((view) => view.key[at] === chosen);
    });
    this.key = left[0].key;
    return left[0];
  }

  async show() {
    const wanted = (this.wanted = this.select());
    this.article.ariaBusy = "true";
    const content = (await unpack(this.sheets[wanted.sheet]))[wanted.place];
    if (wanted !== this.wanted) return;
    this.note.textContent = content.note;
    await (content.chart ? this.draw(content.chart) : this.write(content));
    this.article.ariaBusy = String(wanted !== this.wanted);
  }

  draw(chart) {
    const save = (format) => () =>
      Plotly.downloadImage(structuredClone(chart), {
        format, filename: this.article.id, width: 900, height: chart.layout.height, scale: format === "png" ? 2 : 1,
      });
    this.offer({ SVG: save("svg"), PNG: save("png") });
    this.width = this.view.clientWidth;
    const { data, layout } = fitted(chart, this.width);
    this.view.style.height = `${layout.height}px`;
    const modeBarButtons = [["zoom2d", "pan2d", "resetScale2d"]];
    return Plotly.react(this.view, data, { ...layout, width: this.width }, { displaylogo: false, modeBarButtons });
  }

  write({ columns, csv, text, note }) {
    this.offer(columns ? { CSV: () => saveCsv(csv, this.article.id) } : {});
    this.view.classList.add("scrolls");
    const table = columns && new Table(columns, (count) => (this.note.textContent = `${count} ${note}`.trim()));
    this.view.replaceChildren(table ? table.element : element("pre", {}, [text]));
    if (table?.order.length > ROWS_IN_SIGHT) {
      const oninput = (event) => table.find(event.target.value);
      this.buttons.prepend(element("input", { type: "search", placeholder: "Find", ariaLabel: "Find", oninput }));
    }
  }

  offer(actions) {
    this.buttons.replaceChildren(...Object.entries(actions).map(([name, onclick]) =>
      element("button", { onclick, title: `Save as ${name}` }, [name])));
  }

  refit() {
    if (this.width && this.width !== this.view.clientWidth) this.show();
  }
}

async function start() {
  const panels = [];
  // The panel in which the choice was made is redrawn first.
  const follow = (own, control, value) => [own, ...panels].forEach((panel) => panel.choose(control, value));
  for (const article of document.querySelectorAll(".panel")) {
    const data = JSON.parse(article.querySelector("script").textContent);
    const panel = new Panel(article, data, await unpack(data.index), follow);
    await panel.show();
    panels.push(panel);
  }
  const refit = () => panels.forEach((panel) => panel.refit());
  let timer;
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(refit, 150);
  });
  refit(); // A scroll bar may have come since the first was drawn.
  document.body.dataset.ready = "true";
}

start();
