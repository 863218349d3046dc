// Colours. Only the hue is chosen here: the theme sets the lightness, so that text on them stays legible.
import { themeColor } from "#viewer/dom";
import { hueOf } from "#viewer/format";

/** What is drawn into is warm, textures are blue, geometry is green, and other buffers are purple. */
const KIND_HUES = new Map([
  ["render target", 8],
  ["depth", 32],
  ["storage image", 340],
  ["texture", 212],
  ["image", 232],
  ["video", 195],
  ["vertex", 140],
  ["index", 98],
  ["acceleration structure", 165],
  ["general buffer", 178],
  ["uniform", 300],
  ["storage", 268],
  ["indirect", 320],
  ["shader table", 285],
  ["descriptor", 75],
  ["buffer", 250],
  ["staging", 52],
]);
const CALL_HUES = new Map([
  ["pipeline", 8],
  ["allocation", 40],
  ["wait", 212],
  ["acquire", 178],
  ["present", 268],
  ["gpu", 140],
]);
const LEAST_CHROMA = 12;

/** @param {number} hue */
const tint = (hue) => `hsl(${hue} var(--tint))`;

export const NEUTRAL = "var(--neutral)";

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
  if (chroma < LEAST_CHROMA) return tint(hueOf(text.replace(/\d+/g, "")));
  const sixths =
    most === red
      ? (green - blue) / chroma
      : most === green
        ? (blue - red) / chroma + 2
        : (red - green) / chroma + 4;
  return tint(Math.round(sixths * 60 + 360) % 360);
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

/** Stripes that are as wide as each kind's share. @param {Map<string, number>} kinds */
export function mixedColor(kinds) {
  const parts = [...kinds].filter(([, bytes]) => bytes > 0).sort((a, b) => b[1] - a[1]);
  const total = parts.reduce((sum, [, bytes]) => sum + bytes, 0);
  if (parts.length < 2) return kindColor(parts[0]?.[0] ?? "");
  let end = 0;
  const stops = parts.map(
    ([kind, bytes]) => `${kindColor(kind)} 0 ${(((end += bytes) / total) * 100).toFixed(2)}%`,
  );
  return `linear-gradient(90deg,${stops.join()})`;
}
