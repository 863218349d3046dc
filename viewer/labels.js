// The table of `gpunames labels`.
import { button, make, swatch } from "#viewer/dom";
import { count, duration, inert } from "#viewer/format";
import { labelColor } from "#viewer/palette";

/** @import {Label} from "#viewer/capture" */

const FIRST_ROWS = 200;
const TIMES = /** @type {const} */ (["total", "self", "median", "p95", "max"]);

/** @param {Label} label @param {number} most the longest total of any label, or 0 if none was timed */
function labelRow(
  { text, depth, color, count: times, inserted, automatic, gpu_ns: ns, remark },
  most,
) {
  const share = `width:${((ns?.total ?? 0) / most) * 100}%;background:${labelColor(text, color)}`;
  return make(
    "tr",
    {},
    make(
      "td",
      { style: `padding-left:${Math.min(depth, 30) * 16}px` },
      swatch(labelColor(text, color)),
      make(
        "span",
        { class: automatic ? "name automatic" : "name", title: inert(text) },
        inert(text),
      ),
    ),
    make("td", "number", count(times)),
    ...(most ? TIMES : []).map((key) =>
      make("td", "number", ns && (ns[key] === null ? "?" : duration(ns[key]))),
    ),
    most > 0 && make("td", "share", make("div", "bar", make("span", { style: share }))),
    make("td", "faint", remark || (inserted > 0 && inserted === times && "inserted")),
  );
}

/** @param {Label[]} labels */
function makeTable(labels) {
  const most = labels.reduce(
    (longest, { gpu_ns: ns }) => Math.max(longest, ns ? ns.total || 1 : 0),
    0,
  );
  return make(
    "table",
    {},
    ...[
      ["queue", "Queue labels"],
      ["command", "Command labels"],
    ].flatMap(([kind, title]) => {
      const rows = labels
        .filter((label) => label.kind === kind)
        .map((label) => labelRow(label, most));
      const titles = ["count", ...(most ? TIMES : [])].map((word) => make("th", "number", word));
      return rows.length ? [make("tr", {}, make("th", {}, title), ...titles), ...rows] : [];
    }),
  );
}

/** As many whole levels as fit, so that one pass's draws hide no other pass.
 * @param {Label[]} labels */
function firstRows(labels) {
  const depths = labels.map(({ depth }) => depth).sort((a, b) => a - b);
  const tooDeep = Math.max(depths[FIRST_ROWS] ?? Infinity, 1);
  return labels.filter(({ depth }) => depth < tooDeep).slice(0, FIRST_ROWS);
}

let showsAll = false;

/** A long table is slow to lay out, so it starts short. @param {Label[]} labels */
export function makeLabelTable(labels) {
  const element = make("div", {}, makeTable(showsAll ? labels : firstRows(labels)));
  if (showsAll || labels.length <= FIRST_ROWS) return element;
  const more = button(`Show all ${count(labels.length)}`, () => {});
  more.onclick = ({ currentTarget }) => {
    showsAll = true;
    if (currentTarget instanceof Element)
      currentTarget.parentElement?.replaceChildren(makeTable(labels));
  };
  element.append(more);
  return element;
}
