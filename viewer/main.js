// The frame around the views: tabs, theme, keys, and where the data comes from.
import { unpack } from "#viewer/capture";
import { makeDetail } from "#viewer/detail";
import { button, fill, hideTip, make } from "#viewer/dom";
import { counted, inert, size } from "#viewer/format";
import { makeFrames } from "#viewer/frames";
import { makeMemory } from "#viewer/memory";
import { makeMessages } from "#viewer/messages";
import { describeAge, describePulse, needsReading } from "#viewer/news";
import { makeObjects } from "#viewer/objects";
import { makeOverview } from "#viewer/overview";
import { current, go, href } from "#viewer/route";
import { follow, requestReading } from "#viewer/server";
import { makeTimeline } from "#viewer/timeline";

const tabs = Object.entries({
  Overview: makeOverview,
  Frames: makeFrames,
  Memory: makeMemory,
  Timeline: makeTimeline,
  Objects: makeObjects,
  Messages: makeMessages,
}).map(([title, makeView], index) => {
  const key = title.toLowerCase();
  return {
    key,
    view: makeView(),
    link: make("a", { href: href({ view: key }), title: `Key ${index + 1}` }, title),
  };
});
const detail = makeDetail();
const [title, totals, status, age, notes] = [
  make("h1", {}, "gpunames"),
  make("span", "faint totals"),
  make("span", "status"),
  make("div", { class: "notes age", hidden: "" }),
  make("div", "notes"),
];
const others = make("span", { class: "faint others", hidden: "" });
const waiting = make("div", { class: "empty waiting", role: "status" }, "Reading the capture…");
/** @type {?import("#viewer/capture").Capture} */
let capture = null;
/** The search gets the focus once its view is there. */
let wantsSearch = false;

/** @param {URLSearchParams} route */
const tabOf = (route) => tabs.find((tab) => tab.key === route.get("view")) ?? tabs[0];

function render() {
  const route = current();
  const chosen = tabOf(route);
  const isWhole = capture !== null && !capture.partial;
  waiting.hidden = isWhole || (capture !== null && chosen === tabs[0]);
  for (const tab of tabs) {
    tab.view.element.hidden = tab !== chosen || !waiting.hidden;
    tab.link.ariaCurrent = tab === chosen ? "page" : null;
  }
  detail.element.hidden ||= !isWhole;
  if (!capture || !waiting.hidden) return;
  // The panel comes first, since it decides how wide the view is.
  if (isWhole) detail.update(capture, route);
  chosen.view.update(capture, route);
  if (wantsSearch)
    /** @type {?HTMLElement} */ (chosen.view.element.querySelector("[type=search]"))?.focus();
  wantsSearch = false;
}

/** The programs that made most of the frames and memory come first. @param {import("#viewer/capture").Capture} shown */
function nameRun({ processes, frame_times: times, memory }) {
  const weights = processes.map(() => ({ frames: 0, bytes: 0 }));
  for (const { process, count } of times) weights[process].frames = count;
  for (const { process, moment, bytes } of memory)
    if (moment === "peak") weights[process].bytes = bytes;
  const order = [...processes.keys()].sort(
    (a, b) => weights[b].frames - weights[a].frames || weights[b].bytes - weights[a].bytes,
  );
  return [...new Set(order.map((index) => inert(processes[index].program)))].join(", ");
}

/** @param {import("#viewer/capture").Data} data */
function show(data) {
  capture = unpack(data);
  title.textContent = title.title = nameRun(capture);
  others.textContent = counted(data.processes.length, "process", "processes");
  others.hidden = data.processes.length < 2;
  document.title = `${title.textContent} – gpunames`;
  totals.textContent = `${counted(data.created, "object")} (${data.named_percent}% named) · ${counted(data.frame_count, "frame")} · peak ${size(data.peak_bytes)}`;
  totals.title = totals.textContent;
  fill(
    notes,
    ...data.problems.map((text) => make("p", "bad", inert(text))),
    data.notes.length > 0 && describeNotes(data.notes),
  );
  notes.hidden = !notes.childElementCount;
  render();
  return capture;
}

/** @param {import("#viewer/news").Pulse} pulse */
function showPulse(pulse) {
  if (!capture) return;
  fill(status, ...describePulse(capture, pulse));
  const wasHidden = age.hidden;
  age.hidden = !pulse.running && !pulse.stale;
  fill(age, ...describeAge(capture, pulse, requestReading));
  const hasCharts = ["overview", "frames"].includes(tabOf(current()).key);
  if ((hasCharts && pulse.updates.length) || wasHidden !== age.hidden) render();
}

/** @param {string} why */
function showTrouble(why) {
  fill(status, make("span", { class: "badge bad", title: why }, `not updating: ${why}`));
  if (!waiting.hidden) waiting.textContent = why;
  // It would go on saying that nothing is newer.
  age.hidden = true;
}

/** They take one line until they are unfolded. @param {string[]} texts */
function describeNotes(texts) {
  const [first, ...others] = texts.map((text) => inert(text));
  return make(
    "details",
    {},
    make(
      "summary",
      {},
      make("span", "warning", others.length ? `${texts.length} notes: ` : "Note: "),
      first,
    ),
    ...others.map((text) => make("p", {}, text)),
  );
}

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  render();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const { target } = event;
  const isTyping = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
  if (event.key === "Escape" && current().has("id")) go({ id: null });
  else if (event.key === "Escape" && isTyping) target.blur();
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
  const tab = tabs[Number(event.key) - 1];
  if (tab) go({ view: tab.key });
  if (event.key !== "/") return;
  event.preventDefault();
  if (!["objects", "messages"].includes(current().get("view") ?? "")) go({ view: "objects" });
  wantsSearch = true;
  render();
}

notes.hidden = true;
document.body.prepend(
  make(
    "header",
    {},
    title,
    others,
    make("nav", {}, ...tabs.map((tab) => tab.link)),
    totals,
    status,
    button("◐", () => setTheme(document.documentElement.dataset.theme !== "dark"), "Light or dark"),
  ),
  age,
  notes,
  make("main", {}, waiting, ...tabs.map((tab) => tab.view.element), detail.element),
);
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
prefersDark.onchange = () => setTheme(prefersDark.matches);
setTheme(prefersDark.matches);
let openView = current().get("view");
addEventListener("hashchange", () => {
  const route = current();
  if (capture && needsReading(capture, route, route.get("view") !== openView)) requestReading();
  openView = route.get("view");
  hideTip();
  render();
});
addEventListener("resize", render);
addEventListener("answer", render);
addEventListener("keydown", onKey);

const embedded = JSON.parse(document.getElementById("data")?.textContent ?? "null");
if (embedded) show(embedded);
else
  follow({
    showData: show,
    showPulse,
    showTrouble,
    startsWithOverview: tabOf(current()) === tabs[0],
  });
if (embedded?.running) fill(status, make("span", "badge warning", "written while the program ran"));
