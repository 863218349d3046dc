// The table of `gpunames labels`.
import { make } from "#viewer/dom";
import { count, duration, inert } from "#viewer/format";
import { colorOf } from "#viewer/lanes";

/** @import {Label} from "#viewer/capture" */

const TIMES = /** @type {const} */ (["total", "self", "median", "p95", "max"]);

/** @param {Label} label @param {boolean} hasTimes */
function labelRow({ text, depth, color, count: times, inserted, gpu_ns: ns, remark }, hasTimes) {
  return make(
    "tr",
    {},
    make(
      "td",
      { style: `padding-left:${Math.min(depth, 30) * 16}px` },
      make("span", { class: "swatch", style: `background:${colorOf(text, color)}` }),
      make("span", "name", inert(text)),
    ),
    make("td", "number", count(times)),
    ...(hasTimes ? TIMES : []).map((key) =>
      make("td", "number", ns && (ns[key] === null ? "?" : duration(ns[key]))),
    ),
    make("td", "faint", remark || (inserted > 0 && inserted === times && "inserted")),
  );
}

/** @param {Label[]} labels */
export function makeLabelTable(labels) {
  const hasTimes = labels.some((label) => label.gpu_ns);
  return make(
    "table",
    {},
    ...[
      ["queue", "Queue labels"],
      ["command", "Command labels"],
    ].flatMap(([kind, title]) => {
      const rows = labels
        .filter((label) => label.kind === kind)
        .map((label) => labelRow(label, hasTimes));
      const titles = ["count", ...(hasTimes ? TIMES : [])].map((word) =>
        make("th", "number", word),
      );
      return rows.length ? [make("tr", {}, make("th", {}, title), ...titles), ...rows] : [];
    }),
  );
}
