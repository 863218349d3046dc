// A served page's questions to `gpunames view`: whether anything is new, and exact answers.
import { adoptObjects } from "#viewer/capture";
import { inert } from "#viewer/format";
import { addNews, newsOf } from "#viewer/news";

/** @import {Capture, Data} from "#viewer/capture" */
/** @import {Pulse} from "#viewer/news" */

const POLL_MS = 1000;
const MOST_ANSWERS = 32;

let isServed = false;
/** @type {WeakMap<Capture, Map<string, unknown>>} */
const answers = new WeakMap();

/** @param {string} question */
async function fetchJson(question) {
  const response = await fetch(question).catch(() => {
    throw new Error("gpunames view has stopped");
  });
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

let wantsReading = false;
let wake = () => {};

/** Has the server analyse the capture again, unless nothing is new. */
export function requestReading() {
  wantsReading = true;
  wake();
}

/** A hidden page asks nothing. */
async function rest() {
  for (let isRested = false; !wantsReading && (!isRested || document.hidden); isRested = true) {
    await new Promise((resolve) => {
      const timer = document.hidden ? 0 : setTimeout(resolve, POLL_MS);
      wake = () => resolve(clearTimeout(timer));
    });
  }
}

/**
 * Asks every second for what is new, and for all of the data only when the server finds that due or the
 * user wants it. It goes on when no process runs, since the run may start another.
 * @param {object} page
 * @param {(data: Data) => Capture} page.showData
 * @param {(pulse: Pulse) => void} page.showPulse
 * @param {(why: string) => void} page.showTrouble
 * @param {boolean} page.startsWithOverview
 */
export async function follow({ showData, showPulse, showTrouble, startsWithOverview }) {
  isServed = true;
  document.addEventListener("visibilitychange", () => wake());
  /** @type {?Capture} */
  let capture = null;
  /** @param {Capture} shown @returns {Promise<Pulse>} */
  const poll = (shown) =>
    fetchJson(`pulse.json?reading=${shown.reading}&updates=${newsOf(shown).updates}`);
  for (; ; await rest()) {
    const isWanted = wantsReading;
    wantsReading = false;
    try {
      capture ??= showData(await fetchJson(startsWithOverview ? "overview.json" : "data.json"));
      // No reading has the number 0, so this gets the rest of the one that has begun.
      if (capture.partial) capture = showData(await fetchJson("data.json?after=0"));
      let pulse = await poll(capture);
      const mayBeStale = pulse.stale || !pulse.thorough;
      if (pulse.due || pulse.reading !== capture.reading || (isWanted && mayBeStale)) {
        capture = showData(await fetchJson(`data.json?after=${capture.reading}`));
        pulse = await poll(capture);
      }
      addNews(capture, pulse);
      showPulse(pulse);
    } catch (error) {
      showTrouble(inert(error instanceof Error ? error.message : String(error)));
    }
  }
}
