import { isDirect3D } from "#viewer/capture";
import { makeChart } from "#viewer/chart";
import { button, codeOf, fill, hideTip, leftOut, make, showTip } from "#viewer/dom";
import { count, counted, duration, inert, moment, withMicro } from "#viewer/format";
import { makeLabelTable } from "#viewer/labels";
import { barAt, drawLanes, layOut } from "#viewer/lanes";
import { makeOutline } from "#viewer/outline";
import { adjustSoon, go, numberIn } from "#viewer/route";
import { busiest, runFrameTrack, wholeRun } from "#viewer/tracks";

/** @import {Capture, View} from "#viewer/capture" */
/** @import {Lane, Layout, Window} from "#viewer/lanes" */

const NARROWEST_NS = 200;
const [FEW_FRAMES, FRAMES_AT_FIRST] = [30, 8];

/** @param {number} from @param {number} to @returns {Window} */
function padded(from, to) {
  const margin = Math.max((to - from) / 50, NARROWEST_NS);
  return { from: Math.round(from - margin), to: Math.round(to + margin) };
}

/** A frame's work on the GPU may end after its present. Other processes have frames of their own. @param {Layout} layout @param {URLSearchParams} route */
function windowOf(layout, route) {
  const [from, to, frame] = ["from", "to", "frame"].map((key) => numberIn(route, key));
  if (from !== null && to !== null && from < to && to < 1e16) return { from, to };
  const bars =
    frame === null
      ? []
      : layout.lanes
          .filter((lane) => lane.process === layout.lanes[0].process)
          .flatMap((lane) => lane.rows.flatMap((row) => row.filter((bar) => bar.frame === frame)));
  // Hundreds of frames side by side show nothing, so it starts with the last few.
  const frames = layout.frames.length > FEW_FRAMES ? layout.frames.slice(-FRAMES_AT_FIRST) : [];
  if (!bars.length && frames.length) return padded(frames[0].begin, frames[frames.length - 1].end);
  if (!bars.length) return padded(layout.first, layout.last);
  return padded(
    bars.reduce((least, bar) => Math.min(least, bar.begin), Infinity),
    bars.reduce((most, bar) => Math.max(most, bar.end), 0),
  );
}

