import { isDirect3D } from "#viewer/capture";
import { button, fill, hideTip, make, showTip } from "#viewer/dom";
import { counted, duration, inert } from "#viewer/format";
import { makeLabelTable } from "#viewer/labels";
import { barAt, drawLanes, layOut } from "#viewer/lanes";
import { makeOutline } from "#viewer/outline";
import { adjustSoon, go, numberIn } from "#viewer/route";

/** @import {Capture, View} from "#viewer/capture" */
/** @import {Layout, Window} from "#viewer/lanes" */

const NARROWEST_NS = 200;

/** @param {number} from @param {number} to @returns {Window} */
function padded(from, to) {
  const margin = Math.max((to - from) / 50, NARROWEST_NS);
  return { from: Math.round(from - margin), to: Math.round(to + margin) };
}

/** A frame's work on the GPU may end after its present. @param {Layout} layout @param {URLSearchParams} route */
function windowOf(layout, route) {
  const [from, to, frame] = ["from", "to", "frame"].map((key) => numberIn(route, key));
  if (from !== null && to !== null && from < to && to < 1e16) return { from, to };
  const bars =
    frame === null
      ? []
      : layout.lanes.flatMap((lane) =>
          lane.rows.flatMap((row) => row.filter((bar) => bar.frame === frame)),
        );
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
  let layout = { lanes: [], height: 0, first: 0, last: 0 };
  let window = { from: 0, to: 1 };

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
    drawLanes(canvas, layout, window);
    adjustSoon(window);
  }

  /** @param {MouseEvent} event */
  function barUnder(event) {
    const perPixel = (window.to - window.from) / canvas.clientWidth;
    return barAt(layout, event.offsetY, window.from + event.offsetX * perPixel, 2 * perPixel);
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
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointerleave = hideTip;
  canvas.onpointermove = (event) => {
    if (event.buttons) move(1, 0, -event.movementX / canvas.clientWidth);
    const bar = event.buttons ? undefined : barUnder(event);
    if (!bar) return hideTip();
    showTip(
      event,
      make("b", "name", inert(bar.text)),
      !bar.isInstant && duration(bar.end - bar.begin),
      make("span", "faint", `at ${duration(bar.begin)}, frame ${bar.frame}`),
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
    if (step && !event.ctrlKey && !event.metaKey && !event.altKey) move(step[0], 0.5, step[1]);
  };

  return {
    canvas,
    move,
    /** @param {Layout} shown @param {URLSearchParams} route */
    show(shown, route) {
      [layout, window] = [shown, windowOf(shown, route)];
      drawLanes(canvas, layout, window);
    },
  };
}

/** @param {Capture} capture */
function remarks(capture) {
  if (isDirect3D(capture))
    return ["Direct3D work is shown on the CPU's clock; it is not timed on the GPU."];
  if (!capture.gpu_time) return ["run --gpu-time adds each label's region on the GPU."];
  return [
    capture.clock && `${capture.clock}.`,
    capture.untimed_regions > 0 &&
      `Left out as untimed: ${counted(capture.untimed_regions, "region")}.`,
  ];
}

/** @returns {View} */
export function makeTimeline() {
  const { canvas, move, show } = makeCanvas();
  const frame = make("input", { type: "number", min: "0", placeholder: "all" });
  frame.onchange = () => go({ frame: frame.value, from: null, to: null });
  const picker = make("label", {}, "Frame ", frame);
  const tools = make(
    "div",
    "tools",
    picker,
    button("−", () => move(2, 0.5, 0), "Zoom out"),
    button("+", () => move(0.5, 0.5, 0), "Zoom in"),
    button("Whole run", () => go({ frame: null, from: null, to: null })),
    make("span", "faint push", "Scroll to zoom, drag to pan, double-click to fit a region"),
  );
  const [empty, remark, below] = [make("div", "empty"), make("p", "faint"), make("div", "pair")];
  /** @type {?{capture: Capture, layout: Layout}} */
  let shown = null;
  return {
    element: make("section", "view", tools, make("div", "card", canvas, empty, remark), below),
    update(capture, route) {
      if (shown?.capture !== capture) {
        shown = { capture, layout: layOut(capture) };
        fill(remark, remarks(capture).filter(Boolean).join(" "));
        fill(
          below,
          make(
            "div",
            "card labels",
            capture.labels.length
              ? makeLabelTable(capture.labels)
              : make("div", "empty", `The program submitted no labels${capture.reservation}.`),
          ),
          make("div", "card", ...capture.processes.map((process) => makeOutline(process.crash))),
        );
      }
      canvas.hidden = tools.hidden = !shown.layout.lanes.length;
      empty.hidden = !canvas.hidden;
      empty.textContent = `Nothing was submitted${capture.reservation}.`;
      picker.hidden = !capture.frames.length;
      frame.max = String(capture.frames.at(-1)?.[0] ?? 0);
      if (document.activeElement !== frame) frame.value = route.get("frame") ?? "";
      show(shown.layout, route);
    },
  };
}
