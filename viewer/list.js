// A table that has elements only for the rows in sight.
import { fill, make } from "#viewer/dom";

/** @template Item @typedef {{length: number, slice: (first: number, end: number) => Item[]}} Items */

const ROW_HEIGHT = 22;
const SPARE_ROWS = 8;

/**
 * @template Item
 * @param {object} options
 * @param {string} options.title
 * @param {string} options.columns as CSS grid tracks
 * @param {number} options.leastWidth
 * @param {HTMLElement[]} options.titles
 * @param {(item: Item) => HTMLElement[]} options.cells
 * @param {(item: Item) => void} options.open
 */
export function makeList({ title, columns, leastWidth, titles, cells, open }) {
  const rows = make("div", { class: "rows", role: "rowgroup" });
  const empty = make("div", "empty");
  const element = make(
    "div",
    { class: "card list", role: "grid", tabindex: "0", "aria-label": title },
    make("div", { class: "row titles", role: "row" }, ...titles),
    rows,
    empty,
  );
  element.style.cssText = `--columns: ${columns}; --least: ${leastWidth}px`;
  for (const cell of titles) cell.role = "columnheader";
  /** @type {Items<Item>} */
  let items = [];
  /** @type {(item: Item) => boolean} */
  let isChosen = () => false;
  let cursor = 0;

  /** @param {Item} item @param {number} index */
  function makeRow(item, index) {
    const row = make(
      "div",
      {
        class: index === cursor ? "row current" : "row",
        role: "row",
        "aria-selected": String(isChosen(item)),
      },
      ...cells(item),
    );
    for (const cell of row.children) cell.role = "gridcell";
    row.onclick = (event) => {
      cursor = index;
      if (!(event.target instanceof Element && event.target.closest("a"))) open(item);
    };
    return row;
  }

  function draw() {
    rows.style.height = `${items.length * ROW_HEIGHT}px`;
    const inSight = Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
    const first = Math.max(
      0,
      Math.min(Math.floor(element.scrollTop / ROW_HEIGHT) - SPARE_ROWS, items.length - inSight),
    );
    rows.style.paddingTop = `${first * ROW_HEIGHT}px`;
    fill(rows, ...items.slice(first, first + inSight).map((item, at) => makeRow(item, first + at)));
  }

  element.onscroll = draw;
  element.onkeydown = (event) => {
    if (event.target !== element || !items.length) return;
    const page = Math.floor(element.clientHeight / ROW_HEIGHT) - 2;
    const step = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -Infinity,
      End: Infinity,
    }[event.key];
    if (event.key === "Enter") open(items.slice(cursor, cursor + 1)[0]);
    if (step === undefined) return;
    event.preventDefault();
    cursor = Math.max(0, Math.min(items.length - 1, cursor + step));
    element.scrollTop = Math.min(
      cursor * ROW_HEIGHT,
      Math.max(element.scrollTop, (cursor - page) * ROW_HEIGHT),
    );
    draw();
  };

  return {
    element,
    /** @param {Items<Item>} shown @param {(item: Item) => boolean} chosen @param {string} ifEmpty */
    show(shown, chosen, ifEmpty) {
      [items, isChosen] = [shown, chosen];
      cursor = Math.max(0, Math.min(cursor, items.length - 1));
      empty.hidden = items.length > 0;
      empty.textContent = ifEmpty;
      element.ariaRowCount = String(items.length);
      draw();
    },
    rewind() {
      element.scrollTop = cursor = 0;
    },
  };
}
