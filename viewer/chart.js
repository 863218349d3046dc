// Tracks above each other on one axis, with a cursor and a range that the pointer and the keys set.
import { frameTicks, timeTicks } from "#viewer/axis";
import { hideTip, make, prepareCanvas, showTip } from "#viewer/dom";
import { count, moment } from "#viewer/format";
import { canvasColors } from "#viewer/palette";

/**
 * @typedef {object} Plot the area of a track; its origin is at the top left
 * @property {CanvasRenderingContext2D} context
 * @property {number} width
 * @property {number} height
 * @property {number} from
 * @property {number} to
 * @property {(value: number) => number} x
 * @property {(color: string) => string} color
 *
 * @typedef {{top: string, mark?: [share: number, text: string]}} Scale what a track's top stands for, and a line across it
 *
 * @typedef {object} Track
 * @property {string} title
 * @property {string} note
 * @property {[color: string, text: string][]} [legend]
 * @property {number} height
 * @property {number} [most] the value at its top, where that does not depend on the zoom
 * @property {(plot: Plot) => Scale} draw
 * @property {(value: number, slack: number) => import("#viewer/dom").Child} describe the slack is a few pixels
 * @property {(value: number, slack: number) => import("#viewer/capture").Bucket | undefined} [bucketAt]
 *
 * @typedef {{from: number, to: number, tracks: Track[], cursor?: ?number, anchor?: ?number,
 *   countsFrames?: boolean, marks?: {value: number, text: string}[]}} Scene a range goes from the anchor to the cursor
 */

const [GUTTER, TITLE, AXIS] = [64, 21, 18];
const [LEAST_DRAG, SLACK, EDGE, KEY_STEPS] = [4, 3, 3, 100];

/** @param {Plot} plot @param {NonNullable<Scene["marks"]>} marks @param {Track[]} tracks */
function drawMarks({ context, x, width, color }, marks, tracks) {
  let free = -Infinity;
  context.fillStyle = color("var(--bad)");
  for (const { value, text } of marks.toSorted((a, b) => a.value - b.value)) {
    const [left, length] = [Math.min(x(value), width - 1), context.measureText(text).width];
    let top = TITLE;
    for (const { height } of tracks) {
      for (let y = 0; y < height - 2; y += 6) context.fillRect(left, top + y, 1, 3);
      top += height + TITLE;
    }
    if (left > free)
      context.fillText(text, left + length + 8 < width ? left + 4 : left - length - 4, TITLE + 8);
    free = Math.max(free, left + length + 8);
  }
}

/** Draws as much of a legend as there is room for. @param {Pick<Plot, "context" | "color" | "width">} plot @param {[string, string][]} legend @param {number} left @param {number} y */
export function drawLegend({ context, color, width }, legend, left, y) {
  context.textAlign = "left";
  for (const [fill, text] of legend) {
    const end = left + 12 + context.measureText(text).width;
    if (end > width) break;
    context.fillStyle = color(fill);
    context.fillRect(left, y - 5, 8, 8);
    context.fillStyle = color("var(--faint)");
    context.fillText(text, left + 12, y);
    left = end + 14;
  }
}

/** @param {HTMLCanvasElement} canvas @param {Scene} scene */
function drawScene(canvas, { from, to, tracks, countsFrames, marks = [] }) {
  const floor = tracks.reduce((sum, track) => sum + TITLE + track.height, 0);
  const context = prepareCanvas(canvas, floor + AXIS);
  const [width, color] = [canvas.clientWidth - GUTTER, canvasColors()];
  if (width <= 0) return;
  const x = (/** @type {number} */ value) => ((value - from) / (to - from)) * width;
  const ticks = (countsFrames ? frameTicks : timeTicks)(from, to, width);
  /** @param {string} text @param {number} left @param {number} y @param {CanvasTextAlign} align */
  function write(text, left, y, align, tone = "faint") {
    [context.fillStyle, context.textAlign] = [color(`var(--${tone})`), align];
    context.fillText(text, left, y);
  }
  context.translate(GUTTER, 0);
  let top = 0;
  for (const track of tracks) {
    write(track.title, 0, top + 10, "left", "text");
    write(track.note, context.measureText(track.title).width + 12, top + 10, "left");
    const left = context.measureText(track.title + track.note).width + 32;
    drawLegend({ context, color, width }, track.legend ?? [], left, top + 10);
    top += TITLE;
    context.fillStyle = color("var(--line)");
    for (const y of [top, top + track.height]) context.fillRect(0, y, width, 1);
    context.fillStyle = color("var(--hover)");
    for (const { value } of ticks)
      context.fillRect(Math.round(x(value)), top + 1, 1, track.height - 1);
    context.save();
    context.translate(0, top);
    context.beginPath();
    context.rect(0, 0, width, track.height);
    context.clip();
    context.beginPath();
    const scale = track.draw({ context, width, height: track.height, from, to, x, color });
    context.restore();
    write(scale.top, -6, top + 3, "right");
    const [share, text] = scale.mark ?? [0, "0"];
    const y = Math.round(top + track.height * (1 - share));
    top += track.height;
    for (let dash = 0; share && dash < width; dash += 6) context.fillRect(dash, y, 2, 1);
    write(text, -6, Math.min(y, top - 3), "right");
  }
  for (const { value, text } of ticks)
    write(text, x(value), floor + 11, x(value) > width - 30 ? "right" : "center");
  context.textAlign = "left";
  drawMarks({ context, width, height: floor, from, to, x, color }, marks, tracks);
}

