// Colours. Only the hue is chosen here: the theme sets the lightness, so that text on them stays legible.
import { themeColor } from "#viewer/dom";
import { hueOf } from "#viewer/format";

/** Hues are OKLCH's. What is drawn into is warm, textures are blue, geometry is green, and other buffers are purple. */
const KIND_HUES = new Map([
  ["render target", 50],
  ["depth", 78],
  ["storage image", 355],
  ["texture", 250],
  ["image", 272],
  ["video", 225],
  ["vertex", 156],
  ["index", 132],
  ["acceleration structure", 175],
  ["general buffer", 198],
  ["uniform", 332],
  ["storage", 305],
  ["indirect", 8],
  ["shader table", 318],
  ["descriptor", 118],
  ["buffer", 288],
  ["staging", 104],
]);
const CALL_HUES = new Map([
  ["pipeline", 25],
  ["allocation", 75],
  ["wait", 250],
  ["acquire", 198],
  ["present", 305],
  ["gpu", 152],
]);
/** The hues of red, yellow, green, cyan, blue, magenta and red again. */
const CORNER_HUES = [25, 105, 145, 200, 272, 328, 385];
const LEAST_CHROMA = 12;
const CHIEF_SHARE = 0.8;

/** @param {number} hue */
const tint = (hue) => `oklch(var(--tint) ${hue})`;

export const NEUTRAL = "var(--neutral)";

/** The colour of text on a fill. Tints are light in both themes. @param {string} fill */
export const inkOn = (fill) => (fill.includes("--tint") ? "var(--ink)" : "var(--text)");

/** Bytes that are not bound have no kind. @param {string} kind */
export const kindColor = (kind) => (kind ? tint(KIND_HUES.get(kind) ?? hueOf(kind)) : NEUTRAL);

/** Kinds are always stacked and listed in this order. @param {string} kind */
export const kindRank = (kind) =>
  kind ? [...KIND_HUES.keys(), kind].indexOf(kind) : KIND_HUES.size + 1;

/** @param {string} kind */
export const callColor = (kind) => tint(CALL_HUES.get(kind) ?? 0);

/** It has the program's hue. Black, white and grey have none, so the text then decides. @param {string} text @param {?string} color "#rrggbb" */
export function labelColor(text, color) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color?.slice(at, at + 2) || "0", 16));
  const most = Math.max(red, green, blue);
  const chroma = most - Math.min(red, green, blue);
  if (chroma < LEAST_CHROMA) return tint(hueOf(text.replace(/[\d*-]+/g, "")));
  const sixths =
    most === red
      ? (green - blue) / chroma
      : most === green
        ? (blue - red) / chroma + 2
        : (red - green) / chroma + 4;
  const corner = Math.floor(sixths + 6) % 6;
  const [before, after] = CORNER_HUES.slice(corner);
  return tint(Math.round(before + (after - before) * (sixths - Math.floor(sixths))));
}

/** A canvas knows no CSS variables. This returns a function that fills them in for the theme of now. */
export function canvasColors() {
  /** @type {Map<string, string>} */
  const known = new Map();
  return (/** @type {string} */ color) => {
    const plain =
      known.get(color) ?? color.replace(/var\(--(\w+)\)/, (_, name) => themeColor(name));
    known.set(color, plain);
    return plain;
  };
}

/** The colour of the kind that has nearly all of the bytes, or null. @param {Map<string, number>} kinds */
export function chiefColor(kinds) {
  const total = [...kinds.values()].reduce((sum, bytes) => sum + Math.max(0, bytes), 0);
  const chief = [...kinds].find(([, bytes]) => bytes >= total * CHIEF_SHARE);
  return chief ? kindColor(chief[0]) : null;
}

/** Stripes that are as wide as each kind's share. @param {Map<string, number>} kinds */
export function mixedColor(kinds) {
  // In a range, what has only shrunk is coloured by that.
  const sign = [...kinds.values()].some((bytes) => bytes > 0) ? 1 : -1;
  const parts = [...kinds]
    .filter(([, bytes]) => bytes * sign > 0)
    .sort((a, b) => kindRank(a[0]) - kindRank(b[0]));
  const total = parts.reduce((sum, [, bytes]) => sum + bytes, 0);
  if (parts.length < 2) return kindColor(parts[0]?.[0] ?? "");
  let end = 0;
  const stops = parts.map(
    ([kind, bytes]) => `${kindColor(kind)} 0 ${(((end += bytes) / total) * 100).toFixed(2)}%`,
  );
  return `linear-gradient(90deg,${stops.join()})`;
}
