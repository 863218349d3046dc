// The timeline's rows, and how a window of them is drawn.
import { prepareCanvas, themeColor } from "#viewer/dom";
import { hueOf, inert } from "#viewer/format";

/**
 * @typedef {{text: string, color: string, frame: number, begin: number, end: number, isInstant: boolean}} Bar
 * @typedef {{title: string, top: number, rows: Bar[][]}} Lane each row is in order of time
 * @typedef {{lanes: Lane[], height: number, first: number, last: number}} Layout
 * @typedef {{from: number, to: number}} Window
 */

const [AXIS, TITLE, ROW, GAP] = [22, 18, 20, 6];
const PLAIN = "#8d97a8";

/** @param {string} text @param {?string} color */
export const colorOf = (text, color) => color || `hsl(${hueOf(text)} 42% 66%)`;

/** @param {import("#viewer/capture").Capture} capture @returns {Layout} */
export function layOut({ tracks, spans, span_texts: texts, frames }) {
  const queues = tracks.map((track) => ({
    ...track,
    title: `${inert(track.queue)}: ${track.title}`,
    top: 0,
    rows: /** @type {Bar[][]} */ ([]),
  }));
  let [first, last] = [Infinity, 0];
  for (const [track, depth, text, frame, begin, duration] of spans) {
    const { rows, order } = queues[track];
    const end = begin + (duration ?? 0);
    while (rows.length <= depth) rows.push([]);
    rows[depth].push({
      text: texts[text][0],
      color: order % 2 ? PLAIN : texts[text][1],
      frame,
      begin,
      end,
      isInstant: duration === null,
    });
    first = Math.min(first, begin);
    last = Math.max(last, end);
  }
  /** @type {Lane[]} */
  const lanes = queues.sort((a, b) => a.id - b.id || a.order - b.order);
  if (frames.length) {
    lanes.unshift({
      title: "Frames",
      top: 0,
      rows: [
        frames.map(([frame, begin, end]) => ({
          text: `Frame ${frame}`,
          color: PLAIN,
          frame,
          begin,
          end,
          isInstant: false,
        })),
      ],
    });
    if (!spans.length) first = frames[0][1];
    last = Math.max(last, frames[frames.length - 1][2]);
  }
  let height = AXIS;
  for (const lane of lanes) {
    for (const row of lane.rows) row.sort((a, b) => a.begin - b.begin || a.end - b.end);
    lane.top = height;
    height += TITLE + lane.rows.length * ROW + GAP;
  }
  return { lanes, height, first: Math.min(first, last), last };
}

/** The index of the first bar that ends at or after the time. @param {Bar[]} row @param {number} ns */
function firstFrom(row, ns) {
  let low = 0;
  for (let high = row.length; low < high;) {
    const middle = (low + high) >> 1;
    if (row[middle].end < ns) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @param {Layout} layout @param {number} y @param {number} ns @param {number} slack */
export function barAt({ lanes }, y, ns, slack) {
  const lane = lanes.findLast(({ top }) => top + TITLE <= y);
  const row = lane?.rows[Math.floor((y - lane.top - TITLE) / ROW)] ?? [];
  const near = row
    .slice(firstFrom(row, ns - slack), firstFrom(row, ns + slack) + 1)
    .filter((bar) => bar.begin <= ns + slack);
  return (
    near.find((bar) => bar.isInstant) ??
    near.find((bar) => bar.begin <= ns && ns <= bar.end) ??
    near.at(0)
  );
}

/** @param {CanvasRenderingContext2D} context @param {Window} window @param {number} width @param {number} height */
function drawAxis(context, { from, to }, width, height) {
  const rough = ((to - from) / width) * 120;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10);
  const [unit, name] = to >= 1e9 ? [1e9, "s"] : [1e6, "ms"];
  const digits = Math.min(9, Math.max(0, Math.ceil(Math.log10(unit / step))));
  for (let tick = Math.max(0, Math.ceil(from / step)); tick * step < to; tick++) {
    const x = Math.round(((tick * step - from) / (to - from)) * width);
    context.fillStyle = themeColor("line");
    context.fillRect(x, 0, 1, height);
    context.fillStyle = themeColor("faint");
    context.fillText(`${((tick * step) / unit).toFixed(digits)} ${name}`, x + 4, 9);
  }
}

/** @param {string} color */
function inkOn(color) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return color.startsWith("#") && 0.3 * red + 0.59 * green + 0.11 * blue < 130 ? "#fff" : "#10141b";
}

/** @param {CanvasRenderingContext2D} context @param {Bar[]} row @param {number} y @param {Window} window @param {number} width */
function drawRow(context, row, y, { from, to }, width) {
  const scale = width / (to - from);
  // A pixel is painted once, however many bars lie in it.
  let painted = -1;
  for (let i = firstFrom(row, from); i < row.length && row[i].begin <= to; i++) {
    const bar = row[i];
    const left = Math.max(0, (bar.begin - from) * scale);
    const right = Math.min(width, (bar.end - from) * scale);
    if (right < painted) continue;
    const color = colorOf(bar.text, bar.color);
    context.fillStyle = color;
    context.fillRect(left, y, bar.isInstant ? 2 : Math.max(1, right - left - 0.5), ROW - 2);
    painted = Math.max(right, left + 1);
    const room = Math.floor((right - left - 8) / 6.2);
    if (room < 3) continue;
    context.fillStyle = inkOn(color);
    context.fillText(
      inert(bar.text, bar.text.length > room ? room - 1 : room),
      left + 4,
      y + ROW / 2 - 1,
      right - left - 6,
    );
  }
}

/** @param {HTMLCanvasElement} canvas @param {Layout} layout @param {Window} window */
export function drawLanes(canvas, { lanes, height }, window) {
  const context = prepareCanvas(canvas, height);
  const width = canvas.clientWidth;
  if (!width) return;
  drawAxis(context, window, width, height);
  for (const { title, top, rows } of lanes) {
    context.fillStyle = themeColor("panel");
    context.fillRect(0, top, context.measureText(title).width + 4, TITLE);
    context.fillStyle = themeColor("text");
    context.fillText(title, 0, top + TITLE / 2);
    rows.forEach((row, depth) => drawRow(context, row, top + TITLE + depth * ROW, window, width));
  }
}
