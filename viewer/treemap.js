// Names as nested tiles whose areas are their bytes.
import { make } from "#viewer/dom";
import { counted, hueOf, inert, size } from "#viewer/format";
import { href } from "#viewer/route";

/**
 * @typedef {import("#viewer/capture").MemoryName & {path: string[], children: Branch[]}} Branch
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 */

const LEAST_AREA = 30;
const CAPTION = 19;

/** @param {import("#viewer/capture").Memory} memory */
export function growTree({ names, bytes, count }) {
  /** @type {Branch[]} */
  const parents = [
    { name: "All", depth: -1, bytes, count, placeholder: true, path: [], children: [] },
  ];
  for (const name of names) {
    const parent = parents[name.depth];
    parents[name.depth + 1] = { ...name, path: [...parent.path, name.name], children: [] };
    parent.children.push(parents[name.depth + 1]);
  }
  return parents[0];
}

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

/** @param {Branch} branch @param {Box} box @param {string} target */
function makeTile(branch, { x, y, width, height }, target) {
  const hasCaption = width > 36 && height > 15;
  return make(
    "a",
    {
      class: "tile",
      href: target,
      tabindex: hasCaption ? "0" : "-1",
      title: `${inert(branch.path.join("/"))}\n${size(branch.bytes)}${branch.count ? `, ${counted(branch.count, "resource")}` : ""}`,
      style:
        `left:${x}px;top:${y}px;width:${width}px;height:${height}px;--hue:${hueOf(branch.path[0] ?? "")};` +
        `${branch.placeholder ? "--chroma:4%;" : ""}${hasCaption ? "" : "padding:0"}`,
    },
    hasCaption && make("span", "name", inert(branch.name)),
    hasCaption && make("span", "tile-size", ` ${size(branch.bytes)}`),
  );
}

/** @param {Branch} parent @param {Box} box @returns {HTMLElement[]} */
export function makeTiles(parent, box) {
  const scale = (box.width * box.height) / parent.bytes;
  const shown = parent.children.filter((child) => child.bytes * scale >= LEAST_AREA);
  // What is too small to draw, or belongs to the parent's own name, still takes up its area.
  const rest = parent.bytes - shown.reduce((sum, child) => sum + child.bytes, 0);
  if (rest * scale >= LEAST_AREA) {
    shown.push({
      ...parent,
      name: "(the rest)",
      bytes: rest,
      count: 0,
      placeholder: true,
      children: [],
    });
    shown.sort((a, b) => b.bytes - a.bytes);
  }
  return squarify(
    shown.map((child) => child.bytes * scale),
    box,
  ).flatMap((place, index) => {
    const child = shown[index];
    const target = child.children.length
      ? href({ path: JSON.stringify(child.path) })
      : href({
          view: "objects",
          sort: "-size",
          q: child.path
            .slice(0, child.placeholder ? -1 : undefined)
            .join("/")
            .replace("(unnamed)", ""),
        });
    const inner = {
      x: place.x + 3,
      y: place.y + CAPTION,
      width: place.width - 6,
      height: place.height - CAPTION - 3,
    };
    const hasRoom = child.children.length > 0 && inner.width > 30 && inner.height > 12;
    return [makeTile(child, place, target), ...(hasRoom ? makeTiles(child, inner) : [])];
  });
}
