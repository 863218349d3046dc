import { makeChart } from "#viewer/chart";
import { button, chooser, make, nameOf } from "#viewer/dom";
import { count, counted, duration, inert, size } from "#viewer/format";
import { makeList } from "#viewer/list";
import { adjust, current, go, numberIn } from "#viewer/route";
import { arrange, selectObjects } from "#viewer/selection";

/** @import {Capture, View} from "#viewer/capture" */
/** @import {Entry} from "#viewer/selection" */

const COLUMNS = [
  ["name", "Name"],
  ["type", "Type"],
  ["size", "Size"],
  ["description", "Format and extent"],
  ["state", "State"],
  ["created", "Created"],
  ["destroyed", "Destroyed"],
  ["site", "Call site"],
];

/** @param {Entry} entry @param {boolean} hasFrames without them, times are shown */
function cells(entry, hasFrames) {
  /** @param {number} frame @param {?number} ns */
  const when = (frame, ns) => (hasFrames ? count(frame) : duration(ns ?? 0));
  const indent = { style: `padding-left: ${8 + entry.depth * 16}px` };
  if ("heading" in entry) {
    const { title, type, bytes, count: members } = entry.heading;
    // Sizes of several types have no sum: a buffer lies inside its memory.
    return [
      make("div", indent, entry.isOpen ? "▾ " : "▸ ", make("b", "name", inert(title))),
      make("div", "faint", counted(members, "object")),
      make("div", "number", type && bytes ? size(bytes) : ""),
    ];
  }
  const { object } = entry;
  const { place, function: caller } = object.site.call;
  return [
    make("div", indent, nameOf(object.name, object.inferred)),
    make("div", { title: object.type }, inert(object.type)),
    make("div", "number", object.size === null ? "" : size(object.size)),
    make("div", { class: "faint", title: object.description }, inert(object.description)),
    make("div", object.state, object.state),
    make("div", "number", when(object.createdFrame, object.createdNs)),
    make(
      "div",
      "number",
      object.destroyedFrame === null ? "" : when(object.destroyedFrame, object.endedNs),
    ),
    make("div", "mono", inert(place), make("span", "faint", ` ${inert(caller ?? "")}`)),
  ];
}

/** @param {string[]} column */
function sortingTitle([key, title]) {
  const first = key === "size" ? "-size" : key;
  const second = key === "size" ? key : `-${key}`;
  const isFrame = key === "created" || key === "destroyed";
  const cell = make(
    "div",
    isFrame || key === "size" ? "number" : "",
    button(title, () => go({ sort: current().get("sort") === first ? second : first })),
  );
  if (isFrame)
    cell.title = `The frame in which it was ${key}, or the time if the program has no frames`;
  return cell;
}

/** @returns {View} */
export function makeObjects() {
  const search = make("input", {
    type: "search",
    placeholder: "Search names, types, sites, handles  ( / )",
    "aria-label": "Search objects",
  });
  const [type, state, group] = [
    chooser("type", "Type"),
    chooser("state", "State"),
    chooser("group", "Grouping"),
  ];
  const moment = button("", () => go({ at: null }));
  const total = make("span", { class: "faint push", role: "status" });
  const charts = [
    makeChart("bytes", 76, (at) => go({ at })),
    makeChart("objects", 76, (at) => go({ at })),
  ];
  const titles = COLUMNS.map(sortingTitle);
  /** @type {Set<string>} */
  const openHeadings = new Set();
  const list = makeList({
    title: "Objects",
    titles,
    cells: (/** @type {Entry} */ entry) => cells(entry, Boolean(shown.capture?.frame_count)),
    leastWidth: 940,
    columns:
      "minmax(160px, 3fr) minmax(130px, 1.6fr) 84px minmax(100px, 2.4fr) 84px 78px 92px minmax(130px, 2.6fr)",
    open(entry) {
      if ("object" in entry) return go({ id: entry.object.id });
      if (!openHeadings.delete(entry.heading.key)) openHeadings.add(entry.heading.key);
      adjust({});
    },
  });
  search.oninput = () => adjust({ q: search.value });
  search.onkeydown = (event) => {
    if (event.key === "ArrowDown" || event.key === "Enter") list.element.focus();
  };
  /** @type {{capture: ?Capture, question: string}} */
  let shown = { capture: null, question: "" };
  /** @type {[string, string][]} */
  let types = [];

  return {
    element: make(
      "section",
      "view objects",
      make("div", "pair", ...charts.map((chart) => chart.element)),
      make("div", "tools", search, type.element, state.element, group.element, moment, total),
      list.element,
    ),
    update(capture, route) {
      const [at, id, sort] = [numberIn(route, "at"), numberIn(route, "id"), route.get("sort")];
      const question = JSON.stringify(
        ["q", "type", "state", "group", "at", "sort"].map((key) => route.get(key)),
      );
      if (question !== shown.question) list.rewind();
      if (capture !== shown.capture)
        types = [...new Set(capture.objects.map((object) => object.type))]
          .sort()
          .map((name) => [name, name]);
      shown = { capture, question };
      search.value = route.get("q") ?? "";
      type.update([["", "All types"], ...types], route);
      state.update(
        [
          ["", "Any state"],
          ["live", "live"],
          ["leaked", "leaked"],
          ["destroyed", "destroyed"],
          ["unknown", "unknown"],
        ],
        route,
      );
      group.update(
        [
          ["", "Ungrouped"],
          ["type", "By type"],
          ["name", "By name hierarchy"],
          ["site", "By call site"],
        ],
        route,
      );
      moment.hidden = at === null;
      moment.textContent = `Alive at ${duration(at ?? 0)} ×`;
      titles.forEach((cell, i) => {
        cell.ariaSort =
          sort === COLUMNS[i][0] ? "ascending" : sort === `-${COLUMNS[i][0]}` ? "descending" : null;
      });
      for (const chart of charts) chart.update(capture, at);
      const objects = selectObjects(capture, route);
      total.textContent = `${objects.length < capture.objects.length ? `${count(objects.length)} of ` : ""}${counted(capture.objects.length, "object")}`;
      list.show(
        arrange(objects, route.get("group") ?? "", openHeadings),
        (entry) => "object" in entry && entry.object.id === id,
        "No object matches.",
      );
    },
  };
}
