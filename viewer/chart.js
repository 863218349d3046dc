// A chart of memory or of live objects over time, with a cursor.
import { hideTip, make, prepareCanvas, showTip, themeColor } from "#viewer/dom";
import { count, counted, duration, size } from "#viewer/format";

const MARGIN = 16;

/**
 * @param {"bytes" | "objects"} measure
 * @param {number} height
 * @param {(ns: number) => void} choose
 */
export function makeChart(measure, height, choose) {
  const title = measure === "bytes" ? "Memory" : "Live objects";
  const canvas = make("canvas", {
    class: "chart",
    tabindex: "0",
    role: "slider",
    "aria-label": `${title} over time`,
  });
  let series = { first_ns: 0, step_ns: 1, objects: [0], bytes: [0] };
  /** @type {?number} */
  let cursorNs = null;
  let drawnLook = "";
  const lastSample = () => series.objects.length - 1;
  /** @param {number} sample */
  const timeOf = (sample) =>
    series.first_ns + Math.max(0, Math.min(lastSample(), sample)) * series.step_ns;
  /** @param {MouseEvent} event */
  const sampleAt = (event) =>
    Math.max(
      0,
      Math.min(lastSample(), Math.round((event.offsetX / canvas.clientWidth) * lastSample())),
    );

  function draw() {
    const context = prepareCanvas(canvas, height);
    const [width, floor, values] = [canvas.clientWidth, height - MARGIN, series[measure]];
    const most = Math.max(...values);
    context.moveTo(0, floor);
    values.forEach((value, i) =>
      context.lineTo(
        (i / lastSample()) * width,
        floor - (value / (most || 1)) * (floor - MARGIN - 2),
      ),
    );
    context.lineTo(width, floor);
    context.strokeStyle = context.fillStyle = themeColor(measure === "bytes" ? "accent" : "second");
    context.stroke();
    context.globalAlpha = 0.16;
    context.fill();
    context.globalAlpha = 1;
    context.fillStyle = themeColor("text");
    context.fillText(title, 0, 7);
    if (cursorNs !== null)
      context.fillRect(
        ((cursorNs - series.first_ns) / series.step_ns / lastSample()) * (width - 1),
        MARGIN,
        1,
        floor - MARGIN,
      );
    context.fillStyle = themeColor("faint");
    context.fillText(duration(series.first_ns), 0, height - 6);
    context.textAlign = "right";
    context.fillText(`highest sample ${(measure === "bytes" ? size : count)(most)}`, width, 7);
    context.fillText(duration(timeOf(lastSample())), width, height - 6);
  }

  canvas.onpointermove = (event) => {
    const sample = sampleAt(event);
    showTip(
      event,
      make("b", {}, duration(timeOf(sample))),
      `${counted(series.objects[sample], "object")}, ${size(series.bytes[sample])}`,
      make("span", "faint", "Click to list what was alive"),
    );
  };
  canvas.onpointerleave = hideTip;
  canvas.onclick = (event) => choose(timeOf(sampleAt(event)));
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: -10, ArrowRight: 10, Enter: 0 }[event.key];
    if (step !== undefined)
      choose(
        timeOf(
          (cursorNs === null
            ? Math.floor(lastSample() / 2)
            : Math.round((cursorNs - series.first_ns) / series.step_ns)) + step,
        ),
      );
  };

  return {
    element: make("div", "card", canvas),
    /** @param {import("#viewer/capture").Capture} capture @param {?number} atNs */
    update(capture, atNs) {
      const look = `${atNs} ${canvas.clientWidth} ${document.documentElement.dataset.theme}`;
      if (series === capture.series && look === drawnLook) return;
      [series, cursorNs, drawnLook] = [capture.series, atNs, look];
      canvas.ariaValueText = atNs === null ? "no moment chosen" : duration(atNs);
      draw();
    },
  };
}
