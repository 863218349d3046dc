// One frame: where its time went, its regions against their usual time, and what it made.
import { ownerOf } from "#viewer/capture";
import { codeOf, codeText, foldedTable, link, make, swatch, table, tableRow } from "#viewer/dom";
import { count, counted, duration, inert, moment, signed, withMicro } from "#viewer/format";
import { groupTable } from "#viewer/groups";
import { callColor, NEUTRAL } from "#viewer/palette";

/** @import {Capture, Causes, Explanation, FrameTimes, Tables} from "#viewer/capture" */

const [GROUPS_SHOWN, REGIONS_SHOWN] = [6, 6];
const REGION_COLUMNS = "76px minmax(160px, 1fr) 84px minmax(100px, 0.8fr)";
const CAUSE_COLUMNS = "76px minmax(160px, max-content) minmax(250px, 1fr)";
/** By such shares of a frame the program's own time must run over, to be a cause and the chief one. */
const [LEAST_EXCESS, CHIEF_EXCESS] = [0.05, 0.25];
const OWN_TIME = "in the program itself, or in untimed calls";

/** Frame 0 is the program's start, and is left out. @param {FrameTimes} times */
export const slowestFirst = (times) =>
  times.explained
    .filter(({ frame }) => frame)
    .sort((a, b) => Number(b.slow) - Number(a.slow) || b.duration_ns - a.duration_ns);

/** The share of the frame by which the program's own time ran over. @param {Explanation} frame */
const ownExcess = ({ frame, own_ns: own, usual_own_ns: usual, duration_ns: length }) =>
  ((own ?? 0) - (frame ? usual : 0)) / length;

/** @param {Explanation} frame */
export const hasChiefCause = (frame) =>
  frame.slow || frame.chief !== null || ownExcess(frame) > CHIEF_EXCESS;

/** Its colour, time and words. @param {Explanation} frame @returns {[?string, ?number, string]} */
function chiefOf({ chief, causes, own_ns: own }) {
  if (own === null) return [null, null, "the capture does not have its calls"];
  if (chief === null) return [NEUTRAL, own, "in the program itself"];
  const { kind, ns, text } = causes.list[chief];
  return [callColor(kind), ns, inert(withMicro(text))];
}

/** A cell. @param {Explanation} frame @param {boolean} hasTime */
export function chiefCause(frame, hasTime) {
  const [color, ns, words] = chiefOf(frame);
  const whole = ns === null ? words : `${duration(ns)} ${words}`;
  return make(
    "div",
    { title: whole },
    color && swatch(color),
    make(
      "span",
      color ? "name" : "faint",
      hasTime ? whole : words.replace(/, usually [\d.]+ \S+$/, ""),
    ),
  );
}

/** A bar, with a mark at the usual time. @param {[string, number][]} parts colours and times @param {number} usual @param {number} most */
function timeBar(parts, usual, most) {
  const percent = (/** @type {number} */ ns) => `${(ns / (most || 1)) * 100}%`;
  return make(
    "div",
    "bar",
    ...parts.map(([color, ns]) =>
      make("span", { style: `width:${percent(ns)};background:${color}` }),
    ),
    usual > 0 &&
      make("i", { style: `left:${percent(usual)}`, title: `usually ${duration(usual)}` }),
  );
}

/** @param {Explanation} frame */
function describeTime({ own_ns: own, blocked_ns: blocked, usual_ns: usual, duration_ns: length }) {
  /** @type {[string, string, number][]} */
  const parts = [["the program itself", NEUTRAL, own ?? 0]];
  for (const [kind, ns] of Object.entries(blocked)) parts.push([kind, callColor(kind), ns]);
  return [
    timeBar(
      parts.map(([, color, ns]) => [color, ns]),
      usual,
      Math.max(length, usual),
    ),
    make(
      "div",
      "legend",
      ...parts.map(([title, color, ns]) =>
        make("span", {}, swatch(color), title, make("span", "faint", ` ${duration(ns)}`)),
      ),
    ),
  ];
}

/** @param {Tables} tables @param {Explanation} frame @param {Causes} causes */
function causeRows({ sites }, frame, causes) {
  const rows = causes.list.map(
    ({ kind, text, ns, id, site, thread, thread_name: name, submitted_frame: submitted }) => {
      const where =
        thread !== null && thread !== frame.thread
          ? `, on thread ${name || thread}`
          : submitted !== null && submitted !== frame.frame
            ? `, submitted in frame ${count(submitted)}`
            : "";
      const words = make("span", "name", inert(withMicro(text) + where));
      const { call } = sites[site];
      const owner = ownerOf(sites[site]);
      return tableRow(
        make("div", "number", duration(ns)),
        make(
          "div",
          { title: inert(withMicro(text) + where) },
          swatch(callColor(kind)),
          id === null ? words : link({ id }, words),
        ),
        make(
          "div",
          {},
          owner && codeOf(call),
          owner &&
            owner.place !== call.place &&
            make("span", "mono faint", ` ← ${codeText(owner)}`),
        ),
      );
    },
  );
  const more = causes.count - rows.length;
  return [
    ...rows,
    more > 0 && tableRow(make("div"), make("div", "faint", `and ${count(more)} more`), make("div")),
  ];
}

