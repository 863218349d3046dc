// Helpers that make elements. Text only ever becomes text nodes: nothing here parses HTML.
import { ownerOf, processTitle } from "#viewer/capture";
import { briefly, counted, inert } from "#viewer/format";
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

/** @param {HTMLElement} old @param {HTMLElement} fresh */
function copyAttributes(old, fresh) {
  // Whether something is folded is the user's choice.
  for (const name of old.getAttributeNames())
    if (name !== "open" && !fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes)
    if (name !== "open" && old.getAttribute(name) !== value) old.setAttribute(name, value);
  old.onclick = fresh.onclick;
}

/** @param {Element} parent @param {Node[]} nodes */
function patch(parent, nodes) {
  const olds = [...parent.childNodes];
  nodes.forEach((fresh, index) => {
    const old = olds[index];
    if (!old) {
      parent.append(fresh);
    } else if (old instanceof Text && fresh instanceof Text) {
      if (old.data !== fresh.data) old.data = fresh.data;
    } else if (
      old instanceof HTMLElement &&
      fresh instanceof HTMLElement &&
      old.tagName === fresh.tagName &&
      old.dataset.key === fresh.dataset.key
    ) {
      copyAttributes(old, fresh);
      patch(old, [...fresh.childNodes]);
    } else {
      old.replaceWith(fresh);
    }
  });
  for (const old of olds.slice(nodes.length)) old.remove();
}

/**
 * Changes only what differs, so that focus, selection and unfolded lists stay. The children must be new
 * elements, whose only handler is `onclick`. One with another `data-key` than before starts afresh.
 * @param {Element} element @param {Child[]} children
 */
export function fill(element, ...children) {
  patch(
    element,
    present(children).map((child) => (typeof child === "string" ? new Text(child) : child)),
  );
}

/** @param {import("#viewer/route").Changes} changes @param {Child[]} children */
export const link = (changes, ...children) => make("a", { href: href(changes) }, ...children);

/** Tells rows of several processes apart. @param {import("#viewer/capture").Capture} capture @param {number} process */
export const pidOf = (capture, process) =>
  capture.processes.length > 1 &&
  make(
    "span",
    { class: "faint", title: inert(processTitle(capture, process)) },
    ` pid ${capture.processes[process].pid}`,
  );

/** @param {string} color */
export const swatch = (color) => make("span", { class: "swatch", style: `background:${color}` });

/** A table whose columns have fixed widths, so that long text is cut. @param {string} columns as CSS grid tracks @param {Child[]} rows */
export const table = (columns, ...rows) =>
  make("div", { class: "table", role: "table", style: `--columns:${columns}` }, ...rows);

/** @param {string} columns @param {HTMLElement[]} rows @param {number} most the others are folded @param {string} noun */
export function foldedTable(columns, rows, most, noun) {
  const shown = rows.length > most + 1 ? most : rows.length;
  return make(
    "div",
    {},
    table(columns, ...rows.slice(0, shown)),
    rows.length > shown &&
      make(
        "details",
        {},
        make("summary", "faint", counted(rows.length - shown, noun)),
        table(columns, ...rows.slice(shown)),
      ),
  );
}

/** The width of a list's column that fits each of the texts. @param {string[]} texts */
export function widthFor(texts) {
  const context = /** @type {CanvasRenderingContext2D} */ (make("canvas").getContext("2d"));
  const { fontSize, fontFamily } = getComputedStyle(document.body);
  context.font = `${fontSize} ${fontFamily}`;
  const widest = Math.max(60, ...texts.map((text) => context.measureText(text).width));
  return `${Math.min(230, Math.ceil(widest) + 18)}px`;
}

/** @param {HTMLElement[]} cells */
export function tableRow(...cells) {
  for (const cell of cells) cell.role = "cell";
  return make("div", { class: "row", role: "row" }, ...cells);
}

/** Links that set one key of the route, of which one is chosen. @param {string} key @param {string} chosen @param {[string, string][]} options */
export const switches = (key, chosen, options, alsoChanges = {}) =>
  make(
    "span",
    "switches",
    ...options.map(([value, text]) =>
      make(
        "a",
        { href: href({ [key]: value, ...alsoChanges }), "aria-current": String(value === chosen) },
        text,
      ),
    ),
  );

/** @param {string} text */
export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;

/** What the page says that it left out of a view. @param {import("#viewer/capture").Tables} tables @param {string} view */
export const leftOut = (tables, view) =>
  tables.left_out
    .filter((note) => note.view === view)
    .map((note) => `${sentence(note.text)} `)
    .join("");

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

