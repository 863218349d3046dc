// What a chart can show: frame time, memory and live objects.
import { firstFrom } from "#viewer/axis";
import { processTitle } from "#viewer/capture";
import { make, swatch } from "#viewer/dom";
import { count, counted, duration, inert, size } from "#viewer/format";
import { kindsOverTime, momentAt } from "#viewer/holders";
import { callColor, kindColor } from "#viewer/palette";

/** @import {Bucket, Capture, FrameTimes, History} from "#viewer/capture" */
/** @import {Plot, Scale, Track} from "#viewer/chart" */

/** The scale ends at so many times the median, so that one long frame does not flatten the others. */
const TALLEST_FRAME = 6;
const KINDS_IN_TIP = 5;
/** A slow frame's bar that is wider has a calmer colour, and perhaps a caption. */
const WIDE_BAR = 30;
const MOST_BARS = 1200;
const LEAST_SHARE_IN_LEGEND = 0.005;

/** @param {Capture} capture */
export const wholeRun = ({ series }) => ({
  from: series.first_ns,
  to: series.first_ns + series.step_ns * (series.objects.length - 1),
});

/** The frame times of the process that has most. @param {Capture} capture @returns {FrameTimes | undefined} */
export const busiest = (capture) => capture.frame_times.toSorted((a, b) => b.count - a.count)[0];

/** Says whose frames they are, where that is not clear. @param {Capture} capture @param {FrameTimes} times */
export const whoseFrames = (capture, times) =>
  capture.processes.length > 1 ? `of ${inert(processTitle(capture, times.process), 60)}` : "";

/** The frames of one process on the whole run's time axis. @param {Capture} capture @param {FrameTimes} times @param {number} height @returns {Track} */
export const runFrameTrack = (capture, times, height) => ({
  ...frameTrack(times, height, "time"),
  title: `Frame time ${whoseFrames(capture, times)}`.trim(),
});

/** @param {Bucket} bucket @param {FrameTimes} times */
function describeBucket([frame, , length, slow, gpu, longestOf], times) {
  const frames = longestOf ?? times.bucket_size;
  return make(
    "span",
    {},
    `frame ${count(frame)}: `,
    make("span", slow ? "bad" : "", duration(length)),
    gpu !== null && `, ${duration(gpu)} on the GPU`,
    frames > 1 && make("span", "faint", ` (the longest of ${count(frames)})`),
  );
}

/** Each pixel shows its longest frame. @param {Plot} plot @param {Bucket[]} buckets @param {(bucket: Bucket) => number[]} spanOf */
function layOutFrames({ x }, buckets, spanOf) {
  /** @type {{left: number, right: number, bucket: Bucket}[]} */
  const bars = [];
  for (const bucket of buckets) {
    const [left, right] = spanOf(bucket).map((value) => Math.floor(x(value)));
    const last = bars.at(-1);
    if (last?.left !== left) bars.push({ left, right, bucket });
    else if (bucket[2] > last.bucket[2]) bars[bars.length - 1] = { left, right, bucket };
  }
  return bars;
}

/** @param {Plot} plot @param {ReturnType<typeof layOutFrames>} bars @param {number} median @returns {Scale} */
function drawFrames({ context, height, color }, bars, median) {
  const lengths = bars
    .filter(({ bucket }) => bucket[0])
    .map(({ bucket }) => bucket[2])
    .sort((a, b) => a - b);
  const percentile = (/** @type {number} */ share) =>
    lengths[Math.floor((lengths.length - 1) * share)] ?? bars[0]?.bucket[2] ?? 1;
  const most =
    Math.min(percentile(1), Math.max(percentile(0.5) * TALLEST_FRAME, percentile(0.98))) || 1;
  // The slow ones come last, and are wider than a pixel.
  for (const { left, right, bucket } of bars.sort(
    (a, b) => Math.sign(a.bucket[3]) - Math.sign(b.bucket[3]),
  )) {
    const [frame, , length, slow, gpu] = bucket;
    const wide = Math.max(slow ? 2 : 1, right - left - (right - left > 4 ? 1 : 0));
    const tall = Math.max(1, Math.min(1, length / most) * height);
    const [name, isWide] = [frame ? `frame ${count(frame)}` : "start", wide > WIDE_BAR];
    const slowColor = isWide ? callColor("pipeline") : "var(--slow)";
    context.fillStyle = color(slow ? slowColor : frame ? "var(--frame)" : "var(--hover)");
    context.fillRect(left, height - tall, wide, tall);
    const caption = [`${name}, ${duration(length)}`, frame ? duration(length) : name].find(
      (text) => isWide && context.measureText(text).width + 8 < wide,
    );
    context.fillStyle = color(frame ? "var(--ink)" : "var(--faint)");
    if (caption && (slow || !frame) && tall > 18)
      context.fillText(caption, left + 5, height - tall + 10);
    context.fillStyle = color("var(--second)");
    if (gpu !== null && frame)
      context.fillRect(left, height - Math.min(1, gpu / most) * (height - 2) - 2, wide, 2);
  }
  const isClear = (median / most) * height > 3 && (1 - median / most) * height > 16;
  return {
    top: `${percentile(1) > most ? "≥" : ""}${duration(most)}`,
    mark: isClear ? [median / most, duration(median)] : undefined,
  };
}

