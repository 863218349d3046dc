// The first screen: what is wrong, gravest first, and then the run at a glance.
import { isDirect3D } from "#viewer/capture";
import { makeChart } from "#viewer/chart";
import { fill, make, nameOf } from "#viewer/dom";
import { count, counted, inert, size } from "#viewer/format";
import { describeMessage } from "#viewer/messages";
import { makeOutline } from "#viewer/outline";
import { go, href } from "#viewer/route";

/** @import {Capture, Finding, Group, Process, View} from "#viewer/capture" */

const ERRORS_SHOWN = 3;
const GROUPS_SHOWN = 12;

/** @param {Process} process */
function crashCard({ incident, crash, ended_badly: endedBadly }) {
  if (!incident && !endedBadly) return null;
  const title = {
    hang: "The GPU hung",
    device_lost: "The device was lost",
    wait: "A queue waited for a semaphore",
  }[incident ?? ""];
  const isGrave = incident !== null && incident !== "wait";
  return make(
    "div",
    `card ${isGrave ? "alarm" : "caution"}`,
    make("h2", isGrave ? "bad" : "warning", title ?? "The program did not exit normally"),
    makeOutline(incident ? crash : crash.slice(0, 1)),
    !incident &&
      make("p", {}, make("a", { href: href({ view: "timeline" }) }, "Its last submissions")),
  );
}

/** @param {Capture} capture */
function errorCard(capture) {
  if (!capture.errors) return null;
  const errors = capture.messages.filter((message) => message.severity === "error");
  const distinct = [
    ...new Map(errors.reverse().map((message) => [message.id, message])).values(),
  ].reverse();
  return make(
    "div",
    "card alarm",
    make("h2", "bad", counted(capture.errors, "error")),
    ...distinct.slice(0, ERRORS_SHOWN).map((message) => describeMessage(capture, message, 300)),
    make("p", {}, make("a", { href: href({ view: "messages", severity: "error" }) }, "All errors")),
  );
}

/** @param {Capture} capture @param {Group} group @param {string} state */
function groupRow(capture, group, state) {
  const call = capture.byId.get(group.id)?.site.call;
  const target =
    group.count === 1
      ? href({ id: group.id })
      : href({
          view: "objects",
          state,
          type: group.type,
          q: `${(group.pattern ?? "").replaceAll("*", " ")} ${call?.place ?? ""}`
            .trim()
            .replace(/ +/g, " "),
        });
  return make(
    "tr",
    {},
    make("td", "number", count(group.count)),
    make("td", {}, inert(group.type + group.parts)),
    make("td", "number", group.bytes ? size(group.bytes) : ""),
    make("td", {}, make("a", { href: target }, nameOf(group.pattern, group.inferred))),
    make("td", "mono", inert(call?.place ?? "")),
    make("td", "mono faint", inert(call?.function ?? "")),
  );
}

/** @param {Capture} capture @param {Finding} finding @param {"leaked" | "live"} state */
function leakCard(capture, finding, state) {
  if (!finding.count) return null;
  const what = state === "leaked" ? "leaked" : "still live when the program ended";
  const rows = finding.groups.map((group) => groupRow(capture, group, state));
  return make(
    "div",
    `card ${state === "leaked" ? "alarm" : "caution"}`,
    make(
      "h2",
      state === "leaked" ? "bad" : "warning",
      `${counted(finding.count, "object")} ${what}${finding.bytes ? `, ${size(finding.bytes)}` : ""}`,
    ),
    make("table", {}, ...rows.slice(0, GROUPS_SHOWN)),
    rows.length > GROUPS_SHOWN &&
      make(
        "details",
        {},
        make("summary", {}, counted(rows.length - GROUPS_SHOWN, "more group")),
        make("table", {}, ...rows.slice(GROUPS_SHOWN)),
      ),
  );
}

/** @param {Capture} capture */
function allClearCard(capture) {
  const absent = [
    !capture.errors && "errors",
    !capture.leaked.count && !capture.left_live.count && "leaks",
  ].filter(Boolean);
  return (
    absent.length > 0 &&
    make(
      "div",
      "card",
      make("span", "good heading", `No ${absent.join(" or ")}${capture.reservation}.`),
      !capture.errors &&
        !capture.validated &&
        !isDirect3D(capture) &&
        make("span", "faint", " Validation was off: run --validate looks for more errors."),
    )
  );
}

/** @param {Process} process */
function processRow({ program, pid, api, command_line: commandLine }) {
  return make(
    "tr",
    {},
    make("td", "number heading", inert(program)),
    make("td", "number faint", `pid ${pid}`),
    make("td", "number", api),
    make("td", "mono faint", inert(commandLine)),
  );
}

/** @returns {View} */
export function makeOverview() {
  const [findings, processes] = [make("div", "stack"), make("table")];
  /** @param {number} at */
  const choose = (at) => go({ view: "objects", at });
  const charts = [makeChart("bytes", 180, choose), makeChart("objects", 180, choose)];
  return {
    element: make(
      "section",
      "view",
      findings,
      make("div", "pair", ...charts.map((chart) => chart.element)),
      make("div", "card", processes),
    ),
    update(capture) {
      fill(
        findings,
        ...capture.processes.map(crashCard),
        errorCard(capture),
        leakCard(capture, capture.leaked, "leaked"),
        leakCard(capture, capture.left_live, "live"),
        allClearCard(capture),
      );
      fill(processes, ...capture.processes.map(processRow));
      for (const chart of charts) chart.update(capture, null);
    },
  };
}