function makeCanvas() {
  const canvas = make("canvas", {
    class: "timeline",
    tabindex: "0",
    role: "img",
    "aria-label": "Timeline: the arrow keys pan, plus and minus zoom",
  });
  /** @type {Layout} */
  let layout = { lanes: [], frames: [], first: 0, last: 0 };
  /** @type {Lane[]} */
  let drawn = [];
  let window = { from: 0, to: 1 };
  let pointerX = 0;
  const leftOutLanes = make("span");

  function draw() {
    ({ lanes: drawn, remark: leftOutLanes.textContent } = drawLanes(canvas, layout, window));
  }

  /** Zooms around a point and then pans; both are shares of the width. @param {number} factor @param {number} anchor @param {number} shift */
  function move(factor, anchor, shift) {
    const before = window.to - window.from;
    const span = Math.min(
      Math.max(before * factor, NARROWEST_NS),
      Math.max(before, layout.last * 1.1),
    );
    const from = Math.min(
      layout.last,
      Math.max(-span / 2, window.from + (before - span) * anchor + span * shift),
    );
    window = { from: Math.round(from), to: Math.round(from + span) };
    draw();
    adjustSoon(window);
  }

  /** @param {MouseEvent} event */
  function barUnder(event) {
    const perPixel = (window.to - window.from) / canvas.clientWidth;
    return barAt(drawn, event.offsetY, window.from + event.offsetX * perPixel, 2 * perPixel);
  }

  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      move(
        Math.exp(event.deltaY / 400),
        event.offsetX / canvas.clientWidth,
        event.deltaX / canvas.clientWidth,
      );
    },
    { passive: false },
  );
  canvas.onpointerdown = (event) => {
    pointerX = event.clientX;
    if (!event.button) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointerleave = hideTip;
  canvas.onpointermove = (event) => {
    const isDragging = canvas.hasPointerCapture(event.pointerId);
    if (isDragging) move(1, 0, (pointerX - event.clientX) / canvas.clientWidth);
    pointerX = event.clientX;
    const bar = isDragging ? undefined : barUnder(event);
    if (!bar) return hideTip();
    showTip(
      event,
      make("b", "name", inert(bar.text)),
      !bar.isInstant && duration(bar.end - bar.begin),
      make("span", "faint", `at ${moment(bar.begin, 3)}, frame ${count(bar.frame)}`),
      bar.isAutomatic && make("span", "faint", "added by --passes"),
      (bar.calls ?? 1) > 1 &&
        make(
          "span",
          "faint",
          `${counted(bar.calls ?? 0, "short call")} together, drawn at the last`,
        ),
      bar.site?.stack.length ? codeOf(bar.site.call) : null,
    );
  };
  canvas.ondblclick = (event) => {
    const bar = barUnder(event);
    if (bar) go(padded(bar.begin, bar.end));
  };
  canvas.onkeydown = (event) => {
    const step = {
      ArrowLeft: [1, -0.2],
      ArrowRight: [1, 0.2],
      "+": [0.6, 0],
      "=": [0.6, 0],
      "-": [1 / 0.6, 0],
    }[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(step[0], 0.5, step[1]);
  };

  return {
    canvas,
    leftOutLanes,
    move,
    /** @param {Layout} shown @param {URLSearchParams} route */
    show(shown, route) {
      [layout, window] = [shown, windowOf(shown, route)];
      draw();
      return window;
    },
  };
}

/** @param {Capture} capture */
function remarks(capture) {
  const missing = leftOut(capture, "timeline");
  if (!capture.gpu_time && isDirect3D(capture))
    return ["Direct3D work is shown on the CPU's clock, as it was not timed on the GPU.", missing];
  if (!capture.gpu_time)
    return [
      "run --gpu-time adds each label's region on the GPU, and --passes one for each pass.",
      missing,
    ];
  return [
    missing,
    capture.clock && `${withMicro(capture.clock)}.`,
    capture.untimed_regions > 0 &&
      `Left out as untimed: ${counted(capture.untimed_regions, "region")}.`,
  ];
}

/** @param {Capture} capture */
function cardsBelow(capture) {
  const crashes = capture.processes.filter((process) => process.crash.length);
  return [
    make(
      "div",
      "card labels",
      capture.labels.length
        ? makeLabelTable(capture.labels)
        : make("div", "empty", `The program submitted no labels${capture.reservation}.`),
    ),
    crashes.length > 0 &&
      make("div", "card", ...crashes.map((process) => makeOutline(process.crash))),
  ];
}

/** @param {Capture} capture */
function makeRunChart(capture) {
  const times = busiest(capture);
  return { ...wholeRun(capture), tracks: times ? [runFrameTrack(capture, times, 52)] : [] };
}

/** @returns {View} */
export function makeTimeline() {
  const { canvas, leftOutLanes, move, show } = makeCanvas();
  const frame = make("input", { type: "number", min: "0", placeholder: "number" });
  frame.onchange = () => go({ frame: frame.value, from: null, to: null });
  const run = makeChart({
    title: "Frame time over the whole run",
    hint: "Click or drag to show that part below",
    choose(ns, track, slack) {
      const [, start, length] = track.bucketAt?.(ns, slack) ?? [0, ns, slack];
      go({ frame: null, ...padded(start - length / 2, start + length * 1.5) });
    },
    chooseRange: (from, to) => go({ frame: null, from, to }),
  });
  const missing = make("span", "warning", "The page does not have that frame.");
  const picker = make("label", {}, "Frame ", frame);
  const tools = make(
    "div",
    "tools",
    picker,
    missing,
    button("−", () => move(2, 0.5, 0), "Zoom out"),
    button("+", () => move(0.5, 0.5, 0), "Zoom in"),
    button(
      "Whole run",
      () => shown && go({ frame: null, ...padded(shown.layout.first, shown.layout.last) }),
    ),
    make("span", "faint push", "Scroll to zoom, drag to pan, double-click to fit a region"),
  );
  const [empty, remark, below] = [make("div", "empty"), make("span"), make("div", "pair")];
  /** @type {?{capture: Capture, layout: Layout}} */
  let shown = null;
  return {
    element: make(
      "section",
      "view",
      tools,
      run.element,
      make("div", "card", canvas, empty, make("p", "remark", leftOutLanes, " ", remark)),
      below,
    ),
    update(capture, route) {
      if (shown?.capture !== capture) {
        shown = { capture, layout: layOut(capture) };
        fill(remark, remarks(capture).filter(Boolean).join(" "));
        fill(below, ...cardsBelow(capture));
      }
      canvas.hidden = tools.hidden = !shown.layout.lanes.length;
      empty.hidden = !canvas.hidden;
      empty.textContent = `Nothing was submitted${capture.reservation}.`;
      picker.hidden = !capture.frames.length;
      frame.max = String(capture.frames.at(-1)?.[0] ?? 0);
      if (document.activeElement !== frame) frame.value = route.get("frame") ?? "";
      const asked = numberIn(route, "frame");
      missing.hidden =
        asked === null ||
        !capture.frames.length ||
        shown.layout.frames.some((bar) => bar.frame === asked);
      const { from, to } = show(shown.layout, route);
      run.element.hidden = shown.layout.frames.length <= FEW_FRAMES;
      run.show({ ...makeRunChart(capture), anchor: from, cursor: to });
    },
  };
}
