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
/** @type {?import("#viewer/capture").Capture} */
let capture = null;

function render() {
  const route = current();
  const chosen = tabs.find((tab) => tab.key === route.get("view")) ?? tabs[0];
  for (const tab of tabs) {
    tab.view.element.hidden = tab !== chosen || !capture;
    tab.link.ariaCurrent = tab === chosen ? "page" : null;
  }
  detail.element.hidden ||= !capture;
  if (!capture) return;
  // The panel comes first, since it decides how wide the view is.
  detail.update(capture, route);
  chosen.view.update(capture, route);
}

/** @param {import("#viewer/capture").Data} data */
function show(data) {
  capture = unpack(data);
  title.textContent = inert(data.processes[0].program);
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
  fill(status, ...describePulse(pulse));
  const wasHidden = age.hidden;
  age.hidden = !pulse.running && !pulse.stale;
  fill(age, ...describeAge(capture, pulse, requestReading));
  const hasCharts = ["overview", "frames"].includes(current().get("view") ?? "overview");
  if ((hasCharts && pulse.updates.length) || wasHidden !== age.hidden) render();
}

/** @param {string} why */
function showTrouble(why) {
  fill(status, make("span", "badge bad", `not updating: ${why}`));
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
  render();
  /** @type {?HTMLElement} */ (
    document.querySelector(".view:not([hidden]) [type=search]")
  )?.focus();
}

notes.hidden = true;
document.body.prepend(
  make(
    "header",
    {},
    title,
    make("nav", {}, ...tabs.map((tab) => tab.link)),
    totals,
    status,
    button("◐", () => setTheme(document.documentElement.dataset.theme !== "dark"), "Light or dark"),
  ),
  age,
  notes,
  make("main", {}, ...tabs.map((tab) => tab.view.element), detail.element),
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
else follow({ showData: show, showPulse, showTrouble });
if (embedded?.running) fill(status, make("span", "badge warning", "written while the program ran"));
