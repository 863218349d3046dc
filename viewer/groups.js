// Tables of groups of objects that are alike: leaks, growth, churn and what a frame made.
import {
  codeOf,
  codeText,
  foldedTable,
  link,
  make,
  nameOf,
  pidOf,
  swatch,
  tableRow,
} from "#viewer/dom";
import { count, inert, size } from "#viewer/format";
import { kindColor } from "#viewer/palette";

/** @import {Capture, Group, Trend} from "#viewer/capture" */
/** @import {Changes} from "#viewer/route" */

// Only names and code are ever cut.
const COLUMNS =
  "minmax(var(--count, 92px), max-content) minmax(var(--type, 150px), max-content) minmax(var(--size, 90px), max-content) minmax(170px, 1fr) minmax(60px, 2.2fr)";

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

/** @param {Group} group @param {string[]} amounts its count and its size, as text @param {Changes} target @param {string | false} [badge] @param {HTMLElement | false} [pid] */
function groupRow(group, [number, bytes], target, badge, pid) {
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
      pid,
      badge && make("span", "badge bad after", badge),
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
        group.grows && "keeps growing",
      ),
    ),
    most,
  );

/** @param {Trend} trend @param {[span: number, unit: string]} scale @param {string} sign */
function ratesOf({ count: objects, bytes }, [span, unit], sign) {
  const rate = objects / span;
  if (!span) return ["", ""];
  return [
    objects
      ? `${sign}${rate >= 10 ? count(Math.round(rate)) : Number(rate.toPrecision(2))}/${unit}`
      : "",
    bytes ? `${sign}${size(Math.round(bytes / span))}/${unit}` : "",
  ];
}

/** The units are those of the command line. @param {Trend} trend @returns {[number, string]} */
function scaleOfGrowth({ count: objects, span_frames: frames, span_ns: ns }) {
  const isShort = ns < 10e9;
  if (frames && (objects >= frames || isShort)) return [frames, "frame"];
  return isShort ? [ns / 1e9, "s"] : [ns / 60e9, "min"];
}

/** @param {Trend} trend @returns {[number, string]} */
const scaleOfChurn = ({ span_frames: frames, span_ns: ns }) =>
  frames ? [frames, "frame"] : [ns / 1e9, "s"];

/** @param {Capture} capture @param {number} most */
export const growthTable = (capture, most) =>
  foldGroups(
    capture.growth.map((trend) =>
      groupRow(
        trend,
        ratesOf(trend, scaleOfGrowth(trend), "+"),
        routeTo(trend, {}),
        trend.leaked && "leaked",
        pidOf(capture, trend.process),
      ),
    ),
    most,
  );

/** @param {Capture} capture @param {number} most */
export const churnTable = (capture, most) =>
  foldGroups(
    capture.churn.map((trend) =>
      groupRow(
        trend,
        ratesOf(trend, scaleOfChurn(trend), ""),
        routeTo(trend, {}),
        false,
        pidOf(capture, trend.process),
      ),
    ),
    most,
  );
