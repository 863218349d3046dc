// A graph of frame times, the slowest frames, the frame that is chosen, and churn.
import { firstFrom } from "#viewer/axis";
import { makeChart } from "#viewer/chart";
import { button, processChooser, fill, leftOut, link, make, widthFor } from "#viewer/dom";
import { count, counted, duration, inert } from "#viewer/format";
import { chiefCause, describeFrame, hasChiefCause, slowestFirst } from "#viewer/frame";
import { churnTable } from "#viewer/groups";
import { makeList } from "#viewer/list";
import { latestFrame, shadedFrom } from "#viewer/news";
import { adjust, go, numberIn } from "#viewer/route";
import { ask } from "#viewer/server";
import { busiest, frameTrack } from "#viewer/tracks";

/** @import {Capture, Explanation, FrameTimes, Tables, View} from "#viewer/capture" */

const CHURN_SHOWN = 3;

/** @param {FrameTimes} times */
function describeStatistics(times) {
  const figures = {
    median: times.median_ns,
    p95: times.p95_ns,
    p99: times.p99_ns,
    worst: times.worst_ns,
  };
  return [
    make("b", {}, counted(times.count, "frame")),
    ...Object.entries(figures).map(([title, ns]) =>
      make("span", {}, make("span", "faint", `${title} `), duration(ns)),
    ),
    make(
      "span",
      times.slow_count ? "bad" : "good",
      times.slow_count ? `${count(times.slow_count)} slow` : "none slow",
    ),
  ];
}

/** @param {FrameTimes} times @param {number} number */
function describeUnexplained(times, number) {
  const { buckets, explained, count: frames } = times;
  const bucket = buckets.find(([frame]) => frame === number);
  const next = firstFrom(explained, ({ frame }) => frame, number);
  return [
    make("h2", {}, `Frame ${count(number)}${bucket ? ` took ${duration(bucket[2])}` : ""}`),
    make(
      "p",
      "faint",
      ...(isKnown(times, number)
        ? [
            `This page explains ${count(explained.length)} of ${counted(frames, "frame")}: the slowest, and the longest of each stretch. `,
            make("span", "mono command", "gpunames view"),
            " and ",
            make("span", "mono command", `gpunames frames --frame ${number}`),
            " explain any.",
          ]
        : ["The capture does not have both its start and its end."]),
    ),
    make(
      "p",
      "facts",
      "The nearest that are explained:",
      ...explained
        .slice(Math.max(0, next - 1), next + 1)
        .map(({ frame }) => link({ frame }, `frame ${count(frame)}`)),
    ),
  ];
}

/** @param {FrameTimes} times @param {number} number */
const isKnown = ({ first, last }, number) =>
  Number.isInteger(number) && number >= first && number <= last;

/** @param {Capture} capture @param {FrameTimes} times @param {number} number */
function describeChosen(capture, times, number) {
  const own = times.explained.find(({ frame }) => frame === number);
  if (own) return describeFrame(capture, capture, times, own);
  if (number > times.last && number <= latestFrame(capture, times))
    return [make("p", "faint", `Frame ${count(number)} has not been analysed yet.`)];
  /** @type {?(Tables & {explained: Explanation[]})} */
  const answer = isKnown(times, number)
    ? ask(capture, `frame.json?process=${times.process}&frame=${number}`)
    : null;
  return answer
    ? describeFrame(capture, answer, times, answer.explained[0])
    : describeUnexplained(times, number);
}

/** @param {Capture} capture */
const describeChurn = (capture) => [
  make(
    "h2",
    "warning",
    `${counted(capture.churn.length, "group")} made and destroyed again and again`,
  ),
  churnTable(capture, capture.frame_times.length ? CHURN_SHOWN : Infinity),
  make("p", "remark", leftOut(capture, "frames")),
];

