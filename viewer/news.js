// What a running program has recorded since the page's data was read: it goes into the charts, and
// into a line that says how old the rest is.
import { firstFrom } from "#viewer/axis";
import { button, make } from "#viewer/dom";
import { count, counted, inert, moment, size } from "#viewer/format";
import { busiest, wholeRun } from "#viewer/tracks";

/**
 * @import {Capture, FrameTimes} from "#viewer/capture"
 * @import {Plot, Track} from "#viewer/chart"
 *
 * @typedef {{severity: string, id: ?string, text: ?string, frame: number, count: number}} NewMessage
 *   the first of so many that have one id
 * @typedef {{process: number, last: number, gaps: [first: number, last: number][],
 *   buckets: [frame: number, start: number, duration: number, longestOf: number][]}} NewFrames
 * @typedef {{at_ns: ?number, unseen_from_ns: ?number, bytes: number, objects: ?number, frames: NewFrames[],
 *   messages: NewMessage[], message_counts: Record<string, number>}} Update
 *   what one poll found; it has no time if nothing runs, and no objects if they were not counted
 * @typedef {{stamp: string, reading: number, stale: boolean, thorough: boolean, due: boolean, running: boolean,
 *   frames: number, bytes: number, objects: number, peak_bytes: number, incidents: number, process_count: number,
 *   processes: {pid: number, program: string, running: boolean}[], updates: Update[]}} Pulse
 *
 * @typedef {{ns: number, value: ?number}} Sample the value holds up to the next; null is not known
 * @typedef {{updates: number, toNs: number, peak: number, bytes: Sample[], objects: Sample[],
 *   lastFrames: Map<number, number>, gaps: [first: number, last: number][],
 *   messages: Map<string, NewMessage>, messageCounts: Map<string, number>}} News
 */

const [MOST_MESSAGES, GAPS_SHOWN, LABELLED_GAP] = [50, 3, 80];
const SEVERITIES = ["error", "warning", "info", "verbose"];

/** @type {WeakMap<Capture, News>} */
const known = new WeakMap();

/** @param {Capture} capture */
export function newsOf(capture) {
  /** @type {News} */
  const news = known.get(capture) ?? {
    updates: 0,
    toNs: 0,
    peak: 0,
    bytes: [],
    objects: [],
    lastFrames: new Map(),
    gaps: [],
    messages: new Map(),
    messageCounts: new Map(),
  };
  known.set(capture, news);
  return news;
}

/** @param {Capture} capture @param {News} news @param {NewFrames} frames */
function addFrames(capture, news, { process, last, gaps, buckets }) {
  const times = capture.frame_times.find((each) => each.process === process);
  // Whether a frame is slow depends on those after it too, so the next reading judges that.
  for (const [frame, start, length, longestOf] of buckets) {
    times?.buckets.push([frame, start, length, 0, null, longestOf]);
    news.toNs = Math.max(news.toNs, start + length);
  }
  news.lastFrames.set(process, last);
  news.gaps.push(...gaps);
}

/** @param {News} news @param {Update} update */
function addSamples(news, update) {
  if (update.at_ns === null) return;
  for (const measure of /** @type {const} */ (["bytes", "objects"])) {
    const value = update[measure];
    if (update.unseen_from_ns !== null)
      news[measure].push({ ns: update.unseen_from_ns, value: null });
    if (value !== null) news[measure].push({ ns: update.at_ns, value });
  }
  news.toNs = Math.max(news.toNs, update.at_ns);
}

/** @param {News} news @param {Update} update */
function addMessages({ messages, messageCounts }, update) {
  for (const [severity, times] of Object.entries(update.message_counts))
    messageCounts.set(severity, (messageCounts.get(severity) ?? 0) + times);
  for (const message of update.messages) {
    const key = `${message.severity} ${message.id || message.text}`;
    const first = messages.get(key);
    if (first) first.count += message.count;
    else if (messages.size < MOST_MESSAGES) messages.set(key, message);
  }
}

