// A tree of memory as nested tiles or as a flame graph. Areas and widths are bytes, and colours are kinds.
import { chiefPart, make, partsOf } from "#viewer/dom";
import { briefly, counted, inert, size } from "#viewer/format";
import { pathOf } from "#viewer/holders";
import { chiefColor, inkOn, mixedColor } from "#viewer/palette";
import { href } from "#viewer/route";

/**
 * @import {Branch} from "#viewer/holders"
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 */

const [LEAST_AREA, LEAST_WIDTH] = [40, 2];
const [CAPTION, FLAME_ROW, LINE] = [18, 22, 16];
const [NARROWEST_CAPTION, NARROWEST_AMOUNT, NARROWEST_WHOLE] = [44, 68, 100];
const MOST_NAME_LINES = 3;

/** The route's change that shows the branch. @param {Branch} branch */
export const pathTo = (branch) => ({ path: branch.parent ? JSON.stringify(pathOf(branch)) : null });

/** In a range some children may have shrunk, so those that grew can add up to more than their parent. @param {Branch} branch */
const extentOf = (branch) =>
  Math.max(
    branch.bytes,
    branch.children.reduce((sum, child) => sum + Math.max(0, child.bytes), 0),
  );

/**
 * Fills strips along the shorter side, each for as long as that makes its tiles squarer.
 * @param {number[]} areas largest first @param {Box} box @returns {Box[]}
 */
function squarify(areas, { x, y, width, height }) {
  const boxes = [];
  for (let first = 0, end = 0; first < areas.length; first = end) {
    const side = Math.min(width, height);
    let sum = 0;
    for (let best = Infinity; end < areas.length; sum += areas[end++]) {
      const square = ((sum + areas[end]) / side) ** 2;
      const worst = Math.max(areas[first] / square, square / areas[end]);
      if (worst > best) break;
      best = worst;
    }
    const [thickness, isUpright] = [sum / side, width >= height];
    let along = 0;
    for (const area of areas.slice(first, end)) {
      const length = area / thickness;
      boxes.push(
        isUpright
          ? { x, y: y + along, width: thickness, height: length }
          : { x: x + along, y, width: length, height: thickness },
      );
      along += length;
    }
    if (isUpright) [x, width] = [x + thickness, width - thickness];
    else [y, height] = [y + thickness, height - thickness];
  }
  return boxes;
}

/** A size is shown whole or not at all, and a name breaks only between its words. @param {string} name @param {string} amount @param {number} width @param {number} lines */
function makeCaption(name, amount, width, lines) {
  const isNarrow = width < NARROWEST_WHOLE;
  const words = name.split(/(?<=[/_]|::)/).flatMap((word) => [word, make("wbr")]);
  const shown = isNarrow
    ? make("span", "name line", make("span", {}, chiefPart(name)))
    : lines > 2
      ? make("span", "name wraps", ...words)
      : make("span", "name line", ...partsOf(name));
  return make(
    "span",
    {
      class: "caption",
      style: `max-height:${lines * LINE}px;--lines:${Math.min(lines - 1, MOST_NAME_LINES)}`,
    },
    shown,
    width >= NARROWEST_AMOUNT && make("span", "tile-size", amount),
  );
}

/** @param {Branch} branch @param {Box} box @param {?string} fill null for a plain one, such as one that its children are drawn on @param {string} sign */
function makeTile(branch, { x, y, width, height }, fill, sign, name = briefly(branch.name)) {
  const lines = width < NARROWEST_CAPTION ? 0 : fill ? Math.floor((height - 2) / LINE) : 1;
  const kinds = [...branch.kinds.keys()].map((kind) => kind || "not bound").join(", ");
  const amount = sign + size(branch.bytes);
  return make(
    "a",
    {
      class: fill ? "tile" : "tile frame",
      href: href(pathTo(branch)),
      tabindex: "-1",
      title: `${inert(branch.name)}\n${amount}${branch.count > 0 ? `, ${counted(branch.count, "resource")}` : ""}\n${inert(kinds)}`,
      style:
        `left:${x}px;top:${y}px;width:${width}px;height:${height}px;` +
        (fill ? `background:${fill};color:${inkOn(fill)}` : ""),
    },
    lines > 0 && makeCaption(name, amount, width, lines),
  );
}

