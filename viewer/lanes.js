// The timeline's rows, and how a window of them is drawn.
import { firstFrom, timeTicks } from "#viewer/axis";
import { processTitle } from "#viewer/capture";
import { drawLegend } from "#viewer/chart";
import { prepareCanvas } from "#viewer/dom";
import { count, counted, inert } from "#viewer/format";
import { callColor, canvasColors, inkOn, labelColor, NEUTRAL } from "#viewer/palette";
import { busiest, whoseFrames } from "#viewer/tracks";

/**
 * @import {Capture, Site} from "#viewer/capture"
 * @typedef {{text: string, color: string, frame: number, begin: number, end: number, isInstant?: boolean,
 *   short?: string, isAutomatic?: boolean, calls?: number, site?: Site}} Bar
 * @typedef {{title: string, detail: string, process: number, top: number, rows: Bar[][], wholeFrom: number,
 *   legend?: [string, string][], queue?: number}} Lane
 *   each row is in order of time; before `wholeFrom` the page has left bars out; only a thread has a legend
 * @typedef {{lanes: Lane[], frames: Bar[], first: number, last: number}} Layout
 * @typedef {{from: number, to: number}} Window
 * @typedef {{context: CanvasRenderingContext2D, color: (color: string) => string, width: number} & Window} Painter
 */

const [AXIS, TITLE, ROW, GAP] = [20, 18, 19, 5];
/** A browser draws nothing on a canvas that is too large. */
const TALLEST_CANVAS = 8000;
const [CHARACTER, FEWEST_CHARACTERS] = [6, 5];
const CALL_VERBS = new Map([
  ["pipeline", "compile"],
  ["allocation", "allocate"],
  ["wait", "wait for"],
  ["acquire", "acquire from"],
  ["present", "present to"],
]);

/** The latest frames, and the earlier ones that are explained. @param {Capture} capture @returns {Bar[]} */
function frameBars(capture) {
  const times = busiest(capture);
  const explained = times?.explained ?? [];
  const slow = new Set([
    ...explained.filter((frame) => frame.slow).map(({ frame }) => frame),
    ...(times?.buckets ?? []).filter((bucket) => bucket[3]).map(([frame]) => frame),
  ]);
  const earlier = explained
    .filter(({ frame }) => frame < capture.frames[0]?.[0])
    .map(({ frame, start_ns: start, duration_ns: length }) => [frame, start, start + length]);
  return [...earlier, ...capture.frames].map(([frame, begin, end]) => ({
    text: `Frame ${count(frame)}`,
    short: count(frame),
    color: slow.has(frame) ? callColor("pipeline") : NEUTRAL,
    frame,
    begin,
    end,
  }));
}

/** @param {Capture} capture @param {number} process */
const whose = (capture, process) =>
  capture.processes.length > 1 ? `, in ${inert(processTitle(capture, process))}` : "";

/** @param {Capture} capture @returns {Lane[]} */
function threadLanes(capture) {
  const { threads, calls, words, sites } = capture;
  const lanes = threads.map(({ process, id, name }) => ({
    title: `Thread ${id}${name && ` ${inert(name)}`}`,
    detail: `blocking calls${whose(capture, process)}`,
    process,
    top: 0,
    rows: /** @type {Bar[][]} */ ([[]]),
    legend: /** @type {[string, string][]} */ ([]),
    wholeFrom: capture.calls_from_ns,
  }));
  for (const [thread, kind, name, frame, begin, length, together, site] of calls)
    lanes[thread].rows[0].push({
      text: `${CALL_VERBS.get(words[kind])} ${words[name]}`,
      color: callColor(words[kind]),
      frame,
      begin,
      end: begin + length,
      calls: together,
      site: sites[site],
    });
  for (const { rows, legend } of lanes)
    for (const kind of CALL_VERBS.keys()) {
      const color = callColor(kind);
      if (rows[0].some((bar) => bar.color === color)) legend.push([color, kind]);
    }
  return lanes
    .filter((lane) => lane.rows[0].length)
    .sort((a, b) => b.rows[0].length - a.rows[0].length);
}

