// What is wrong with the run, worst first. Each card leads to its evidence.
import { isDirect3D, processTitle } from "#viewer/capture";
import { codeOf, leftOut, link, make, pidOf, table, tableRow } from "#viewer/dom";
import { count, counted, duration, inert, moment, size } from "#viewer/format";
import { chiefCause, slowestFirst } from "#viewer/frame";
import { groupTable, growthTable } from "#viewer/groups";
import { momentAt } from "#viewer/holders";
import { gistOf } from "#viewer/messages";
import { makeOutline } from "#viewer/outline";

/** @import {Capture, Finding, Process, Refusal} from "#viewer/capture" */
/** @import {Child} from "#viewer/dom" */
/** @import {Changes} from "#viewer/route" */

const [ROWS_SHOWN, HOLDERS_SHOWN] = [3, 4];

/** @param {"bad" | "warning"} tone @param {string} title @param {[string, Changes]} evidence @param {Child[]} body */
function card(tone, title, [text, target], ...body) {
  return make(
    "div",
    { class: `card finding ${tone === "bad" ? "alarm" : "caution"}`, "data-key": text },
    make("div", "tools", make("h2", tone, title), make("span", "push", link(target, `${text} →`))),
    ...body,
  );
}

/** @param {Capture} capture @param {Process} process @param {number} index */
function crashCard(capture, { incident, resumed, stuck, crash, ended_badly: endedBadly }, index) {
  if (!incident && !stuck && !endedBadly) return null;
  const titles = {
    hang: resumed ? "The GPU stalled, and went on" : "The GPU hung",
    device_lost: "The device was lost",
    wait: "A queue waited for a semaphore",
  };
  const title = incident
    ? titles[/** @type {keyof titles} */ (incident)]
    : stuck
      ? "A thread is stuck in a wait"
      : "The program did not exit normally";
  const isGrave = incident ? incident !== "wait" && !resumed : stuck;
  const whose = capture.processes.length > 1 ? `: ${inert(processTitle(capture, index))}` : "";
  return card(
    isGrave ? "bad" : "warning",
    title + whose,
    ["Its last submissions", { view: "timeline" }],
    makeOutline(incident || stuck ? crash : crash.slice(0, 1)),
  );
}

/** @param {Capture} capture */
function errorCard({ errors, messageGroups }) {
  if (!errors) return null;
  const groups = messageGroups.filter((group) => group.errors);
  const all = { view: "messages", severity: "error" };
  return card(
    "bad",
    counted(errors, "error"),
    [groups.length > ROWS_SHOWN ? `All ${count(groups.length)} kinds` : "All errors", all],
    table(
      "var(--count) minmax(140px, max-content) minmax(140px, 1fr)",
      ...groups
        .slice(0, ROWS_SHOWN)
        .map(({ errors: times, messages: [first] }) =>
          tableRow(
            make("div", "number", count(times)),
            make(
              "div",
              "id",
              link({ ...all, q: first.id }, make("span", "name", inert(first.id || "(no id)", 70))),
            ),
            make("div", { class: "faint name", title: gistOf(first) }, gistOf(first)),
          ),
        ),
    ),
  );
}

/** @param {Refusal} refusal */
function describeHeap({ heap, heap_bytes: bytes, budget, holders = [], summarized }) {
  if (heap === null) return "its heap is not known";
  const largest = holders
    .slice(0, HOLDERS_SHOWN)
    .map((holder) => `${inert(holder.name, 30)} ${size(holder.bytes)}`);
  return `heap ${heap} held ${size(bytes ?? 0)}${budget ? ` of a ${size(budget)} budget` : ""}${largest.length ? `: ${summarized ? "about " : ""}${largest.join(", ")}` : ""}`;
}

/** @param {Capture} capture */
function refusalCard({ refused, refusals, sites }) {
  if (!refusals.length) return null;
  /** @param {Refusal} refusal */
  const target = ({ process, at_ns: at }) => ({ view: "memory", process, at });
  return card(
    "bad",
    `${counted(refused, "allocation")} refused`,
    ["What held the memory", target(refusals[0])],
    table(
      "var(--count) minmax(140px, 3fr) minmax(140px, 4fr) minmax(120px, 3fr)",
      ...refusals
        .slice(0, ROWS_SHOWN)
        .map((refusal) =>
          tableRow(
            make("div", "number", refusal.bytes > 0 && size(refusal.bytes)),
            make(
              "div",
              {},
              link(target(refusal), inert(refusal.result)),
              ` at ${moment(refusal.at_ns)}`,
            ),
            make("div", { title: describeHeap(refusal) }, describeHeap(refusal)),
            make("div", {}, codeOf(sites[refusal.stack].call)),
          ),
        ),
    ),
  );
}