/** @param {Tables} tables @param {Explanation} frame */
function describeCauses(tables, frame) {
  if (frame.own_ns === null)
    return [make("p", "faint", "The capture does not have this frame's calls.")];
  const isOwnLong = ownExcess(frame) > LEAST_EXCESS;
  const title = frame.frame ? "What took longer than usual" : "What took longest";
  return [
    ...describeTime(frame),
    make("h3", {}, frame.causes.count || isOwnLong ? title : "Nothing took much longer than usual"),
    table(
      CAUSE_COLUMNS,
      ...causeRows(tables, frame, frame.causes),
      isOwnLong &&
        tableRow(
          make("div", "number", duration(frame.own_ns)),
          make(
            "div",
            {},
            swatch(NEUTRAL),
            OWN_TIME,
            frame.frame > 0 && `, usually ${duration(frame.usual_own_ns)}`,
          ),
          make("div"),
        ),
    ),
    frame.meanwhile.count > 0 && make("h3", {}, "Meanwhile, and not known to have held it up"),
    table(CAUSE_COLUMNS, ...causeRows(tables, frame, frame.meanwhile)),
  ];
}

/** @param {Tables} tables @param {Explanation} frame */
function describeRegions({ words }, { regions, region_count: all }) {
  if (!regions.length) return [];
  const most = Math.max(...regions.flatMap(([, ns, usual]) => [ns, usual]));
  const rows = regions.map(([path, ns, usual]) =>
    tableRow(
      make("div", "number", duration(ns)),
      make(
        "div",
        { class: "name", title: inert(words[path]) },
        inert(words[path] || "(all submissions)"),
      ),
      make(
        "div",
        { class: "number faint", title: `usually ${duration(usual)}` },
        usual ? signed(ns - usual, duration) : "not usual",
      ),
      make(
        "div",
        {},
        timeBar([[callColor(ns > usual * 1.5 ? "pipeline" : "gpu"), ns]], usual, most),
      ),
    ),
  );
  return [
    make(
      "h3",
      {},
      "Regions on the GPU, against their usual time",
      all > regions.length && `: the ${regions.length} of ${count(all)} that ran over most`,
    ),
    foldedTable(REGION_COLUMNS, rows, REGIONS_SHOWN, "more region"),
  ];
}

/** @param {Explanation} frame */
function describeMade({ frame, created, destroyed, made, made_count: groups }) {
  if (created === 0 && destroyed === 0) return [make("h3", {}, "It made and destroyed nothing")];
  const title =
    created === null
      ? groups
        ? "What it made, as far as history still has it"
        : "History no longer has what it made"
      : `It made ${counted(created, "object")}`;
  return [
    make(
      "h3",
      {},
      title,
      destroyed !== null && `${created === null ? "; it" : ", and"} destroyed ${count(destroyed)}`,
      groups > made.length && `; the largest ${made.length} of ${counted(groups, "group")}`,
    ),
    groupTable(made, { frame }, GROUPS_SHOWN),
  ];
}

/** @param {Capture} capture @param {Tables} tables where the frame's words and sites are @param {FrameTimes} times @param {Explanation} frame */
export function describeFrame(capture, tables, { process }, frame) {
  const { start_ns: from, duration_ns: length } = frame;
  const hasMemory = capture.memory.some((layout) => layout.process === process);
  const margin = Math.round(length / 4);
  return [
    make(
      "div",
      "tools",
      make("h2", frame.slow ? "bad" : "", `Frame ${count(frame.frame)} took ${duration(length)}`),
      make(
        "span",
        "faint",
        frame.frame ? `usually ${duration(frame.usual_ns)}` : "the program's start",
        frame.gpu_ns !== null && ` · GPU ${duration(frame.gpu_ns)}`,
        ` · at ${moment(from)}`,
      ),
      make(
        "span",
        "push facts",
        link(
          { view: "timeline", from: Math.max(0, from - margin), to: from + length + margin },
          "On the timeline",
        ),
        hasMemory && link({ view: "memory", process, from, at: from + length }, "Its memory"),
      ),
    ),
    ...describeCauses(tables, frame),
    ...describeRegions(tables, frame),
    !capture.gpu_time &&
      make("p", "remark", "run --gpu-time compares each region on the GPU with its usual time."),
    ...describeMade(frame),
  ];
}
