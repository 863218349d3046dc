// Adds up a history's holders: into a tree for one moment or range, and by kind over time.
import { firstFrom } from "#viewer/axis";
import { kindRank } from "#viewer/palette";

/**
 * @import {History} from "#viewer/capture"
 * @typedef {{name: string, placeholder: boolean, bytes: number, count: number, kinds: Map<string, number>,
 *   parent: ?Branch, children: Branch[], holders: number[]}} Branch
 *   for a range the amounts are changes; `holders` are its own, without its children's
 */

export const AXES = ["name", "kind", "caller"];

/** Where little is named, kinds say more. @param {import("#viewer/capture").Layout} peak */
export function bestAxis({ names }) {
  const roots = names.filter((name) => !name.depth);
  const unnamed = roots.find((name) => name.placeholder && name.name === "(unnamed)")?.bytes ?? 0;
  const placed = roots.reduce((sum, name) => sum + (name.placeholder ? 0 : name.bytes), 0);
  return unnamed > placed ? "kind" : "name";
}

/** The index of the last moment that is no later, or else of the first. @param {History} history @param {number} ns */
export const momentAt = ({ moments }, ns) =>
  Math.max(0, firstFrom(moments, (moment) => moment.at_ns, ns + 1) - 1);

/** @param {string} name @param {boolean} placeholder @param {?Branch} parent @returns {Branch} */
const newBranch = (name, placeholder, parent) => ({
  name,
  placeholder,
  parent,
  bytes: 0,
  count: 0,
  kinds: new Map(),
  children: [],
  holders: [],
});

/** What the moments from `first` to `last` added. @param {History} history @param {string[]} words @param {string} axis @param {number} first @param {number} last */
export function growTree({ trees, holders, moments }, words, axis, first, last) {
  const [bytes, counts] = [new Float64Array(holders.length), new Float64Array(holders.length)];
  for (const { changes } of moments.slice(first, last + 1)) {
    for (let i = 0; i < changes.length; i += 3) {
      bytes[changes[i]] += changes[i + 1];
      counts[changes[i]] += changes[i + 2];
    }
  }
  const root = newBranch("All", true, null);
  const column = AXES.indexOf(axis);
  /** @type {Branch[]} */
  const branches = [];
  for (const [name, parent, placeholder] of trees[column])
    branches.push(newBranch(name, placeholder > 0, parent === null ? root : branches[parent]));
  holders.forEach((holder, index) => {
    const kind = words[holder[3]];
    branches[holder[column]].holders.push(index);
    if (!bytes[index] && !counts[index]) return;
    for (let at = /** @type {?Branch} */ (branches[holder[column]]); at; at = at.parent) {
      at.bytes += bytes[index];
      at.count += counts[index];
      at.kinds.set(kind, (at.kinds.get(kind) ?? 0) + bytes[index]);
    }
  });
  for (const branch of branches.sort((a, b) => b.bytes - a.bytes))
    if (branch.kinds.size) branch.parent?.children.push(branch);
  return root;
}

/** @param {Branch} branch @returns {string[]} */
export const pathOf = (branch) => (branch.parent ? [...pathOf(branch.parent), branch.name] : []);

/** The branch that the URL names, as far as that exists. @param {Branch} root @param {?string} path */
export function findBranch(root, path) {
  let branch = root;
  try {
    for (const name of JSON.parse(path ?? "[]")) {
      const child = branch.children.find((child) => child.name === name);
      if (!child) break;
      branch = child;
    }
  } catch {
    // Anything can be typed into a URL.
  }
  return branch;
}

/** The ids of the objects that were ever in the branch. @param {History} history @param {Branch} branch */
export function idsUnder({ held }, branch) {
  const holders = new Set();
  for (let waiting = [branch], at; (at = waiting.pop());) {
    for (const holder of at.holders) holders.add(holder);
    for (const child of at.children) waiting.push(child);
  }
  return held.filter((_, i) => i % 2 === 0 && holders.has(held[i + 1]));
}

/** @type {WeakMap<History, [string, Float64Array][]>} */
const knownKinds = new WeakMap();

/** Each kind's bytes at each moment. @param {History} history @param {string[]} words */
export function kindsOverTime(history, words) {
  const known = knownKinds.get(history);
  if (known) return known;
  const { holders, moments } = history;
  const kinds = new Map(
    [...new Set(holders.map((holder) => words[holder[3]]))].map((kind) => [
      kind,
      new Float64Array(moments.length),
    ]),
  );
  moments.forEach(({ changes }, at) => {
    for (const bytes of kinds.values()) bytes[at] = bytes[at - 1] ?? 0;
    for (let i = 0; i < changes.length; i += 3) {
      const bytes = kinds.get(words[holders[changes[i]][3]]);
      if (bytes) bytes[at] += changes[i + 1];
    }
  });
  const sorted = [...kinds].sort((a, b) => kindRank(a[0]) - kindRank(b[0]));
  knownKinds.set(history, sorted);
  return sorted;
}
