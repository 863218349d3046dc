// A served page's questions to `gpunames view`: whether anything is new, and exact answers.
import { adoptObjects } from "#viewer/capture";
import { button, fill, make } from "#viewer/dom";
import { count, inert, size } from "#viewer/format";

/** @import {Capture, Data} from "#viewer/capture" */
/** @typedef {{stamp: string, running: boolean, frames: number, bytes: number}} Pulse */

const [POLL_MS, LONGEST_POLL_MS] = [1000, 5000];
/** The next reading waits so many times as long as the last took, so watching takes a twentieth of a core. */
const REST_WHILE_RUNNING = 20;
const REST_AFTER_EXIT = 3;
const MOST_ANSWERS = 32;

let isServed = false;
/** @type {WeakMap<Capture, Map<string, unknown>>} */
const answers = new WeakMap();

/** @param {string} question */
async function fetchJson(question) {
  const response = await fetch(question);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * Returns the server's answer if it has come, and else null. The page is drawn again when it comes.
 * @template Answer @param {Capture} capture @param {string} question @returns {?Answer}
 */
export function ask(capture, question) {
  if (!isServed) return null;
  const known = answers.get(capture) ?? new Map();
  answers.set(capture, known);
  if (known.has(question)) return known.get(question);
  if (known.size >= MOST_ANSWERS) known.clear();
  known.set(question, null);
  fetchJson(question).then(
    (answer) => {
      adoptObjects(capture, answer);
      known.set(question, answer);
      dispatchEvent(new Event("answer"));
    },
    // The page then goes on showing what it has, and says how exact that is.
    () => {},
  );
  return null;
}

/** @param {Pulse} pulse @param {number} ageMs of what is shown, or 0 if nothing is newer @param {() => void} refresh */
const describePulse = ({ running, frames, bytes }, ageMs, refresh) => [
  running && make("span", "badge good", "live"),
  running &&
    make("span", "faint", `now ${frames ? `frame ${count(frames)}, ` : ""}${size(bytes)} `),
  ageMs > 3 * POLL_MS &&
    button(`${Math.round(ageMs / 1000)} s old ↻`, refresh, "Read the capture now"),
];

/**
 * Asks every second whether the capture has changed, which costs little, and only then for its data. It
 * goes on when no process runs, since the run may start another.
 * @param {(data: Data) => void} show @param {HTMLElement} status
 */
export async function follow(show, status) {
  isServed = true;
  let shown = { stamp: "", startedAt: 0, tookMs: 0 };
  for (;;) {
    let waitMs = POLL_MS;
    try {
      const askedAt = performance.now();
      /** @type {Pulse} */
      const pulse = await fetchJson("pulse.json");
      const started = performance.now();
      waitMs = Math.min(
        LONGEST_POLL_MS,
        Math.max(POLL_MS, REST_WHILE_RUNNING * (started - askedAt)),
      );
      const rest = pulse.running ? REST_WHILE_RUNNING : REST_AFTER_EXIT;
      const isDue = started >= shown.startedAt + rest * shown.tookMs;
      if (pulse.stamp !== shown.stamp && isDue && (!document.hidden || !shown.stamp)) {
        show(await fetchJson("data.json"));
        shown = { stamp: pulse.stamp, startedAt: started, tookMs: performance.now() - started };
      }
      const ageMs = pulse.stamp === shown.stamp ? 0 : performance.now() - shown.startedAt;
      fill(status, ...describePulse(pulse, ageMs, () => (shown.tookMs = 0)));
    } catch (error) {
      const why = error instanceof TypeError ? "gpunames view has stopped" : inert(String(error));
      fill(status, make("span", "badge bad", `not updating: ${why}`));
    }
    await new Promise((resolve) => setTimeout(resolve, waitMs));
  }
}
