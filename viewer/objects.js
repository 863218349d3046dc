import { makeChart } from "#viewer/chart";
import {
  button,
  chooser,
  codeOf,
  fill,
  identityOf,
  leftOut,
  line,
  make,
  swatch,
  widthFor,
} from "#viewer/dom";
import { count, counted, inert, moment, size } from "#viewer/format";
import { makeList } from "#viewer/list";
import { kindColor } from "#viewer/palette";
import { adjust, current, go, numberIn } from "#viewer/route";
import { arrange, FILTER_KEYS, selectObjects } from "#viewer/selection";
import { objectsTrack, wholeRun } from "#viewer/tracks";

/** @import {Capture, View} from "#viewer/capture" */
/** @import {Entry} from "#viewer/selection" */

/** Each has a key and a title, and perhaps another title for a program with frames. */
const COLUMNS = [
  ["name", "Name"],
  ["type", "Type"],
  ["size", "Size"],
  ["description", "Format and extent"],
  ["state", "State"],
  ["created", "Created", "From frame"],
  ["destroyed", "Destroyed", "To frame"],
  ["site", "Call site"],
];

/** @param {Entry} entry @param {Set<number>} withFrames for the other processes, times are shown */
function cells(entry, withFrames) {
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
  /** @param {number} frame @param {?number} ns */
  const when = (frame, ns) =>
    withFrames.has(object.site.process) ? count(frame) : moment(ns ?? 0);
  return [
    make("div", indent, swatch(object.kind ? kindColor(object.kind) : "none"), identityOf(object)),
    make("div", { title: inert(object.type) }, inert(object.type)),
    make("div", "number", object.size === null ? "" : size(object.size)),
    make("div", "faint", line(object.description)),
    make("div", object.state, object.state),
    make("div", "number", when(object.createdFrame, object.createdNs)),
    make(
      "div",
      "number",
      object.destroyedFrame === null ? "" : when(object.destroyedFrame, object.endedNs),
    ),
    make("div", {}, codeOf(object.site.call, true)),
  ];
}

/** @param {string} name @returns {[string, string]} */
const optionOf = (name) => [name, name];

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
  return cell;
}

/** The filters that only a link or the chart can set, each as a button that removes it. @param {URLSearchParams} route */
function filterButtons(route) {
  const [from, at] = [numberIn(route, "from"), numberIn(route, "at")];
  /** @type {[string, string | false | null][]} */
  const texts = [
    ["name", route.get("name") && `Named ${inert(route.get("name") ?? "", 40)}`],
    ["unnamed", route.get("unnamed") && "Unnamed"],
    ["kind", inert(route.get("kind") ?? "", 40)],
    ["stack", route.get("stack") && "From one site"],
    ["frame", route.get("frame") && `Made in frame ${inert(route.get("frame") ?? "", 20)}`],
    ["from", from !== null && `Made after ${moment(from)}`],
    ["at", at !== null && `Alive at ${moment(at)}`],
  ];
  return texts.map(([key, text]) => text && button(`${text} ×`, () => go({ [key]: null })));
}

/** @returns {View} */
export function makeObjects() {
  const search = make("input", {
    type: "search",
    placeholder: "Search names, kinds, code  ( / )",
    "aria-label": "Search objects",
  });
  const [type, state, group] = [
    chooser("type", "Type"),
    chooser("state", "State"),
    chooser("group", "Grouping"),
  ];
  const [filters, remark] = [make("span", "filters"), make("p", "remark")];
  const total = make("span", { class: "faint push", role: "status" });
  const chart = makeChart({
    title: "Live objects over time",
    hint: "Click to list what was alive; drag to list what was made and kept",
    choose: (at) => go({ at, from: null }),
    chooseRange: (from, at) => go({ from, at }),
  });
  const titles = COLUMNS.map(sortingTitle);
  /** @type {Set<string>} */
  const openHeadings = new Set();
  const list = makeList({
    title: "Objects",
    titles,
    cells: (/** @type {Entry} */ entry) => cells(entry, withFrames),
    leastWidth: 940,
    columns:
      "minmax(160px, var(--name)) var(--type) 80px minmax(100px, 2.4fr) 82px 92px 84px minmax(130px, 2.9fr)",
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
  /** @type {string[]} */
  let types = [];
  /** @type {Set<number>} */
  let withFrames = new Set();

  return {
    element: make(
      "section",
      "view objects",
      chart.element,
      make("div", "tools", search, type.element, state.element, group.element, filters, total),
      list.element,
      remark,
    ),
    update(capture, route) {
      const [at, id, sort] = [numberIn(route, "at"), numberIn(route, "id"), route.get("sort")];
      const question = JSON.stringify(
        [...FILTER_KEYS, "group", "sort"].map((key) => route.get(key)),
      );
      if (question !== shown.question) list.rewind();
      if (capture !== shown.capture) {
        types = [...new Set(capture.objects.map((object) => object.type))].sort();
        withFrames = new Set(capture.frame_times.map(({ process }) => process));
        // A stripped program has no names and no lines, so its owners' functions need the room.
        const isBare = capture.named_percent < 50 && !capture.sites.some((site) => site.call.file);
        list.element.style.setProperty("--name", isBare ? "4.4fr" : "3.3fr");
        list.element.style.setProperty("--type", widthFor(types));
        COLUMNS.forEach(([, title, byFrame], i) =>
          titles[i].firstElementChild?.replaceChildren((withFrames.size && byFrame) || title),
        );
      }
      shown = { capture, question };
      search.value = route.get("q") ?? "";
      type.update([["", "All types"], ...types.map(optionOf)], route);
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
          ["kind", "By kind"],
          ["owner", "By owner"],
          ["name", "By name hierarchy"],
          ["site", "By call site"],
        ],
        route,
      );
      fill(filters, ...filterButtons(route));
      remark.textContent = leftOut(capture, "objects");
      titles.forEach((cell, i) => {
        cell.ariaSort =
          sort === COLUMNS[i][0] ? "ascending" : sort === `-${COLUMNS[i][0]}` ? "descending" : null;
      });
      chart.show({
        ...wholeRun(capture),
        tracks: [objectsTrack(capture, 62)],
        cursor: at,
        anchor: numberIn(route, "from"),
      });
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