/** @param {Finding} finding @param {"leaked" | "live"} state */
function leakCard({ count: objects, bytes, groups }, state) {
  if (!objects) return null;
  const what = state === "leaked" ? "leaked" : "still live when the program ended";
  return card(
    state === "leaked" ? "bad" : "warning",
    `${counted(objects, "object")} ${what}${bytes ? `, ${size(bytes)}` : ""}`,
    [`All ${state} objects`, { view: "objects", state, sort: "-size" }],
    groupTable(groups, { state }, state === "leaked" ? ROWS_SHOWN + 1 : ROWS_SHOWN - 1),
  );
}

/** @param {Capture} capture */
function growthCard(capture) {
  const { growth, memory_history: histories } = capture;
  if (!growth.length) return null;
  const [{ process, created_ns: latest, span_ns: span, bytes }] = growth;
  const range = { from: Math.max(1, latest - span), at: latest };
  const history = histories.find((each) => each.process === process);
  const [before, after] = [range.from, range.at].map(
    (ns) => history?.moments[momentAt(history, ns)],
  );
  const hasMemory =
    bytes > 0 && before && after && (after.bytes > before.bytes || after.bound > before.bound);
  return card(
    "bad",
    `${counted(growth.length, "group")} ${growth.length > 1 ? "keep" : "keeps"} growing`,
    [
      "What grew",
      hasMemory
        ? { view: "memory", process, ...range }
        : { view: "objects", group: "owner", ...range },
    ],
    growthTable(capture, ROWS_SHOWN),
  );
}

/** @param {Capture} capture */
function slowCard(capture) {
  const all = capture.frame_times;
  const slow = all
    .flatMap((times) =>
      slowestFirst(times)
        .filter((frame) => frame.slow)
        .map((frame) => ({ frame, times })),
    )
    .sort((a, b) => b.frame.duration_ns - a.frame.duration_ns);
  if (!slow.length) return null;
  return card(
    "warning",
    counted(
      all.reduce((sum, times) => sum + times.slow_count, 0),
      "slow frame",
    ),
    ["All frames", { view: "frames", process: slow[0].times.process }],
    table(
      "var(--count) minmax(var(--type), max-content) var(--size) minmax(140px, 1fr)",
      ...slow
        .slice(0, ROWS_SHOWN)
        .map(({ frame, times }) =>
          tableRow(
            make("div", "number", duration(frame.duration_ns)),
            make(
              "div",
              {},
              link(
                { view: "frames", process: times.process, frame: frame.frame },
                `frame ${count(frame.frame)}`,
              ),
              pidOf(capture, times.process),
            ),
            make("div", "number faint", `usually ${duration(frame.usual_ns)}`),
            chiefCause(frame, true),
          ),
        ),
    ),
  );
}

/** @param {Capture} capture */
function allClearCard(capture) {
  const absent = [
    !capture.errors && "errors",
    !capture.leaked.count && !capture.left_live.count && "leaks",
    !capture.growth.length && !capture.too_short_for_growth && "growth",
  ].filter(Boolean);
  const repeats = capture.messageGroups.reduce(
    (sum, { count: times, errors, messages }) =>
      sum + (messages[0].severity === "error" ? times - errors : 0),
    0,
  );
  const remarks = [
    repeats > 0 &&
      `Not counted: ${counted(repeats, "error")} of validation that only repeat${repeats > 1 ? "" : "s"} a leak. `,
    !capture.errors &&
      !capture.validated &&
      !isDirect3D(capture) &&
      "Validation was off: run --validate looks for more errors. ",
    capture.too_short_for_growth && "The run is too short to show growth. ",
    capture.suppressed > 0 && `${counted(capture.suppressed, "finding")} suppressed. `,
    leftOut(capture, "overview"),
  ]
    .filter(Boolean)
    .join("");
  const list = [absent.slice(0, -1).join(", "), absent.at(-1)].filter(Boolean).join(" or ");
  return (
    (list || remarks) &&
    make(
      "p",
      "all-clear",
      list && make("span", "good heading", `No ${list}${capture.reservation}. `),
      make("span", "faint", remarks),
    )
  );
}

/** @param {Capture} capture */
export function findingCards(capture) {
  const crashes = capture.processes.map((process, index) => crashCard(capture, process, index));
  const isGrave = (/** @type {?HTMLElement} */ crash) => crash?.classList.contains("alarm");
  return [
    ...crashes.filter(isGrave),
    errorCard(capture),
    refusalCard(capture),
    leakCard(capture.leaked, "leaked"),
    growthCard(capture),
    ...crashes.filter((crash) => !isGrave(crash)),
    slowCard(capture),
    leakCard(capture.left_live, "live"),
    allClearCard(capture),
  ];
}