/** It suggests one of the program's own labels, if one looks like a frame's. @param {Capture} capture */
function describeNoFrames({ labels, reservation }) {
  const label = labels.find(
    ({ text, depth, count: times }) =>
      !depth && times > 1 && /^[\w *#:]*$/.test(text) && /frame/i.test(text),
  );
  const glob = label ? `'${inert(label.text)}'` : "GLOB";
  return `No frame has ended${reservation}. Without a window, use run --frame-label ${glob}, or GPUNAMES_FRAME in the program.`;
}

const makeFrameList = () =>
  makeList({
    title: "The slowest frames",
    columns: "var(--frame-number) 76px minmax(80px, 1fr)",
    leastWidth: 240,
    titles: [
      make("div", "number", "Frame"),
      make("div", "number", "Time"),
      make("div", {}, "Chief cause"),
    ],
    cells: (/** @type {Explanation} */ frame) => [
      make("div", "number", count(frame.frame)),
      make("div", frame.slow ? "number error" : "number", duration(frame.duration_ns)),
      hasChiefCause(frame) ? chiefCause(frame, false) : make("div", "faint", "none stands out"),
    ],
    open: ({ frame }) => go({ frame }),
  });

/** @returns {View} */
export function makeFrames() {
  const process = processChooser("frames");
  const input = make("input", { type: "number", min: "0" });
  input.onchange = () => go({ frame: input.value });
  const whole = button("Whole run", () => go({ from: null, to: null }));
  let [chosen, firstFrame, lastFrame] = [0, 0, 0];
  const chart = makeChart({
    title: "Frame times",
    hint: "Click to open the frame; drag to zoom",
    choose: (value, track, slack) => go({ frame: track.bucketAt?.(value, slack)?.[0] ?? value }),
    chooseRange: (from, to) => go(to - from > 1 ? { from, to } : { frame: from }),
    step: (direction) =>
      adjust({ frame: Math.max(firstFrame, Math.min(lastFrame, chosen + direction)) }),
  });
  const [statistics, remark, panel] = [
    make("span", "facts"),
    make("p", "remark"),
    make("div", "card panel"),
  ];
  const [list, churn, empty] = [makeFrameList(), make("div", "card"), make("div", "card empty")];
  chart.element.append(remark);
  const body = make(
    "div",
    "contents",
    make(
      "div",
      "tools",
      process.element,
      statistics,
      make("span", "push"),
      whole,
      make("label", {}, "Frame ", input),
    ),
    chart.element,
    make("div", "beside", list.element, panel),
  );
  return {
    element: make("section", "view", body, empty, churn),
    update(capture, route) {
      const times =
        capture.frame_times.find((each) => each.process === numberIn(route, "process")) ??
        busiest(capture);
      [body.hidden, empty.hidden, churn.hidden] = [!times, Boolean(times), !capture.churn.length];
      empty.textContent = describeNoFrames(capture);
      fill(churn, ...describeChurn(capture));
      if (!times) return;
      process.update(capture, capture.frame_times, times.process);
      const slowest = slowestFirst(times);
      chosen = numberIn(route, "frame") ?? slowest[0]?.frame ?? times.first;
      [firstFrame, lastFrame] = [times.first, latestFrame(capture, times)];
      if (document.activeElement !== input) input.value = String(chosen);
      const [from, to] = [numberIn(route, "from"), numberIn(route, "to")];
      whole.hidden = from === null && to === null;
      fill(statistics, ...describeStatistics(times));
      chart.show({
        from: from ?? times.first,
        to: to ?? lastFrame + 1,
        tracks: [shadedFrom(frameTrack(times, 112, "frame"), times.last + 1)],
        countsFrames: true,
        anchor: chosen,
        cursor: chosen + 1,
      });
      remark.textContent =
        times.bucket_size > 1
          ? `The page has the longest of every ${count(times.bucket_size)} frames${lastFrame > times.last ? `, up to frame ${count(times.last)}` : ""}.`
          : "";
      list.element.style.setProperty("--frame-number", widthFor([count(times.last)]));
      list.show(slowest, ({ frame }) => frame === chosen, "There is only the program's start.");
      fill(panel, ...describeChosen(capture, times, chosen));
    },
  };
}
