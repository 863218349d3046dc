// Numbers and foreign text, spelt as the command line spells them.

const grouped = new Intl.NumberFormat("en-US");
const LONGEST_NAME = 500;
export const CLOCK_FROM_NS = 999e9;

/** @param {number} value */
export const count = (value) => grouped.format(value);

/** @param {number} value @param {string} noun */
export const counted = (value, noun, plural = `${noun}s`) =>
  `${count(value)} ${value === 1 ? noun : plural}`;

/** @param {number} value @param {number} step @param {string[]} units */
function scaled(value, step, units) {
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= step;
  return `${value.toFixed(unit === 0 || value >= 99.95 ? 0 : value >= 9.995 ? 1 : 2)} ${units[unit]}`;
}

/** @param {number} bytes */
export const size = (bytes) =>
  bytes < 1024 ? `${bytes} B` : scaled(bytes, 1024, ["B", "KiB", "MiB", "GiB", "TiB", "PiB"]);

/** @param {number} ns */
export function duration(ns) {
  const seconds = Math.floor(ns / 1e9);
  const minutes = Math.floor(seconds / 60);
  if (seconds >= 3600) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  if (seconds >= 1000) return `${minutes} min ${seconds % 60} s`;
  return scaled(ns, 1000, ["ns", "µs", "ms", "s"]);
}

/** The command line's sentences are plain ASCII. @param {string} text */
export const withMicro = (text) => text.replace(/(?<=(?:usually|within) [\d.]+ )us\b/, "µs");

/** A time since the start, which in a long run reads like a clock. @param {number} ns */
export function moment(ns, digits = 1) {
  return ns < CLOCK_FROM_NS ? duration(ns) : clock(ns, digits);
}

/** @param {number} ns @param {number} digits of a second */
export function clock(ns, digits) {
  const seconds = Math.round(ns / 10 ** (9 - digits)) / 10 ** digits;
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const rest = (seconds % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0");
  return `${hours}:${String(minutes).padStart(2, "0")}:${rest}`;
}

/** @param {number} value @param {(value: number) => string} spell */
export const signed = (value, spell) =>
  `${value < 0 ? "−" : value > 0 ? "+" : ""}${spell(Math.abs(value))}`;

/** Shows control characters, and those that would turn the text around them. @param {string} text */
export function inert(text, longest = LONGEST_NAME) {
  const cut =
    text.length > longest ? `${text.slice(0, longest).replace(/[\ud800-\udbff]$/, "")}…` : text;
  return cut.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u{${character.charCodeAt(0).toString(16)}}`,
  );
}

/** Equal texts always get the same result. @param {string} text */
export function hueOf(text) {
  let hash = 7;
  for (let i = 0; i < text.length && i < LONGEST_NAME; i++)
    hash = Math.imul(hash ^ text.charCodeAt(i), 16777619);
  return (hash >>> 7) % 360;
}

/** A function without its outer namespaces, which would push its own name out of sight. A constructor names its class once. @param {string} name */
export const briefly = (name) =>
  inert(name.replace(/^(\w+::)+(?=\w+::~?\w)/, "").replace(/^(\w+)::(~?\1)$/, "$2()"));