/** @param {Capture} capture @returns {Lane[]} */
function queueLanes(capture) {
  const { tracks, spans, span_texts: texts, spans_from_ns: wholeFrom } = capture;
  const lanes = tracks.map(({ id, process, order, queue, title }) => ({
    queue: id,
    order,
    title: inert(queue),
    detail: title + whose(capture, process),
    process,
    top: 0,
    rows: /** @type {Bar[][]} */ ([]),
    wholeFrom,
  }));
  const colors = texts.map(([text, color]) => labelColor(text, color));
  for (const [track, depth, text, frame, begin, length] of spans) {
    const { rows, order } = lanes[track];
    while (rows.length <= depth) rows.push([]);
    rows[depth].push({
      text: texts[text][0],
      color: order % 2 ? NEUTRAL : colors[text],
      frame,
      begin,
      end: begin + (length ?? 0),
      isInstant: length === null,
      isAutomatic: texts[text][2],
    });
  }
  return lanes.sort((a, b) => a.queue - b.queue || a.order - b.order);
}

/** @param {Capture} capture @returns {Layout} */
export function layOut(capture) {
  const frames = frameBars(capture);
  const lanes = [...queueLanes(capture), ...threadLanes(capture)];
  let [first, last] = [Infinity, 0];
  for (const row of lanes.flatMap((lane) => lane.rows)) {
    row.sort((a, b) => a.end - b.end || a.begin - b.begin);
    [first, last] = [Math.min(first, row[0]?.begin ?? first), Math.max(last, row.at(-1)?.end ?? 0)];
  }
  const times = busiest(capture);
  if (times && frames.length) {
    if (!lanes.length) first = frames[0].begin;
    last = Math.max(last, frames[frames.length - 1].end);
    lanes.unshift({
      title: "Frames",
      detail: whoseFrames(capture, times),
      process: times.process,
      top: 0,
      rows: [frames],
      wholeFrom: capture.frames[0]?.[0] ? capture.frames[0][1] : 0,
    });
  }
  return { lanes, frames, first: Math.min(first, last), last };
}

/** @param {Bar} bar */
const endOf = (bar) => bar.end;

/** A lane of which the page has left bars out is not known to be idle. @param {Lane} lane @param {Window} window */
const isIdle = ({ rows, wholeFrom }, { from, to }) =>
  wholeFrom <= Math.max(0, from) &&
  !rows.some((row) => row[firstFrom(row, endOf, from)]?.begin <= to);

/** The queue with most bars stays from its first to its last, or the lanes would jump between each two frames. @param {Lane[]} all @param {Window} window */
function idleQueues(all, window) {
  /** @type {Map<number | undefined, Bar[][]>} */
  const queues = new Map();
  for (const { queue, rows } of all.filter((lane) => lane.queue !== undefined))
    queues.set(queue, [...(queues.get(queue) ?? []), ...rows]);
  const idle = new Set(queues.keys());
  for (const lane of all) if (!isIdle(lane, window)) idle.delete(lane.queue);
  const barsIn = (/** @type {Bar[][]} */ rows) => rows.reduce((sum, row) => sum + row.length, 0);
  const [chief, rows = []] = [...queues].sort((a, b) => barsIn(b[1]) - barsIn(a[1]))[0] ?? [];
  const hasBegun = rows.some((row) => row[0]?.begin <= window.to);
  if (hasBegun && rows.some((row) => row[row.length - 1]?.end >= window.from)) idle.delete(chief);
  return idle;
}

/** Stacks the lanes. A game has many threads and queues that work only while it loads, so idle ones are left out. @param {Lane[]} all @param {Window} window */
function stackLanes(all, window) {
  const queues = idleQueues(all, window);
  const threads = new Set(all.filter((lane) => lane.legend && isIdle(lane, window)));
  const busy = all.filter((lane) => !threads.has(lane) && !queues.has(lane.queue));
  const lanes = [];
  let height = AXIS;
  for (const lane of busy) {
    if (height >= TALLEST_CANVAS) break;
    lanes.push(lane);
    lane.top = height;
    height += TITLE + lane.rows.length * ROW + GAP;
  }
  const cut = busy.length - lanes.length;
  const idle = [
    queues.size > 0 && `${counted(queues.size, "queue")} with no work`,
    threads.size > 0 && `${counted(threads.size, "thread")} with no blocking call`,
  ].filter(Boolean);
  const remark = [
    idle.length > 0 && `Not shown: ${idle.join(" and ")} in this range.`,
    cut > 0 && `There is no room for ${counted(cut, "more lane")}.`,
  ];
  return {
    lanes,
    height: Math.min(height, 2 * TALLEST_CANVAS),
    remark: remark.filter(Boolean).join(" "),
  };
}

