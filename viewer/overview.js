// The first screen: what is wrong, and then the whole run on one time axis.
import { makeChart } from "#viewer/chart";
import { fill, link, make, table, tableRow } from "#viewer/dom";
import { findingCards } from "#viewer/findings";
import { inert, size } from "#viewer/format";
import { bestAxis, growTree, momentAt } from "#viewer/holders";
import { continued, runSoFar, shadedFrom } from "#viewer/news";
import { go } from "#viewer/route";
import { busiest, memoryTrack, objectsTrack, runFrameTrack, wholeRun } from "#viewer/tracks";

/** @import {Capture, Layout, Process, View} from "#viewer/capture" */

const [LEAST_TRACK, TALLEST_TRACK, AROUND_TRACKS] = [48, 170, 158];
const HOLDERS_SHOWN = 4;

/** @param {Capture} capture @param {Layout} peak */
function largestHolders({ memory_history: histories, words }, peak) {
  const history = histories.find((each) => each.process === peak.process);
  const root =
    history && growTree(history, words, bestAxis(peak), 0, momentAt(history, peak.at_ns));
  return root?.children.slice(0, HOLDERS_SHOWN) ?? [];
}

/** @param {Capture} capture @param {Process} process @param {number} index */
function processRow(capture, { program, pid, api, command_line: commandLine }, index) {
  const peak = capture.memory.find(
    (layout) => layout.process === index && layout.moment === "peak",
  );
  const holders = peak ? largestHolders(capture, peak) : [];
  return tableRow(
    make(
      "div",
      {},
      make("b", "name", inert(program)),
      make("span", "faint", ` pid ${pid}, ${api}`),
    ),
    make(
      "div",
      {},
      peak && link({ view: "memory", process: index }, `peak ${size(peak.bytes)}`),
      make(
        "span",
        "faint name",
        holders
          .map((name, i) => `${i ? "," : ":"} ${inert(name.name, 30)} ${size(name.bytes)}`)
          .join(""),
      ),
    ),
    make("div", { class: "mono faint", title: inert(commandLine, 2048) }, inert(commandLine)),
  );
}

/** @param {Capture} capture */
function marksOf({ refusals, messageGroups }) {
  const errors = messageGroups
    .filter((group) => group.errors)
    .map((group) => group.messages[0].first_ns);
  return [
    ...refusals.map((refusal) => ({ value: refusal.at_ns, text: "refused" })),
    ...(errors.length ? [{ value: Math.min(...errors), text: "first error" }] : []),
  ];
}

/** @returns {View} */
export function makeOverview() {
  const [findings, processes] = [make("div", "stack"), make("div", "card")];
  /** @type {?number} */
  let process = null;
  let hasMemory = false;
  const chart = makeChart({
    title: "The whole run",
    hint: "Click a track to open that moment; drag to see what grew",
    choose(at, track, slack) {
      const bucket = track.bucketAt?.(at, slack);
      if (bucket) go({ view: "frames", process, frame: bucket[0] });
      else go({ view: track.title === "Memory" ? "memory" : "objects", at });
    },
    chooseRange: (from, at) => go({ view: hasMemory ? "memory" : "objects", from, at }),
  });
  const element = make("section", "view", findings, chart.element, processes);
  return {
    element,
    update(capture) {
      fill(findings, ...findingCards(capture));
      fill(
        processes,
        table(
          "minmax(140px, max-content) minmax(140px, max-content) minmax(100px, 1fr)",
          ...capture.processes.map((each, index) => processRow(capture, each, index)),
        ),
      );
      const times = busiest(capture);
      [process, hasMemory] = [times?.process ?? null, capture.memory.length > 0];
      const room =
        (element.clientHeight - findings.offsetHeight - AROUND_TRACKS) /
        (1 + Number(hasMemory) + Number(Boolean(times)));
      const height = Math.floor(Math.max(LEAST_TRACK, Math.min(TALLEST_TRACK, room - 8)));
      const tracks = [
        ...(times ? [shadedFrom(runFrameTrack(capture, times, height), wholeRun(capture).to)] : []),
        ...(hasMemory ? [continued(capture, "bytes", memoryTrack(capture, height))] : []),
        continued(capture, "objects", objectsTrack(capture, height)),
      ];
      chart.show({ ...runSoFar(capture), tracks, marks: marksOf(capture) });
    },
  };
}
