// Shows the view that a panel's controls select. All numbers were worked out when the page was written.
"use strict";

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

function table(columns) {
  const row = (tag, text) =>
    element("tr", {}, columns.map((column) => {
      const className = (column.numeric ? "numeric" : "") + (text(column).length < 24 ? " short" : "");
      return element(tag, { className }, [text(column)]);
    }));
  const rows = columns[0].cells.map((_, index) => row("td", (column) => column.cells[index]));
  const head = element("thead", {}, [row("th", (column) => column.heading)]);
  return element("table", {}, [head, element("tbody", {}, rows)]);
}

function saveCsv(csv, name) {
  const href = URL.createObjectURL(new Blob([csv], { type: "text/csv" }));
  element("a", { href, download: `${name}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

class Panel {
  constructor(article, onChoice) {
    const { controls, views, sizes } = JSON.parse(article.querySelector("script").textContent);
    Object.assign(this, { article, controls, views, sizes, key: views[0].key });
    this.selects = controls.map((control) =>
      element("select", { name: control, onchange: (event) => onChoice(this, control, event.target.value) }));
    this.buttons = element("span");
    this.view = element("div", { className: "view" });
    this.note = element("p", { className: "note" });
    const labels = this.selects.map((select) => element("label", {}, [select.name, select]));
    article.append(element("div", { className: "bar" }, [...labels, this.buttons]), this.view, this.note);
  }

  // Follows a choice made in any panel, if this one offers it too.
  choose(control, value) {
    const at = this.controls.indexOf(control);
    if (at < 0 || this.key[at] === value) return;
    if (![...this.selects[at].options].some((option) => option.value === value)) return;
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
      select.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
      select.parentElement.hidden = select.name !== "Policy" && this.views.every((view) => view.key[at] === chosen);
      left = left.filter((view) => view.key[at] === chosen);
    });
    this.key = left[0].key;
    return left[0];
  }

  async show() {
    const wanted = (this.wanted = this.select());
    this.article.ariaBusy = "true";
    const content = await unpack(wanted.gzip);
    if (wanted !== this.wanted) return;
    this.note.textContent = content.note;
    await (content.chart ? this.draw(content.chart) : this.write(content));
    this.article.ariaBusy = String(wanted !== this.wanted);
  }

  draw({ data, layout }) {
    const save = (format) => () =>
      Plotly.downloadImage(this.view, {
        format, filename: this.article.id, width: 900, height: layout.height, scale: format === "png" ? 2 : 1,
      });
    this.offer({ SVG: save("svg"), PNG: save("png") });
    this.view.style.height = `${layout.height}px`;
    const modeBarButtons = [["zoom2d", "pan2d", "resetScale2d"]];
    return Plotly.react(this.view, data, layout, { responsive: true, displaylogo: false, modeBarButtons });
  }

  write({ columns, csv, text }) {
    this.offer(columns ? { CSV: () => saveCsv(csv, this.article.id) } : {});
    this.view.classList.add("scrolls");
    this.view.replaceChildren(columns ? table(columns) : element("pre", {}, [text]));
  }

  offer(actions) {
    this.buttons.replaceChildren(...Object.entries(actions).map(([name, onclick]) =>
      element("button", { onclick, title: `Save as ${name}` }, [name])));
  }
}

async function start() {
  // The panel in which the choice was made is redrawn first.
  const follow = (own, control, value) => [own, ...panels].forEach((panel) => panel.choose(control, value));
  const panels = [...document.querySelectorAll(".panel")].map((article) => new Panel(article, follow));
  for (const panel of panels) await panel.show();
  document.body.dataset.ready = "true";
}

start();
