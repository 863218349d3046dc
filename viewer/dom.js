// Helpers that make elements. Text only ever becomes text nodes: nothing here parses HTML.
import { inert } from "#viewer/format";
import { go, href } from "#viewer/route";

/** @typedef {Node | string | null | undefined | false} Child */

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Record<string, string>} attributes or just the class
 * @param {Child[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  if (typeof attributes === "string") element.className = attributes;
  else for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...present(children));
  return element;
}

/** Leaves equal content alone, so that a live page keeps focus and selection. @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  const fresh = element.cloneNode(false);
  for (const child of present(children))
    fresh.appendChild(typeof child === "string" ? new Text(child) : child);
  if (!fresh.isEqualNode(element)) element.replaceChildren(...fresh.childNodes);
}

/** @param {string} text @param {() => void} action */
export function button(text, action, title = "") {
  const element = make("button", title ? { title, "aria-label": title } : {}, text);
  element.onclick = action;
  return element;
}

/** A drop-down for one key of the route. @param {string} key @param {string} title */
export function chooser(key, title) {
  const element = make("select", { "aria-label": title });
  element.onchange = () => go({ [key]: element.value });
  /** @param {[string, string][]} options @param {URLSearchParams} route */
  const update = (options, route) => {
    fill(element, ...options.map(([value, text]) => make("option", { value }, inert(text))));
    element.value = route.get(key) ?? "";
  };
  return { element, update };
}

/** @param {?string} name @param {boolean} inferred */
export function nameOf(name, inferred) {
  if (name === null) return make("span", "faint", "(unnamed)");
  const attributes = inferred
    ? { class: "name inferred", title: "Inferred from its relatives" }
    : "name";
  return make("span", attributes, inert(name));
}

/** @param {import("#viewer/capture").GpuObject | undefined} object */
export function objectLink(object) {
  if (!object) return make("span", "faint", "an object that is not in this page");
  return make(
    "a",
    { href: href({ id: object.id }) },
    `${object.type} `,
    object.name === null ? object.handle : nameOf(object.name, object.inferred),
  );
}

/** @param {string} name */
export const themeColor = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);

/** Sizes and clears the canvas, for drawing in CSS pixels. @param {HTMLCanvasElement} canvas @param {number} height */
export function prepareCanvas(canvas, height) {
  canvas.style.height = `${height}px`;
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.scale(devicePixelRatio, devicePixelRatio);
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  return context;
}

const tip = document.body.appendChild(make("div", { class: "tip", role: "tooltip", hidden: "" }));

/** @param {MouseEvent} event @param {Child[]} lines */
export function showTip(event, ...lines) {
  fill(tip, ...present(lines).map((line) => make("div", {}, line)));
  tip.hidden = false;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
}

export function hideTip() {
  tip.hidden = true;
}