/** What is too small to draw, or is the parent's own, still takes up its area. @param {Branch} parent @param {Branch[]} shown */
function restOf(parent, shown) {
  const kinds = new Map(parent.kinds);
  for (const [kind, bytes] of shown.flatMap((child) => [...child.kinds]))
    kinds.set(kind, (kinds.get(kind) ?? 0) - bytes);
  const bytes = extentOf(parent) - shown.reduce((sum, child) => sum + child.bytes, 0);
  return { ...parent, kinds, bytes, count: shown.length ? 0 : parent.count, children: [] };
}

/** @param {Branch} parent @param {Box} box @param {string} sign before each size @returns {HTMLElement[]} */
export function makeTiles(parent, box, sign) {
  const scale = (box.width * box.height) / (extentOf(parent) || Infinity);
  const shown = parent.children.filter((child) => child.bytes * scale >= LEAST_AREA);
  const rest = restOf(parent, shown);
  if (rest.bytes * scale >= LEAST_AREA) shown.push(rest);
  shown.sort((a, b) => b.bytes - a.bytes);
  return squarify(
    shown.map((child) => child.bytes * scale),
    box,
  ).flatMap((place, index) => {
    const child = shown[index];
    const inner = {
      x: place.x + 3,
      y: place.y + CAPTION,
      width: place.width - 6,
      height: place.height - CAPTION - 3,
    };
    const inside =
      child.children.length > 0 && inner.width > 40 && inner.height > 18
        ? makeTiles(child, inner, sign)
        : [];
    const fill = inside.length ? null : mixedColor(child.kinds);
    const isRest = child === rest && parent.children.length > 0;
    const tile = makeTile(child, place, fill, sign, isRest ? "(the rest)" : undefined);
    return [tile, ...inside];
  });
}

/** A bar of several kinds has them in a thin strip, since stripes would not line up with the bars below. @param {Branch} branch @param {Box} box @param {string} sign @returns {HTMLElement[]} */
function flamesFrom(branch, box, sign) {
  const scale = box.width / (extentOf(branch) || Infinity);
  if (!scale) return [];
  const bytes = branch.bytes > 0 ? branch.bytes : extentOf(branch);
  const fill = chiefColor(branch.kinds);
  /** @type {HTMLElement[]} */
  const tiles = [makeTile({ ...branch, bytes }, box, fill, sign)];
  if (!fill)
    tiles[0].append(
      make("span", { class: "strip", style: `background:${mixedColor(branch.kinds)}` }),
    );
  let x = box.x;
  for (const child of branch.children.filter((child) => child.bytes * scale >= LEAST_WIDTH)) {
    const width = child.bytes * scale;
    tiles.push(...flamesFrom(child, { ...box, x, y: box.y + FLAME_ROW, width }, sign));
    x += width;
  }
  return tiles;
}

/** Callers are above what they called. Bytes that are not bound have no caller, so they get no room. @param {Branch} branch @param {number} width @param {string} sign */
export function makeFlames(branch, width, sign) {
  const children = branch.children.filter((child) => child.kinds.size > 1 || !child.kinds.has(""));
  const bound = {
    ...branch,
    name: "All that is bound",
    bytes: children.reduce((sum, child) => sum + child.bytes, 0),
    kinds: new Map([...branch.kinds].filter(([kind]) => kind)),
    children,
  };
  const top = !branch.parent && children.some((child) => child.bytes > 0) ? bound : branch;
  return flamesFrom(top, { x: 0, y: 0, width, height: FLAME_ROW }, sign);
}