/** @param {FrameTimes} times @param {number} height @param {"time" | "frame"} axis @returns {Track} */
export function frameTrack(times, height, axis) {
  const { buckets, median_ns: median } = times;
  /** @type {(bucket: Bucket) => number[]} */
  const spanOf =
    axis === "time"
      ? ([, start, length]) => [start, start + length]
      : ([frame]) => [frame, frame + 1];
  /** @param {number} from @param {number} to */
  const between = (from, to) =>
    buckets.slice(
      firstFrom(buckets, (bucket) => spanOf(bucket)[1], from + 1e-3),
      firstFrom(buckets, (bucket) => spanOf(bucket)[0], to + 1e-3),
    );
  /** @param {number} value @param {number} slack */
  function bucketAt(value, slack) {
    const isWide = axis === "frame" && slack < 1;
    const near = isWide ? between(value, value) : between(value - slack, value + slack);
    const next =
      buckets[
        Math.min(
          buckets.length - 1,
          firstFrom(buckets, (bucket) => spanOf(bucket)[1], value),
        )
      ];
    return near.reduce((best, bucket) => (bucket[2] > best[2] ? bucket : best), near[0] ?? next);
  }
  /** @type {[string, string][]} */
  const legend = times.slow_count ? [["var(--slow)", "slow"]] : [];
  if (buckets.some((bucket) => bucket[4] !== null)) legend.push(["var(--second)", "GPU time"]);
  return {
    title: "Frame time",
    note: `median ${duration(median)}, worst ${duration(times.worst_ns)}${times.count > MOST_BARS ? "; a bar is the longest of its frames" : ""}`,
    legend,
    height,
    bucketAt,
    draw: (plot) =>
      drawFrames(plot, layOutFrames(plot, between(plot.from, plot.to), spanOf), median),
    describe(value, slack) {
      const bucket = bucketAt(value, slack);
      return bucket && describeBucket(bucket, times);
    },
  };
}

/** @param {Capture} capture @param {"bytes" | "objects"} measure @param {number} height @returns {Track} */
function seriesTrack({ series, peak_bytes: peak }, measure, height) {
  const values = series[measure];
  const isBytes = measure === "bytes";
  const most = Math.max(...values, isBytes ? peak : 0);
  return {
    title: isBytes ? "Memory" : "Live objects",
    note: isBytes ? `peak ${size(peak)}` : `highest sample ${count(most)}`,
    height,
    most,
    draw({ context, x, color }) {
      context.moveTo(x(series.first_ns), height + 1);
      values.forEach((value, i) =>
        context.lineTo(
          x(series.first_ns + i * series.step_ns),
          height - (value / (most || 1)) * (height - 1),
        ),
      );
      context.lineTo(x(series.first_ns + (values.length - 1) * series.step_ns), height + 1);
      context.strokeStyle = context.fillStyle = color("var(--accent)");
      context.stroke();
      context.globalAlpha = 0.14;
      context.fill();
      return { top: (isBytes ? size : count)(most) };
    },
    describe(ns) {
      const value = values[Math.round((ns - series.first_ns) / series.step_ns)] ?? 0;
      return isBytes ? size(value) : counted(value, "object");
    },
  };
}

/** @param {Capture} capture @param {number} height */
export const objectsTrack = (capture, height) => seriesTrack(capture, "objects", height);

/** One process's memory, stacked by kind. @param {Capture} capture @param {History} history @param {number} height @returns {Track} */
export function kindsTrack(capture, history, height) {
  const { moments } = history;
  const kinds = kindsOverTime(history, capture.words);
  const most = Math.max(...moments.map((moment) => moment.bytes));
  return {
    title: "Memory",
    note: `peak ${size(most)}`,
    height,
    most,
    draw({ context, x, color }) {
      // The peak may be brief, so it is drawn last, and wider than a pixel.
      const peak = moments.findLastIndex((moment) => moment.bytes === most);
      for (const i of [...moments.keys(), peak]) {
        const left = Math.floor(x(moments[i].at_ns));
        const wide = Math.max(
          i === peak ? 2 : 0,
          Math.floor(x(moments[i + 1]?.at_ns ?? moments[i].at_ns)) - left,
        );
        let top = height;
        for (const [kind, bytes] of kinds) {
          const tall = (bytes[i] / (most || 1)) * (height - 1);
          context.fillStyle = color(kindColor(kind));
          context.fillRect(left, (top -= tall), wide, tall);
        }
      }
      // The outline shows a brief peak, whatever its colour.
      moments.forEach(({ at_ns: ns, bytes }, i) => {
        const y = height - (bytes / (most || 1)) * (height - 1);
        for (const at of [ns, moments[i + 1]?.at_ns ?? ns])
          context.lineTo(Math.floor(x(at)) + 0.5, y);
      });
      context.strokeStyle = color("var(--faint)");
      context.stroke();
      return { top: size(most) };
    },
    describe(ns) {
      const at = momentAt(history, ns);
      const largest = kinds.filter(([, bytes]) => bytes[at]).sort((a, b) => b[1][at] - a[1][at]);
      return make(
        "div",
        {},
        size(moments[at].bytes),
        ...largest
          .slice(0, KINDS_IN_TIP)
          .map(([kind, bytes]) =>
            make(
              "div",
              "faint",
              swatch(kindColor(kind)),
              `${inert(kind || "not bound")} ${size(bytes[at])}`,
            ),
          ),
      );
    },
  };
}

/** All processes' memory, with a legend of the kinds that are large enough to see. @param {Capture} capture @param {number} height @returns {Track} */
export function memoryTrack(capture, height) {
  const [history, another] = capture.memory_history;
  if (!history || another) return seriesTrack(capture, "bytes", height);
  const least = capture.peak_bytes * LEAST_SHARE_IN_LEGEND;
  return {
    ...kindsTrack(capture, history, height),
    legend: kindsOverTime(history, capture.words)
      .filter(([, bytes]) => bytes.some((held) => held > least))
      .map(([kind]) => [kindColor(kind), inert(kind || "not bound")]),
  };
}
