// The lists under the memory's tree: its resources, the allocations with what lies in them, and the gaps.
import { codeOf, identityOf, line, link, make, swatch } from "#viewer/dom";
import { count, duration, inert, moment, size } from "#viewer/format";
import { makeList } from "#viewer/list";
import { kindColor } from "#viewer/palette";
import { go, href } from "#viewer/route";

/** @import {Allocation, Capture, Gap, GpuObject, Layout} from "#viewer/capture" */

/** @param {GpuObject | undefined} object */
const nameCell = (object) =>
  make(
    "div",
    {},
    swatch(object?.kind ? kindColor(object.kind) : "none"),
    object ? identityOf(object) : "(not in this page)",
  );

/** @param {GpuObject | undefined} object */
const plainName = (object) => inert(object?.name ?? `(${object?.kind || "unnamed"})`);

/** @param {string[]} texts one that begins with a space is over numbers */
const titlesOf = (...texts) =>
  texts.map((text) => make("div", text[0] === " " ? "number" : "", text));

/** @param {Capture} capture @param {Allocation} allocation @param {Gap[]} gaps */
function makeFill(capture, { id, tenants, bytes, bound }, gaps) {
  /** @param {number} target @param {number} offset @param {number} length @param {string} look @param {string} title */
  const part = (target, offset, length, look, title) =>
    make("a", {
      href: href({ id: target }),
      tabindex: "-1",
      class: look,
      title: `${title}\n${size(length)} at offset ${count(offset)}`,
      style: `left:${(offset / bytes) * 100}%;width:${(length / bytes) * 100}%;--kind:${kindColor(capture.byId.get(target)?.kind || "buffer")}`,
    });
  return make(
    "div",
    "fill",
    !tenants.length && bound > 0 && part(id, 0, bytes, "", plainName(capture.byId.get(id))),
    ...gaps
      .filter(([memory]) => memory === id)
      .map(([, last, offset, length, freed]) =>
        part(
          last,
          offset,
          length,
          "gap",
          `Empty since ${moment(freed)}; ${plainName(capture.byId.get(last))} last lay here`,
        ),
      ),
    ...tenants.map(([tenant, offset, length, aliased, together]) =>
      part(
        tenant,
        offset,
        length,
        aliased ? "aliased" : "",
        `${plainName(capture.byId.get(tenant))}${together > 1 ? ` and ${count(together - 1)} more` : ""}${aliased ? ", aliased" : ""}`,
      ),
    ),
  );
}

export const makeResourceList = () =>
  makeList({
    title: "Resources",
    columns: "minmax(160px, 4fr) 84px var(--type) minmax(100px, 3fr) 84px minmax(120px, 3fr)",
    leastWidth: 640,
    titles: titlesOf("Resource", " Size", "Type", "Format and extent", " Created", "Call site"),
    cells: (/** @type {GpuObject} */ object) => [
      nameCell(object),
      make("div", "number", object.size === null ? "" : size(object.size)),
      make("div", {}, inert(object.type)),
      make("div", "faint", line(object.description)),
      make("div", "number", moment(object.createdNs)),
      make("div", {}, codeOf(object.site.call)),
    ],
    open: ({ id }) => go({ id }),
  });

export const makeAllocationList = () =>
  makeList({
    title: "Allocations",
    columns: "minmax(280px, 1fr) 84px 64px minmax(160px, 2fr)",
    leastWidth: 590,
    titles: titlesOf("Allocation", " Size", " Bound", "What lies in it; a hatched part is a gap"),
    cells: (
      /** @type {{capture: Capture, layout: Layout, allocation: Allocation}} */ {
        capture,
        layout,
        allocation,
      },
    ) => [
      nameCell(capture.byId.get(allocation.id)),
      make("div", "number", size(allocation.bytes)),
      make("div", "number", `${Math.floor((allocation.bound / (allocation.bytes || 1)) * 100)}%`),
      makeFill(capture, allocation, layout.gaps),
    ],
    open: ({ allocation }) => go({ id: allocation.id }),
  });

export const makeGapList = () =>
  makeList({
    title: "Gaps",
    columns: "84px minmax(160px, 3fr) 90px minmax(120px, 3fr) minmax(120px, 2fr)",
    leastWidth: 600,
    titles: titlesOf(
      " Gap",
      "What last lay there",
      " Empty for",
      "Its call site",
      "Allocation and offset",
    ),
    /** @param {{capture: Capture, layout: Layout, gap: Gap}} item */
    cells({ capture, layout, gap: [memory, id, offset, bytes, freed] }) {
      const [last, allocation] = [capture.byId.get(id), capture.byId.get(memory)];
      return [
        make("div", "number", size(bytes)),
        nameCell(last),
        make("div", "number", duration(Math.max(0, layout.at_ns - freed))),
        make("div", {}, last && codeOf(last.site.call)),
        make(
          "div",
          {},
          link({ id: memory }, inert(allocation?.name ?? allocation?.handle ?? "?")),
          ` + ${size(offset)}`,
        ),
      ];
    },
    open: ({ gap }) => go({ id: gap[1] }),
  });
