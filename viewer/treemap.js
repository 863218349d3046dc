// A tree of memory as nested tiles or as a flame graph. Areas and widths are bytes, and colours are kinds.
import { make } from "#viewer/dom";
import { briefly, counted, inert, size } from "#viewer/format";
import { pathOf } from "#viewer/holders";
import { mixedColor } from "#viewer/palette";
import { href } from "#viewer/route";

/**
 * @import {Branch} from "#viewer/holders"
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 */

const [LEAST_AREA, LEAST_WIDTH] = [40, 2];
const [CAPTION, FLAME_ROW] = [18, 20];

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

/** @param {Branch} branch @param {Box} box @param {boolean} isFrame its children are drawn on it */
function makeTile(branch, { x, y, width, height }, isFrame) {
  const hasCaption = width > 48 && height > 15;
  const kinds = [...branch.kinds.keys()].map((kind) => kind || "not bound").join(", ");
  return make(
    "a",
    {
      class: `tile${isFrame ? " frame" : ""}${height > 56 && width > 66 && !isFrame ? " tall" : ""}`,
      href: href(pathTo(branch)),
      tabindex: "-1",
      title: `${inert(branch.name)}\n${size(branch.bytes)}${branch.count > 0 ? `, ${counted(branch.count, "resource")}` : ""}\n${inert(kinds)}`,
      style:
        `left:${x}px;top:${y}px;width:${width}px;height:${height}px;` +
        `${isFrame ? "" : `background:${mixedColor(branch.kinds)};`}${hasCaption ? "" : "padding:0"}`,
    },
    hasCaption && make("span", "name", briefly(branch.name)),
    hasCaption && make("span", "tile-size", ` ${size(branch.bytes)}`),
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

/** @param {Branch} parent @param {Box} box @returns {HTMLElement[]} */
export function makeTiles(parent, box) {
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
        ? makeTiles(child, inner)
        : [];
    const tile = makeTile(child, place, inside.length > 0);
    if (child === rest && parent.children.length)
      tile.querySelector(".name")?.replaceChildren("(the rest)");
    return [tile, ...inside];
  });
}

/** Callers are above what they called. @param {Branch} branch @param {number} width @returns {HTMLElement[]} */
export function makeFlames(branch, width, x = 0, y = 0) {
  const scale = width / (extentOf(branch) || Infinity);
  if (!scale) return [];
  let left = x;
  return [
    makeTile(
      { ...branch, bytes: branch.bytes > 0 ? branch.bytes : extentOf(branch) },
      { x, y, width, height: FLAME_ROW },
      false,
    ),
    ...branch.children
      .filter((child) => child.bytes * scale >= LEAST_WIDTH)
      .flatMap((child) =>
        makeFlames(
          child,
          child.bytes * scale,
          (left += child.bytes * scale) - child.bytes * scale,
          y + FLAME_ROW,
        ),
      ),
  ];
}