/** @param {Capture} capture @param {Pulse} pulse */
export function addNews(capture, { updates, peak_bytes: peak }) {
  const news = newsOf(capture);
  for (const update of updates) {
    for (const frames of update.frames) addFrames(capture, news, frames);
    addSamples(news, update);
    addMessages(news, update);
  }
  news.updates += updates.length;
  news.peak = peak;
}

/** @param {Capture} capture @param {FrameTimes} times */
export const latestFrame = (capture, times) =>
  newsOf(capture).lastFrames.get(times.process) ?? times.last;

/** @param {Capture} capture */
export function runSoFar(capture) {
  const { from, to } = wholeRun(capture);
  return { from, to: Math.max(to, newsOf(capture).toNs) };
}

/** Shades the part of a track that has not been analysed. @param {Track} track @param {number} from @returns {Track} */
export const shadedFrom = (track, from) => ({
  ...track,
  draw(plot) {
    const { context, x, width, height, color } = plot;
    context.fillStyle = color("var(--hover)");
    if (x(from) < width) context.fillRect(x(from), 0, width - x(from), height);
    return track.draw(plot);
  },
});

/** @param {Plot} plot @param {Sample[]} samples @param {number} most */
function drawSamples({ context, x, width, height, color }, samples, most) {
  samples.forEach(({ ns, value }, i) => {
    const left = Math.min(Math.floor(x(ns)), width - 1);
    const wide = (samples[i + 1] ? Math.floor(x(samples[i + 1].ns)) : width) - left;
    context.fillStyle = color(value === null ? "var(--faint)" : "var(--accent)");
    if (value === null) {
      for (let dash = left; dash < left + wide; dash += 6) context.fillRect(dash, height / 2, 2, 1);
      if (wide > LABELLED_GAP) context.fillText("not sampled", left + 6, height / 2 - 9);
      return;
    }
    const top = height - (value / most) * (height - 1);
    context.globalAlpha = 0.14;
    context.fillRect(left, top, wide, height - top);
    context.globalAlpha = 1;
    context.fillRect(left, top - 0.5, Math.max(1, wide), 1);
  });
}

/** Goes on with a track of memory or objects. @param {Capture} capture @param {"bytes" | "objects"} measure @param {Track} track @returns {Track} */
export function continued(capture, measure, track) {
  const news = newsOf(capture);
  if (!news[measure].length) return track;
  const { to: readNs } = wholeRun(capture);
  const samples = [{ ns: readNs, value: capture.series[measure].at(-1) ?? 0 }, ...news[measure]];
  const isBytes = measure === "bytes";
  const least = Math.max(track.most ?? 0, isBytes ? news.peak : 0);
  const most = samples.reduce((highest, { value }) => Math.max(highest, value ?? 0), least);
  /** @param {Plot} plot */
  function draw(plot) {
    const { context, height } = plot;
    const share = most ? (track.most ?? 0) / most : 1;
    context.save();
    context.transform(1, 0, 0, share, 0, height * (1 - share));
    track.draw(plot);
    context.restore();
    drawSamples(plot, samples, most || 1);
    return { top: (isBytes ? size : count)(most) };
  }
  /** @type {Track["describe"]} */
  function describe(ns, slack) {
    if (ns <= readNs) return track.describe(ns, slack);
    const { value } = samples[Math.max(0, firstFrom(samples, (each) => each.ns, ns + 1) - 1)];
    if (value === null) return "not sampled";
    return isBytes ? size(value) : counted(value, "object");
  }
  const note = isBytes ? `peak ${size(most)}` : `highest sample ${count(most)}`;
  return shadedFrom({ ...track, note, draw, describe }, readNs);
}

/** The frames of several processes are a sum, and no frame's number. @param {Capture} capture @param {Pulse} pulse */
export const describePulse = (capture, { running, frames, bytes, objects }) => [
  running && make("span", "badge good", "live"),
  running &&
    make(
      "span",
      "faint",
      frames > 0 &&
        (capture.frame_times.length > 1
          ? `${counted(frames, "frame")}, `
          : `frame ${count(frames)}, `),
      `${size(bytes)}, ${count(objects)} alive `,
    ),
];

