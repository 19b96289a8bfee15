// A table that sorts by a click on a heading, and narrows to the rows that hold some text.
"use strict";

const ROWS_DRAWN = 1000;
const ROWS_IN_SIGHT = 15;
const naturally = new Intl.Collator("en", { numeric: true }).compare;

class Table {
  constructor(columns, onCount) {
    Object.assign(this, { columns, onCount, order: columns[0].cells.map((_, index) => index), wanted: "" });
    this.headings = columns.map((column, at) =>
      element("th", { className: column.numeric ? "numeric" : "" }, [
        element("button", { onclick: () => this.sort(at), title: "Sort" }, [column.heading]),
      ]));
    this.body = element("tbody");
    this.element = element("table", {}, [element("thead", {}, [element("tr", {}, this.headings)]), this.body]);
    this.draw();
  }

  sort(at) {
    const { cells, numeric } = this.columns[at];
    const sign = this.headings[at].ariaSort === "ascending" ? -1 : 1;
    this.headings.forEach((heading, index) => {
      heading.ariaSort = index !== at ? null : sign > 0 ? "ascending" : "descending";
    });
    const values = numeric ? cells.map((cell) => parseFloat(cell.replaceAll(",", ""))) : cells;
    // What is missing comes last either way.
    const byNumber = (a, b) => isNaN(a) - isNaN(b) || sign * (a - b) || 0;
    this.order.sort((a, b) => (numeric ? byNumber(values[a], values[b]) : sign * naturally(values[a], values[b])));
    this.draw();
  }

  find(text) {
    this.wanted = text.toLowerCase();
    this.draw();
  }

  draw() {
    const holds = (row) => this.columns.some((column) => column.cells[row].toLowerCase().includes(this.wanted));
    const rows = this.order.filter(holds);
    const cell = (row) => ({ numeric, cells }) => {
      const className = (numeric ? "numeric" : "") + (cells[row].length < 24 ? " short" : "");
      return element("td", { className }, [cells[row]]);
    };
    this.body.replaceChildren(...rows.slice(0, ROWS_DRAWN).map((row) => element("tr", {}, this.columns.map(cell(row)))));
    const count = `${rows.length.toLocaleString("en")} rows`;
    if (rows.length > ROWS_DRAWN) this.onCount(`1,000 of ${count} are shown: sort, or find a name.`);
    else this.onCount(rows.length > ROWS_IN_SIGHT ? `${count}: scroll for more.` : "");
  }
}
