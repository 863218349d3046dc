// The panel that shows one object, beside whichever view is open.
import { ownerOf } from "#viewer/capture";
import { button, fill, identityOf, link, make, nameOf, objectLink, partsOf } from "#viewer/dom";
import { count, counted, inert, moment, size } from "#viewer/format";
import { describeMessage } from "#viewer/messages";
import { go, numberIn } from "#viewer/route";

/** @import {Capture, GpuObject, Place, Site, Tag, View} from "#viewer/capture" */
/** @import {Child} from "#viewer/dom" */

const MOST_LISTED = 100;

/** @template Item @param {string} title @param {Item[]} items @param {(item: Item) => Child[]} describe */
function section(title, items, describe) {
  return (
    items.length > 0 &&
    make(
      "div",
      {},
      make("h3", {}, title),
      ...items.slice(0, MOST_LISTED).map((item) => make("p", {}, ...describe(item))),
      items.length > MOST_LISTED &&
        make("p", "faint", `and ${count(items.length - MOST_LISTED)} more`),
    )
  );
}

/** @param {Capture} capture @param {GpuObject} object */
function facts(capture, object) {
  const { details } = object;
  const times = capture.frame_times.find(({ process }) => process === object.site.process);
  /** @param {number} frame @param {number} ns */
  function when(frame, ns) {
    if (!times) return moment(ns);
    if (frame > times.last) return `after frame ${count(times.last)}, ${moment(ns)}`;
    const target = { view: "frames", process: times.process, frame, id: object.id };
    return make("span", {}, link(target, `frame ${count(frame)}`), `, ${moment(ns)}`);
  }
  /** @type {[string, Child][]} */
  const rows = [
    ["State", make("span", object.state, object.state)],
    ["Kind", object.kind],
    ["Handle", make("span", "mono", object.handle)],
    ["Size", object.size !== null && `${size(object.size)} (${counted(object.size, "byte")})`],
    ["Description", inert(object.description)],
    ["Usage", inert(details.usage?.join(", ") ?? "")],
    ["Shaders", inert(details.shaders?.join(", ") ?? "")],
    ["References", details.references !== undefined && `${details.references} at exit`],
    ["Created", when(object.createdFrame, object.createdNs)],
    [
      "Destroyed",
      object.destroyedFrame !== null && when(object.destroyedFrame, object.endedNs ?? 0),
    ],
    ["Process", capture.processes.length > 1 && String(object.site.pid)],
    ["Parent", object.parent !== null && objectLink(capture.byId.get(object.parent))],
    ["Made from", details.source !== undefined && objectLink(capture.byId.get(details.source))],
  ];
  return make(
    "table",
    {},
    ...rows
      .filter(([, value]) => value)
      .map(([title, value]) => make("tr", {}, make("th", {}, title), make("td", {}, value))),
  );
}

/** @param {Tag} tag */
function describeTag({ key, text, hex, cut, size: bytes }) {
  return [
    make("span", "mono faint", `${key} `),
    make("span", "mono name", text === undefined ? hex : inert(text, Infinity)),
    cut && `… (${size(bytes)})`,
  ];
}

/** What called main() is dimmed like a wrapper. An offset in a module would crowd out the function. @param {Place} place @param {Site} site */
function describeCaller(place, site) {
  const main = site.stack.findLastIndex((each) => each.function === "main");
  const isDim = place.wrapper || (main >= 0 && site.stack.indexOf(place) > main);
  const tone = place === ownerOf(site) ? "owner" : isDim ? "wrapper" : "";
  return make(
    "span",
    {
      class: `caller mono ${tone}`,
      title: inert([place.function, place.place, place.file].filter(Boolean).join("  "), 2000),
    },
    make("span", "name line", ...partsOf(inert(place.function ?? place.place))),
    place.function !== null &&
      make("span", "faint name", inert(place.place.replace(/\+0x[\da-f]+$/, ""))),
  );
}

/** @param {Capture} capture @param {GpuObject} object */
function describe(capture, object) {
  const { id, details } = object;
  const { earlier = [], renames = 0 } = details;
  const messages = capture.messages.filter((message) =>
    message.objects.some((mention) => mention.id === id),
  );
  /** @param {string} title @param {(other: GpuObject) => unknown} isRelative */
  const relatives = (title, isRelative) =>
    section(title, capture.objects.filter(isRelative), (other) => [objectLink(other)]);
  return [
    make("h2", {}, identityOf(object)),
    make(
      "p",
      "faint",
      inert(object.type),
      object.inferred && object.name !== null && " · the name is inferred",
      details.name_cut && " · the name was cut",
    ),
    facts(capture, object),
    section(
      renames > earlier.length
        ? `The last ${earlier.length} of ${count(renames)} earlier names`
        : "Earlier names",
      earlier,
      ({ name, frame }) => [nameOf(name, false), make("span", "faint", ` until frame ${frame}`)],
    ),
    section("Tags", details.tags, describeTag),
    section("Memory", details.bindings ?? [], ({ memory, offset, size: bytes }) => [
      objectLink(capture.byId.get(memory ?? -1)),
      ` ${size(bytes)} at offset ${count(offset)}`,
    ]),
    section("Created at", object.site.stack, (place) => [describeCaller(place, object.site)]),
    !capture.stacks &&
      object.site.stack.length >= 32 &&
      make("p", "faint", "run --stacks keeps 64 frames instead of 32."),
    relatives("Bound to it", (other) =>
      other.details.bindings?.some((binding) => binding.memory === id),
    ),
    relatives("Views", (other) => other.details.source === id && other.parent !== id),
    section("Messages", messages, (message) => [describeMessage(capture, message, 400)]),
    relatives("Children", (other) => other.parent === id),
  ];
}

/** @returns {View} */
export function makeDetail() {
  const content = make("div");
  const element = make(
    "aside",
    { "aria-label": "Object" },
    button("×", () => go({ id: null }), "Close (Esc)"),
    content,
  );
  /** @type {?number} */
  let shownId = null;
  return {
    element,
    update(capture, route) {
      const id = numberIn(route, "id");
      element.hidden = id === null;
      if (id !== shownId) element.scrollTop = 0;
      shownId = id;
      if (id === null) return;
      const object = capture.byId.get(id);
      fill(
        content,
        ...(object
          ? describe(capture, object)
          : [make("p", "empty", "This page has no such object.")]),
      );
    },
  };
}
