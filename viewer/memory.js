import { chooser, fill, make, nameOf } from "#viewer/dom";
import { counted, duration, inert, size } from "#viewer/format";
import { makeList } from "#viewer/list";
import { go, href, numberIn } from "#viewer/route";
import { growTree, makeTiles } from "#viewer/treemap";

/** @import {Allocation, Capture, View} from "#viewer/capture" */
/** @import {Branch} from "#viewer/treemap" */

const FINEST_SHARE = 1 / 600;

/** Resources too small to tell apart are drawn as one. @param {Capture} capture @param {Allocation} allocation */
function makeFill(capture, { tenants, bytes, bound }) {
  /** @type {{id: number, begin: number, end: number, count: number, aliased: number}[]} */
  const runs = [];
  for (const [id, begin, length, aliased] of tenants) {
    const last = runs.at(-1);
    if (last && last.aliased === aliased && begin + length - last.begin < bytes * FINEST_SHARE) {
      last.end = Math.max(last.end, begin + length);
      last.count++;
    } else {
      runs.push({ id, begin, end: begin + length, count: 1, aliased });
    }
  }
  const isItsOwn = !tenants.length && bound > 0;
  return make(
    "div",
    "fill",
    isItsOwn && make("span", { style: "width:100%" }),
    ...runs.map(({ id, begin, end, count, aliased }) =>
      make("a", {
        href: href({ id }),
        tabindex: "-1",
        class: aliased ? "aliased" : "",
        style: `left:${(begin / bytes) * 100}%;width:${((end - begin) / bytes) * 100}%`,
        title: `${inert(capture.byId.get(id)?.name ?? "(unnamed)")}${count > 1 ? ` and ${count - 1} more` : ""}\n${size(end - begin)} at offset ${begin}${aliased ? ", aliased" : ""}`,
      }),
    ),
  );
}

/** From the root to the branch that the URL names, as far as that exists. @param {Branch} root @param {?string} path */
function trailTo(root, path) {
  const trail = [root];
  for (
    let next;
    (next = trail[trail.length - 1].children.find((child) =>
      path?.startsWith(JSON.stringify(child.path).slice(0, -1)),
    ));
  )
    trail.push(next);
  return trail;
}

/** @returns {View} */
export function makeMemory() {
  const moment = chooser("moment", "Moment");
  const [crumbs, total, treemap] = [
    make("span"),
    make("span", "faint push"),
    make("div", "treemap"),
  ];
  const list = makeList({
    title: "Allocations",
    columns: "minmax(160px, 1fr) 90px 70px minmax(200px, 2fr)",
    leastWidth: 520,
    titles: [
      make("div", {}, "Allocation"),
      make("div", "number", "Size"),
      make("div", "number", "Bound"),
      make("div", {}, "What lies in it"),
    ],
    /** @param {{capture: Capture, allocation: Allocation}} item */
    cells({ capture, allocation }) {
      const object = capture.byId.get(allocation.id);
      return [
        make("div", {}, object ? nameOf(object.name, object.inferred) : "(not in this page)"),
        make("div", "number", size(allocation.bytes)),
        make("div", "number", `${Math.floor((allocation.bound / (allocation.bytes || 1)) * 100)}%`),
        makeFill(capture, allocation),
      ];
    },
    open: ({ allocation }) => go({ id: allocation.id }),
  });
  const tools = make("div", "tools", moment.element, crumbs, total);
  return {
    element: make("section", "view", tools, treemap, list.element),
    update(capture, route) {
      const memory = capture.memory[numberIn(route, "moment") ?? 0];
      tools.hidden = !capture.memory.length;
      treemap.hidden = !memory?.bytes;
      moment.update(
        capture.memory.map(({ pid, moment: word, at_ns: at }, index) => [
          index ? String(index) : "",
          `${capture.memory.length > 2 ? `pid ${pid}: ` : ""}${word === "now" ? "Now" : `At the ${word}, ${duration(at)}`}`,
        ]),
        route,
      );
      list.show(
        memory?.allocations.map((allocation) => ({ capture, allocation })) ?? [],
        ({ allocation }) => allocation.id === numberIn(route, "id"),
        capture.memory.length
          ? "Nothing was allocated at this moment."
          : `The program allocated no GPU memory${capture.reservation}.`,
      );
      if (!memory) return;
      total.textContent = `${size(memory.bytes)} in ${counted(memory.count, "allocation")}, ${size(memory.bound)} of it bound${memory.aliased ? `, ${size(memory.aliased)} aliased` : ""}`;
      const trail = trailTo(growTree(memory), route.get("path"));
      fill(
        crumbs,
        ...trail.flatMap(({ name, path }, index) => [
          index > 0 && " / ",
          make("a", { href: href({ path: index ? JSON.stringify(path) : null }) }, inert(name)),
        ]),
      );
      fill(
        treemap,
        ...makeTiles(trail[trail.length - 1], {
          x: 0,
          y: 0,
          width: treemap.clientWidth,
          height: treemap.clientHeight,
        }),
      );
    },
  };
}
