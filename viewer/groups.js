// Tables of groups of objects that are alike: leaks, growth, churn and what a frame made.
import { codeOf, codeText, foldedTable, link, make, nameOf, swatch, tableRow } from "#viewer/dom";
import { count, inert, size } from "#viewer/format";
import { kindColor } from "#viewer/palette";

/** @import {Group, Trend} from "#viewer/capture" */
/** @import {Changes} from "#viewer/route" */

// Only names and code are ever cut.
const COLUMNS =
  "minmax(92px, max-content) minmax(150px, max-content) minmax(90px, max-content) minmax(170px, 1fr) minmax(60px, 2.6fr)";

/** The route that lists the group's objects. @param {Group} group @param {Changes} filters */
function routeTo(group, filters) {
  return {
    view: "objects",
    type: group.type,
    ...(group.pattern === null ? { unnamed: 1, kind: group.kind } : { name: group.pattern }),
    ...(group.stacks.length ? { stack: group.stacks.join() } : { q: group.call.place }),
    ...filters,
  };
}

/** @param {Group} group @param {string[]} amounts its count and its size, as text @param {Changes} target */
function groupRow(group, [number, bytes], target) {
  const callers = [
    ...new Set(group.callers.map(codeText)),
    ...(group.more_callers ? ["…"] : []),
  ].join(", ");
  const type = inert(group.type + group.parts);
  return tableRow(
    make("div", "number", number),
    make("div", { title: type }, type),
    make("div", "number", bytes),
    make(
      "div",
      { title: inert(group.pattern ?? "") },
      swatch(group.kind ? kindColor(group.kind) : "none"),
      link(
        target,
        group.pattern === null
          ? `(${group.kind ?? "unnamed"})`
          : nameOf(group.pattern, group.inferred),
      ),
    ),
    make(
      "div",
      { title: callers },
      codeOf(group.call),
      callers && make("span", "mono faint name", ` ← ${callers}`),
    ),
  );
}

/** @param {HTMLElement[]} rows @param {number} most */
const foldGroups = (rows, most) => foldedTable(COLUMNS, rows, most, "more group");

/** A group of one opens its object. @param {Group[]} groups @param {Changes} filters @param {number} most */
export const groupTable = (groups, filters, most) =>
  foldGroups(
    groups.map((group) =>
      groupRow(
        group,
        [count(group.count), group.bytes ? size(group.bytes) : ""],
        group.count === 1 && group.id !== null ? { id: group.id } : routeTo(group, filters),
      ),
    ),
    most,
  );

/** As in the summary, a rate is for a frame where that gives a whole object or the run is short. @param {Trend} trend @param {string} sign */
function ratesOf({ count: objects, bytes, span_frames: frames, span_ns: ns }, sign) {
  const [span, unit] =
    frames && (objects >= frames || ns < 10e9) ? [frames, "frame"] : [ns / 60e9 || 1, "min"];
  const rate = objects / span;
  return [
    `${sign}${rate >= 10 ? count(Math.round(rate)) : Number(rate.toPrecision(2))}/${unit}`,
    bytes ? `${sign}${size(Math.round(bytes / span))}/${unit}` : "",
  ];
}

/** @param {Trend[]} trends @param {string} sign @param {number} most */
export const trendTable = (trends, sign, most) =>
  foldGroups(
    trends.map((trend) => groupRow(trend, ratesOf(trend, sign), routeTo(trend, {}))),
    most,
  );