/**
 * @param {object} options
 * @param {string} options.title
 * @param {string} options.hint
 * @param {(value: number, track: Track, slack: number) => void} options.choose
 * @param {(from: number, to: number) => void} options.chooseRange
 * @param {(direction: number) => void} [options.step] what the arrow keys do, in place of moving the cursor
 */
export function makeChart({ title, hint, choose, chooseRange, step }) {
  const canvas = make("canvas", {
    class: "chart",
    tabindex: "0",
    role: "slider",
    "aria-label": title,
  });
  const [band, probe] = [make("div", "band"), make("div", { class: "probe", hidden: "" })];
  /** @type {Scene} */
  let scene = { from: 0, to: 1, tracks: [] };
  /** @type {?number} */
  let pressedX = null;
  const perPixel = () => (scene.to - scene.from) / (canvas.clientWidth - GUTTER);
  const clamp = (/** @type {number} */ value) => Math.max(scene.from, Math.min(scene.to, value));
  const valueAt = (/** @type {number} */ x) => clamp(scene.from + (x - GUTTER) * perPixel());
  const spell = (/** @type {number} */ value) =>
    scene.countsFrames ? `frame ${count(Math.floor(value))}` : moment(value);

  /** @param {HTMLElement} element @param {?number} [cursor] @param {?number} [anchor] */
  function place(element, cursor = null, anchor = null) {
    // The chosen frame may lie outside what the chart is zoomed to.
    const isOutside =
      cursor !== null && anchor !== null && clamp(cursor) === clamp(anchor) && cursor !== anchor;
    element.hidden = cursor === null || isOutside;
    const [left, right] = [cursor ?? 0, anchor ?? cursor ?? 0].map(clamp).sort((a, b) => a - b);
    // A range's edges lie outside it, so that they do not hide a thin bar.
    const margin = right > left ? EDGE : 0;
    element.style.left = `${GUTTER + (left - scene.from) / perPixel() - margin}px`;
    element.style.width = `${(right - left) / perPixel() + 2 * margin}px`;
  }

  /** @param {number} one @param {number} other @param {Track} track */
  function settle(one, other, track) {
    const [from, to] = [Math.min(one, other), Math.max(one, other)];
    if (to - from >= LEAST_DRAG * perPixel()) chooseRange(Math.floor(from), Math.ceil(to));
    else choose(Math.floor(other), track, SLACK * perPixel());
  }

  canvas.onpointerdown = (event) => {
    pressedX = event.button ? null : event.offsetX;
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    const value = valueAt(event.offsetX);
    place(probe, value, pressedX === null ? null : valueAt(pressedX));
    showTip(
      event,
      !scene.countsFrames && make("b", {}, spell(value)),
      ...scene.tracks.map((track) => track.describe(value, SLACK * perPixel())),
      make("span", "faint", hint),
    );
  };
  canvas.onpointerup = (event) => {
    let bottom = 0;
    const track = scene.tracks.find(({ height }) => event.offsetY < (bottom += TITLE + height));
    if (pressedX !== null)
      settle(valueAt(pressedX), valueAt(event.offsetX), track ?? scene.tracks[0]);
    pressedX = null;
  };
  canvas.onpointerleave = canvas.onpointercancel = () => {
    [pressedX, probe.hidden] = [null, true];
    hideTip();
  };
  canvas.onkeydown = (event) => {
    const direction = { ArrowLeft: -1, ArrowRight: 1, Enter: 0 }[event.key];
    if (direction === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (step && direction && !event.shiftKey) return step(direction);
    const cursor = scene.cursor ?? (scene.from + scene.to) / 2;
    if (!direction) return settle(scene.anchor ?? cursor, cursor, scene.tracks[0]);
    scene.anchor = event.shiftKey ? (scene.anchor ?? cursor) : null;
    scene.cursor = clamp(cursor + (direction * (scene.to - scene.from)) / KEY_STEPS);
    place(band, scene.cursor, scene.anchor);
    canvas.ariaValueText = spell(scene.cursor);
  };

  return {
    element: make("div", "card", make("div", "plot", canvas, band, probe)),
    /** @param {Scene} shown */
    show(shown) {
      scene = { ...shown, to: Math.max(shown.to, shown.from + 1) };
      drawScene(canvas, scene);
      place(band, scene.cursor, scene.anchor);
      canvas.ariaValueText =
        typeof scene.cursor === "number" ? spell(scene.cursor) : "no moment chosen";
    },
  };
}