/** A drop-down that opens the view for another process. It is hidden if there is but one. @param {string} view */
export function processChooser(view) {
  const { element, update } = chooser("process", "Process");
  element.onchange = () => go({ view, process: element.value });
  return {
    element,
    /** @param {import("#viewer/capture").Capture} capture @param {{process: number}[]} choices @param {number} chosen */
    update(capture, choices, chosen) {
      update(
        choices.map(({ process }) => [String(process), processTitle(capture, process)]),
        new URLSearchParams({ process: String(chosen) }),
      );
      element.hidden = choices.length < 2;
    },
  };
}

/** Where a text may be cut: a class before its method, folders before a name, a format before its extent. */
const CUTS = [/^(.+)(::[^:]+)()$/s, /^(.+)(\/[^/]+)()$/s, /^([A-Z][A-Z\d_]+)( \d+x[\dx]+)(.*)$/s];

/** @param {string} text */
const cutApart = (text) => CUTS.map((cut) => cut.exec(text)).find(Boolean) ?? [];

/** The part that says most: a method, the name in a folder, or an extent. @param {string} text */
export const chiefPart = (text) => cutApart(text)[2]?.replace(/^(::|[/ ])/, "") ?? text;

/** The parts of a text for a `.line`, which lose what says least when there is no room. @param {string} text already inert */
export function partsOf(text, look = "") {
  const [, lead, chief, rest] = cutApart(text);
  if (!lead) return [make("span", look, text)];
  // A program's classes tend to begin alike, so a class keeps its end.
  const isClass = chief.startsWith("::");
  return [
    isClass
      ? make("span", `lead class ${look}`, make("span", { dir: "ltr" }, lead))
      : make("span", `lead ${look}`, lead),
    make("span", look, chief),
    rest && make("span", `rest ${look}`, rest),
  ];
}

/** Foreign text on one line. @param {string} text */
export const line = (text) =>
  make("span", { class: "line name", title: inert(text) }, ...partsOf(inert(text)));

/** @param {?string} name @param {boolean} inferred */
export function nameOf(name, inferred) {
  if (name === null) return make("span", "faint", "(unnamed)");
  const attributes = inferred
    ? { class: "name inferred", title: "Inferred from its relatives" }
    : "name";
  return make("span", attributes, inert(name));
}

/** Its function, or its place where that is not known. @param {import("#viewer/capture").Place} place */
export const codeText = (place) => briefly(place.function ?? place.place);

/** For a line that may be cut. A module's offset says less than the function, so it is then left out. @param {import("#viewer/capture").Place} place @param {boolean} isNarrow a file and line then leave no room for a class */
export function codeOf({ place, function: name, file }, isNarrow = false) {
  const text = name === null ? "" : file && isNarrow ? chiefPart(briefly(name)) : briefly(name);
  return make(
    "span",
    { class: "line mono name", title: inert([name, place, file].filter(Boolean).join("  "), 2000) },
    (name === null || file) && make("span", name === null ? "" : "whole", inert(place)),
    name !== null && file && make("span", "whole", " "),
    ...(name === null ? [] : partsOf(text, file ? "faint" : "")),
  );
}

/** Where it has no name, its kind and its owner stand in. @param {import("#viewer/capture").GpuObject} object */
export function identityOf({ name, inferred, kind, site }) {
  if (name !== null) return inferred ? nameOf(name, inferred) : line(name);
  const owner = ownerOf(site);
  if (!kind && !owner) return nameOf(null, false);
  return make(
    "span",
    {
      class: "line unnamed",
      title: `It has no name.${owner ? ` ${inert(owner.function ?? owner.place)} asked for it.` : ""}`,
    },
    make("span", kind ? "whole" : "whole faint", `(${kind || "unnamed"}) `),
    owner && make("span", "whole faint", "from "),
    ...(owner ? partsOf(codeText(owner), "faint name") : []),
  );
}

/** @param {import("#viewer/capture").GpuObject | undefined} object */
export function objectLink(object) {
  if (!object) return make("span", "faint", "an object that is not in this page");
  return link(
    { id: object.id },
    `${inert(object.type)} `,
    object.name === null
      ? `${object.kind ? `(${object.kind}) ` : ""}${object.handle}`
      : nameOf(object.name, object.inferred),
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
  tip.style.left = "0";
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8)}px`;
  tip.style.top = `${Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 8)}px`;
}

export function hideTip() {
  tip.hidden = true;
}