/** @param {Lane[]} lanes those that are drawn @param {number} y @param {number} ns @param {number} slack */
export function barAt(lanes, y, ns, slack) {
  const lane = lanes.findLast(({ top }) => top + TITLE <= y);
  const row = lane?.rows[Math.floor((y - lane.top - TITLE) / ROW)] ?? [];
  const near = row
    .slice(firstFrom(row, endOf, ns - slack), firstFrom(row, endOf, ns + slack) + 1)
    .filter((bar) => bar.begin <= ns + slack);
  return (
    near.find((bar) => bar.isInstant) ??
    near.find((bar) => bar.begin <= ns && ns <= bar.end) ??
    near.at(0)
  );
}

/** @param {Painter} painter @param {Bar} bar @param {number} left @param {number} right @param {number} y */
function drawBar({ context, color }, bar, left, right, y) {
  const wide = bar.isInstant ? 2 : Math.max(1, right - left - 1);
  // A neutral bar would vanish if it were thin.
  context.fillStyle = color(wide <= 2 && bar.color === NEUTRAL ? "var(--faint)" : bar.color);
  context.fillRect(left, y, wide, ROW - 1);
  if (bar.isAutomatic && wide > 4) {
    context.fillStyle = color("var(--veil)");
    context.fillRect(left + 1, y + 1, wide - 2, ROW - 3);
  }
  const room = Math.floor((wide - 6) / CHARACTER);
  const text = bar.text.length > room ? (bar.short ?? bar.text) : bar.text;
  if (text.length > room && (room < FEWEST_CHARACTERS || bar.short)) return;
  context.fillStyle = color(bar.isAutomatic ? "var(--text)" : inkOn(bar.color));
  context.font = `${bar.isAutomatic ? "italic " : ""}11px system-ui, sans-serif`;
  context.fillText(
    inert(text, text.length > room ? room - 1 : room),
    left + 4,
    y + ROW / 2,
    wide - 6,
  );
}

/** @param {Painter} painter @param {Bar[]} row @param {number} y */
function drawRow(painter, row, y) {
  const { from, to, width } = painter;
  const scale = width / (to - from);
  // A pixel is painted once, however many bars lie in it.
  let painted = -1;
  for (let i = firstFrom(row, endOf, from); i < row.length && row[i].begin <= to; i++) {
    const left = Math.max(0, (row[i].begin - from) * scale);
    const right = Math.min(width, (row[i].end - from) * scale);
    if (right < painted) continue;
    drawBar(painter, row[i], left, right, y);
    painted = Math.max(right, left + 1);
  }
}

/** @param {Painter} painter @param {Lane} lane */
function drawLane(painter, { title, detail, top, rows, wholeFrom, legend = [] }) {
  const { context, color, from, to, width } = painter;
  const isPartial = wholeFrom > Math.max(0, from);
  context.font = "11px system-ui, sans-serif";
  context.fillStyle = color("var(--hover)");
  context.fillRect(0, top, width, TITLE - 2);
  context.fillStyle = color("var(--text)");
  context.fillText(title, 4, top + TITLE / 2 - 1);
  context.fillStyle = color("var(--faint)");
  const gone = isPartial
    ? `${detail && "; "}the page has left out ${wholeFrom < to ? "some of the earlier ones" : "some or all of these"}`
    : "";
  context.fillText(detail + gone, context.measureText(title).width + 14, top + TITLE / 2 - 1);
  const left = context.measureText(title + detail + gone).width + 34;
  drawLegend(painter, legend, left, top + TITLE / 2 - 1);
  rows.forEach((row, depth) => drawRow(painter, row, top + TITLE + depth * ROW));
}

/** Returns the lanes that it drew, and what to say of the others. @param {HTMLCanvasElement} canvas @param {Layout} layout @param {Window} window */
export function drawLanes(canvas, layout, { from, to }) {
  const { lanes, height, remark } = stackLanes(layout.lanes, { from, to });
  const context = prepareCanvas(canvas, height);
  const [width, color] = [canvas.clientWidth, canvasColors()];
  if (!width) return { lanes, remark };
  for (const { value, text } of timeTicks(from, to, width)) {
    const x = Math.round(((value - from) / (to - from)) * width);
    context.fillStyle = color("var(--line)");
    context.fillRect(x, 0, 1, height);
    context.fillStyle = color("var(--faint)");
    if (x + 4 + context.measureText(text).width <= width) context.fillText(text, x + 4, 8);
  }
  for (const lane of lanes) drawLane({ context, color, width, from, to }, lane);
  return { lanes, remark };
}