/** @param {News} news @param {Pulse} pulse @returns {[tone: string, text: string][]} */
function listEvents({ messageCounts, gaps }, { incidents, processes, process_count: changed }) {
  const dropped = messageCounts.get("dropped") ?? 0;
  const ranges = gaps.slice(0, GAPS_SHOWN).map((gap) => gap.map(count).join(" to "));
  /** @type {[tone: string, text: string | false][]} */
  const events = [
    ["bad", incidents > 0 && `${counted(incidents, "report")} of a stall or a lost device`],
    ...SEVERITIES.map((severity) => {
      const times = messageCounts.get(severity) ?? 0;
      /** @type {[string, string | false]} */
      const event = [severity, times > 0 && counted(times, `${severity} message`)];
      return event;
    }),
    ["warning", dropped > 0 && `${counted(dropped, "message")} dropped unread`],
    [
      "warning",
      gaps.length > 0 &&
        `frames ${ranges.join(", ")}${gaps.length > GAPS_SHOWN ? " and others" : ""} dropped unread`,
    ],
  ];
  for (const { program, pid, running } of processes)
    events.push(["", `${inert(program, 40)} (pid ${pid}) ${running ? "started" : "ended"}`]);
  if (changed > processes.length)
    events.push(["", `${count(changed - processes.length)} more started or ended`]);
  return events.flatMap(([tone, text]) => (text ? [[tone, text]] : []));
}

/** @param {News} news */
function listMessages({ messages, messageCounts }) {
  const listed = [...messages.values()].sort(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
  const others =
    SEVERITIES.reduce((sum, severity) => sum + (messageCounts.get(severity) ?? 0), 0) -
    listed.reduce((sum, message) => sum + message.count, 0);
  return [
    ...listed.map(({ severity, id, text, frame, count: times }) =>
      make(
        "p",
        "name",
        make("span", severity, `${count(times)} × ${severity} `),
        `${inert([id, text].filter(Boolean).join(": "), 300)} (first in frame ${count(frame)})`,
      ),
    ),
    others > 0 && make("p", {}, `${count(others)} more are not listed here.`),
  ];
}

/** Says as of when the analysis is, and what has happened since. @param {Capture} capture @param {Pulse} pulse @param {() => void} read */
export function describeAge(capture, pulse, read) {
  const [news, times] = [newsOf(capture), busiest(capture)];
  const when = `${times ? `frame ${count(times.last)}, at ` : ""}${moment(wholeRun(capture).to)}`;
  const update = button("Update", read, "Analyse the capture now");
  if (!pulse.stale)
    return [make("p", {}, `All is as of ${when}. `, pulse.thorough ? "Nothing is newer." : update)];
  const events = listEvents(news, pulse);
  const since = events.flatMap(([tone, text], i) => [
    i ? ", " : "Since then: ",
    make("span", tone, text),
  ]);
  return [
    make(
      "p",
      {},
      `Findings, totals and lists are as of ${when}; the shaded part of a chart is newer. `,
      update,
    ),
    news.messages.size > 0
      ? make("details", {}, make("summary", {}, ...since), ...listMessages(news))
      : events.length > 0 && make("p", {}, ...since),
  ];
}

/** Whether going there needs a newer analysis. @param {Capture} capture @param {URLSearchParams} route @param {boolean} isOtherView */
export function needsReading(capture, route, isOtherView) {
  const view = route.get("view") ?? "overview";
  if (view !== "frames") return isOtherView && view !== "overview";
  const times =
    capture.frame_times.find((each) => String(each.process) === route.get("process")) ??
    busiest(capture);
  const frame = Number(route.get("frame"));
  return !times || (frame > times.last && frame <= latestFrame(capture, times));
}
