// Which objects the list shows, in which order, and under which headings.
import { isAliveAt, ownerOf } from "#viewer/capture";
import { numberIn } from "#viewer/route";

/**
 * @import {Capture, GpuObject} from "#viewer/capture"
 * @typedef {{key: string, title: string, depth: number, count: number, bytes: number, type: ?string,
 *   headings: Map<string, Heading>, objects: GpuObject[]}} Heading `type` is null where there are several
 * @typedef {{depth: number, object: GpuObject} | {depth: number, heading: Heading, isOpen: boolean}} Entry
 */

const DEEPEST_NAME = 16;

/** @type {Record<string, (object: GpuObject) => string | number | null>} */
const sortKeys = {
  name: (object) => object.name,
  type: (object) => object.type,
  size: (object) => object.size,
  description: (object) => object.description || null,
  state: (object) => object.state,
  created: (object) => object.createdNs,
  site: (object) => object.site.call.place,
  destroyed: (object) => (object.state === "destroyed" ? object.endedNs : null),
};

/** @type {{objects: GpuObject[], sort: string, sorted: GpuObject[]}} */
let cache = { objects: [], sort: "", sorted: [] };

/** Objects with no value come last either way. @param {GpuObject[]} objects @param {string} sort "size" or "-size" */
function sorted(objects, sort) {
  const field = sort.replace("-", "");
  if (!Object.hasOwn(sortKeys, field)) return objects;
  if (cache.objects === objects && cache.sort === sort) return cache.sorted;
  const natural = new Intl.Collator("en", { numeric: true });
  const [key, sign] = [sortKeys[field], sort === field ? 1 : -1];
  cache = {
    objects,
    sort,
    sorted: [...objects].sort((left, right) => {
      const a = key(left);
      const b = key(right);
      if (a === b) return 0;
      if (a === null || b === null) return a === null ? 1 : -1;
      return sign * (typeof a === "number" ? a - Number(b) : natural.compare(a, String(b)));
    }),
  };
  return cache.sorted;
}

/** Words and sites are few, so each is searched once. @param {Capture} capture @param {GpuObject[]} objects @param {string} term */
function search(capture, objects, term) {
  const words = new Set(capture.words.filter((word) => word.toLowerCase().includes(term)));
  const sites = new Set(
    capture.sites.filter((site) =>
      `${site.call.place} ${site.call.function ?? ""} ${ownerOf(site)?.function ?? ""}`
        .toLowerCase()
        .includes(term),
    ),
  );
  const isHandle = term.startsWith("0x");
  return objects.filter(
    (object) =>
      sites.has(object.site) ||
      object.lowerName.includes(term) ||
      (words.size > 0 &&
        (words.has(object.type) || words.has(object.description) || words.has(object.kind))) ||
      (isHandle && object.handle.startsWith(term)),
  );
}

/** A star stands for any text. @param {string} name @param {string[]} parts the pattern, split at its stars */
function fitsPattern(name, parts) {
  if (parts.length === 1) return name === parts[0];
  const last = parts[parts.length - 1];
  let at = parts[0].length;
  for (const part of parts.slice(1, -1)) {
    at = name.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return name.startsWith(parts[0]) && name.endsWith(last) && at <= name.length - last.length;
}

/** For each key of the route, what makes a test of its value. @type {Record<string, (value: string) => (object: GpuObject) => boolean>} */
const filters = {
  type: (type) => (object) => object.type === type,
  state: (state) => (object) => object.state === state,
  kind: (kind) => (object) => object.kind === kind,
  unnamed: () => (object) => object.name === null,
  name(pattern) {
    const parts = pattern.split("*");
    return (object) => object.name !== null && fitsPattern(object.name, parts);
  },
  stack(list) {
    const ids = new Set(list.split(",").map(Number));
    return (object) => ids.has(object.site.id);
  },
  frame: (frame) => (object) => object.createdFrame === Number(frame),
};

/** The keys of the route that choose objects. */
export const FILTER_KEYS = [...Object.keys(filters), "q", "at", "from"];

/** @param {Capture} capture @param {URLSearchParams} route */
export function selectObjects(capture, route) {
  const [from, at] = [numberIn(route, "from"), numberIn(route, "at")];
  let objects = sorted(capture.objects, route.get("sort") ?? "");
  for (const [key, makeTest] of Object.entries(filters)) {
    const value = route.get(key);
    if (value) objects = objects.filter(makeTest(value));
  }
  if (at !== null) objects = objects.filter((object) => isAliveAt(object, at));
  if (from !== null) objects = objects.filter((object) => object.createdNs > from);
  for (const term of (route.get("q") ?? "").toLowerCase().split(" ")) {
    if (term) objects = search(capture, objects, term);
  }
  return objects;
}

/** @type {Record<string, (object: GpuObject) => string[]>} */
const groupings = {
  type: (object) => [object.type],
  kind: (object) => [object.kind || object.type],
  owner: ({ site }) => [ownerOf(site)?.function ?? ownerOf(site)?.place ?? "(no stack)"],
  site: ({ site: { call } }) => [`${call.place}  ${call.function ?? ""}`],
  name: ({ name }) =>
    name === null
      ? ["(unnamed)"]
      : name.split("/").filter(Boolean).slice(0, -1).slice(0, DEEPEST_NAME),
};

/** @param {string} key @param {string} title @param {number} depth @param {string} type @returns {Heading} */
const newHeading = (key, title, depth, type) => ({
  key,
  title,
  depth,
  type,
  count: 0,
  bytes: 0,
  headings: new Map(),
  objects: [],
});

/** @param {Heading} parent @param {Set<string>} open @param {Entry[]} entries */
function flatten(parent, open, entries) {
  const depth = parent.depth + 1;
  for (const heading of [...parent.headings.values()].sort((a, b) => b.count - a.count)) {
    entries.push({ depth, heading, isOpen: open.has(heading.key) });
    if (open.has(heading.key)) flatten(heading, open, entries);
  }
  for (const object of parent.objects) entries.push({ depth, object });
  return entries;
}

/** @param {GpuObject[]} objects @param {string} grouping @param {Set<string>} open the keys of headings */
export function arrange(objects, grouping, open) {
  const root = newHeading(grouping, "", -1, "");
  if (!Object.hasOwn(groupings, grouping)) {
    /** @param {number} first @param {number} end @returns {Entry[]} */
    const slice = (first, end) => objects.slice(first, end).map((object) => ({ depth: 0, object }));
    return { length: objects.length, slice };
  }
  for (const object of objects) {
    let parent = root;
    for (const title of groupings[grouping](object)) {
      let heading = parent.headings.get(title);
      if (!heading)
        parent.headings.set(
          title,
          (heading = newHeading(`${parent.key}\0${title}`, title, parent.depth + 1, object.type)),
        );
      heading.count++;
      heading.bytes += object.size ?? 0;
      if (heading.type !== object.type) heading.type = null;
      parent = heading;
    }
    parent.objects.push(object);
  }
  return flatten(root, open, []);
}
