// Where the ticks of an axis go, and what they say.
import { clock, CLOCK_FROM_NS, count } from "#viewer/format";

/** @typedef {{value: number, text: string}} Tick */

const PIXELS_PER_TICK = 110;
const CLOCK_STEPS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200].map(
  (seconds) => seconds * 1e9,
);

/** The first of 1, 2, 5, 10 and so on that is no less. @param {number} rough */
export function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(Math.max(rough, 1)));
  return power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10);
}

/** @param {number} from @param {number} to @param {number} step @param {(value: number) => string} spell */
function ticksEvery(from, to, step, spell) {
  /** @type {Tick[]} */
  const ticks = [];
  const first = Math.max(0, Math.ceil(from / step));
  for (let i = 0; (first + i) * step <= to && i < 100; i++)
    ticks.push({ value: (first + i) * step, text: spell((first + i) * step) });
  return ticks;
}

/** @param {number} from @param {number} to @param {number} width in pixels */
export function timeTicks(from, to, width) {
  const rough = ((to - from) / width) * PIXELS_PER_TICK;
  const step = (rough > 10e9 && CLOCK_STEPS.find((step) => step >= rough)) || roundStep(rough);
  const [unit, name] = to >= 1e9 ? [1e9, "s"] : [1e6, "ms"];
  const digits = Math.min(9, Math.max(0, Math.ceil(Math.log10(unit / step))));
  return ticksEvery(from, to, step, (ns) =>
    to >= CLOCK_FROM_NS ? clock(ns, digits) : `${(ns / unit).toFixed(digits)} ${name}`,
  );
}

/** @param {number} from @param {number} to @param {number} width in pixels */
export const frameTicks = (from, to, width) =>
  ticksEvery(from, to, roundStep(((to - from) / width) * PIXELS_PER_TICK), count);

/** The index of the first item whose key is at least the value. @template Item @param {Item[]} items in order @param {(item: Item) => number} keyOf @param {number} value */
export function firstFrom(items, keyOf, value) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]) < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
