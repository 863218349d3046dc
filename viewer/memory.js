// Who holds the memory at a moment, or what grew in a range.
import { isAliveAt } from "#viewer/capture";
import { makeChart } from "#viewer/chart";
import { makeAllocationList, makeGapList, makeResourceList } from "#viewer/contents";
import {
  processChooser,
  fill,
  leftOut,
  line,
  link,
  make,
  swatch,
  switches,
  widthFor,
} from "#viewer/dom";
import { briefly, count, counted, duration, inert, moment, signed, size } from "#viewer/format";
import { AXES, bestAxis, findBranch, growTree, idsUnder, momentAt, pathOf } from "#viewer/holders";
import { makeList } from "#viewer/list";
import { kindColor, mixedColor } from "#viewer/palette";
import { go, href, numberIn } from "#viewer/route";
import { ask } from "#viewer/server";
import { kindsTrack, wholeRun } from "#viewer/tracks";
import { makeFlames, makeTiles, pathTo } from "#viewer/treemap";

/** @import {Capture, Heap, History, Layout, Tables, View} from "#viewer/capture" */
/** @import {Branch} from "#viewer/holders" */
/** @typedef {NonNullable<ReturnType<typeof choose>>} Choice */

const [LEAST_SHARE_IN_OUTLINE, DEEPEST_INDENT] = [0.03, 6];

/** The one that held most at that time, or else at any time. @param {Capture} capture @param {?number} ns */
function largestProcess({ memory_history: histories }, ns) {
  /** @param {History} history */
  const heldThen = (history) =>
    ns !== null && ns <= endOf(history) ? history.moments[momentAt(history, ns)].bytes : 0;
  /** @param {History} history */
  const peakOf = ({ moments }) => Math.max(...moments.map(({ bytes }) => bytes));
  return histories.toSorted((a, b) => heldThen(b) - heldThen(a) || peakOf(b) - peakOf(a))[0]
    ?.process;
}

/** @param {History} history */
const endOf = ({ moments }) => moments[moments.length - 1].at_ns;

/** Unlike a layout's place in the list, this stays when its process ends. @param {Layout} layout */
const momentKey = (layout) => (layout.moment === "peak" ? "peak" : "end");

/** Works out which moment or range the route asks for, and what the page has of it. @param {Capture} capture @param {URLSearchParams} route */
function choose(capture, route) {
  /** @param {?number} process */
  function keyOf(process) {
    const own = capture.memory.filter((layout) => layout.process === process);
    return own.find((layout) => momentKey(layout) === route.get("moment")) ?? own[0];
  }
  // A number is an older link's.
  const key =
    capture.memory[numberIn(route, "moment") ?? -1] ??
    keyOf(numberIn(route, "process")) ??
    keyOf(largestProcess(capture, numberIn(route, "at")));
  const whole = capture.memory_history.find((history) => history.process === key?.process);
  if (!whole) return null;
  const at = Math.max(0, Math.min(endOf(whole), Math.round(numberIn(route, "at") ?? key.at_ns)));
  const asked = numberIn(route, "from");
  const from = asked !== null && asked < at ? Math.max(0, Math.round(asked)) : null;
  const layouts = [
    ...capture.memory.filter((layout) => layout.process === key.process),
    ...whole.layouts,
  ];
  const held = whole.moments[momentAt(whole, at)].at_ns;
  const isHeld =
    layouts.some((layout) => layout.at_ns === held) &&
    (!whole.step_ns || (held === at && from === null));
  /** @type {?(History & Tables)} */
  const exact = isHeld
    ? null
    : ask(capture, `memory.json?process=${key.process}&from=${from ?? at}&to=${at}`);
  const history = exact ?? whole;
  const last = exact ? exact.moments.length - 1 : momentAt(whole, at);
  const before = from === null ? -1 : exact ? 0 : momentAt(whole, from);
  const shownNs = history.moments[last].at_ns;
  const nearest = layouts.toSorted(
    (a, b) => Math.abs(a.at_ns - shownNs) - Math.abs(b.at_ns - shownNs),
  )[0];
  return {
    key,
    whole,
    history,
    at,
    from,
    before,
    last,
    shownNs,
    tables: exact ?? capture,
    layout: exact?.layouts.at(-1) ?? nearest,
    isEnd: shownNs >= endOf(whole),
  };
}

/** A path without an axis is an older link's. @param {Capture} capture @param {Choice} choice @param {URLSearchParams} route */
function axisOf(capture, { key }, route) {
  const peak =
    capture.memory.find((layout) => layout.process === key.process && layout.moment === "peak") ??
    key;
  return (
    AXES.find((axis) => axis === route.get("by")) ?? (route.has("path") ? "name" : bestAxis(peak))
  );
}

/** @param {Choice} choice */
function describeTotal({ history, before, last, from, at }) {
  const { bytes, bound, aliased, count: allocations } = history.moments[last];
  /** @param {number} asked @param {number} index */
  const when = (asked, index) => moment(history.step_ns ? history.moments[index].at_ns : asked);
  if (from !== null) {
    const earlier = history.moments[before];
    const range = ` from ${when(from, before)} to ${when(at, last)}`;
    // An allocator's blocks may stay as they are while they fill.
    const [change, boundChange] = [bytes - earlier.bytes, bound - earlier.bound];
    if (!change)
      return [
        make("b", {}, boundChange ? `${signed(boundChange, size)} bound` : "No change"),
        `${range}: ${size(bytes)} stayed allocated`,
      ];
    return [
      make("b", {}, signed(change, size)),
      `${range}: ${size(earlier.bytes)} became ${size(bytes)}`,
      boundChange !== change && `; ${signed(boundChange, size)} bound`,
    ];
  }
  return [
    make("b", {}, `${size(bytes)} in ${counted(allocations, "allocation")}`),
    ` at ${when(at, last)}, ${size(bound)} of it bound${aliased ? `, ${size(aliased)} aliased` : ""}`,
  ];
}

/** Says how exact the answer is. @param {Choice} choice @param {string} list */
function describeLimits({ history, tables, layout, before, last, at, from, shownNs }, list) {
  const moments = [history.moments[before], history.moments[last]].filter(Boolean);
  const isRounded =
    history.step_ns > 0 && (shownNs !== at || (from !== null && moments[0].at_ns !== from));
  return [
    isRounded &&
      `The page has a moment every ${duration(history.step_ns)}, and shows the last before each time that you chose; gpunames view has any. `,
    moments.some((shown) => shown.summarized) &&
      "History has dropped some objects of that time: they are counted from its summary, perhaps as of a little earlier, and are not listed. ",
    list !== "resources" &&
      layout.at_ns !== shownNs &&
      `The ${list} are those at ${moment(layout.at_ns)}, the nearest that the page has. `,
    list === "allocations" &&
      layout.allocations.length < layout.count &&
      `Listed: ${count(layout.allocations.length)} of ${counted(layout.count, "allocation")}. `,
    list !== "resources" &&
      layout.gaps.length < layout.gap_count &&
      `Shown: the largest ${count(layout.gaps.length)} of ${counted(layout.gap_count, "gap")}. `,
    leftOut(tables, "memory"),
  ];
}

/** @param {Heap} heap @param {number} bytes @param {string[]} words */
function describeHeap({ index, word, adapter, peak, capacity, budget }, bytes, words) {
  if (!peak) return null;
  const limit = budget ? ` of a ${size(budget)} budget` : capacity ? ` of ${size(capacity)}` : "";
  return make(
    "span",
    { title: `${inert(words[adapter])}\npeak ${size(peak)}` },
    `heap ${index}, ${word}: ${size(bytes)}${limit}`,
  );
}

/** @param {Layout} layout */
function describeUnbound({ freed, never_used: unused, unknown, why_unknown: why }) {
  return make(
    "span",
    {},
    `Not bound: ${size(freed)} freed, ${size(unused)} never used${unknown ? `, ${size(unknown)} unknown, as ${why}` : ""}`,
  );
}

/** @param {Branch} root @param {(bytes: number) => string} spell */
function makeLegend(root, spell) {
  return [...root.kinds]
    .filter(([, bytes]) => bytes)
    .sort((a, b) => b[1] - a[1])
    .map(([kind, bytes]) =>
      link(
        { by: "kind", path: JSON.stringify([kind || "(not bound)"]) },
        swatch(kindColor(kind)),
        inert(kind || "not bound"),
        make("span", "faint", ` ${spell(bytes)}`),
      ),
    );
}

/** @param {Branch} branch @param {string} axis @returns {import("#viewer/dom").Child[]} */
const makeCrumbs = (branch, axis) => [
  ...(branch.parent ? [...makeCrumbs(branch.parent, axis), " / "] : []),
  link({ ...pathTo(branch), by: axis }, make("span", "name", inert(branch.name, 40))),
];

/** @param {Capture} capture @param {Choice} choice @param {Branch} branch */
function resourcesOf(capture, { history, before, shownNs, isEnd }, branch) {
  const since = history.moments[before]?.at_ns ?? -1;
  const isUnbound = branch.kinds.size === 1 && branch.kinds.has("");
  return idsUnder(history, branch)
    .flatMap((id) => capture.byId.get(id) ?? [])
    .filter((object) => (isEnd ? object.state !== "destroyed" : isAliveAt(object, shownNs)))
    .filter((object) => object.createdNs > since && (object.kind || isUnbound))
    .sort((a, b) => (b.size ?? 0) - (a.size ?? 0));
}

/** All its children, and below them what is large. @param {Branch} branch @param {number} least @returns {{branch: Branch, depth: number}[]} */
const outlineOf = (branch, least, depth = 0) =>
  branch.children
    .filter((child) => !depth || Math.abs(child.bytes) >= least)
    .flatMap((child) => [{ branch: child, depth }, ...outlineOf(child, least, depth + 1)]);

const makeBranchList = () =>
  makeList({
    title: "Parts",
    columns: "minmax(80px, 1fr) 90px 66px",
    leastWidth: 240,
    titles: [
      make("div", {}, "Part"),
      make("div", "number", "Size"),
      make("div", "number", "Count"),
    ],
    cells: (
      /** @type {{branch: Branch, depth: number, isChange: boolean}} */ { branch, depth, isChange },
    ) => [
      make(
        "div",
        {
          title: inert(branch.name),
          style: `padding-left:${8 + Math.min(depth, DEEPEST_INDENT) * 10}px`,
        },
        swatch(mixedColor(branch.kinds)),
        line(briefly(branch.name)),
      ),
      make("div", "number", isChange ? signed(branch.bytes, size) : size(branch.bytes)),
      make(
        "div",
        "number faint",
        branch.count !== 0 && (isChange ? signed(branch.count, count) : count(branch.count)),
      ),
    ],
    open: ({ branch }) => go(pathTo(branch)),
  });

/** The treemap or flame graph, or else why there is none. @param {Choice} choice @param {Branch} branch @param {string} axis @param {HTMLElement} picture */
function drawPicture({ history, before, last, from, at }, branch, axis, picture) {
  const { clientWidth: width, clientHeight: height } = picture;
  const sign = from === null ? "" : "+";
  const tiles =
    axis === "caller"
      ? makeFlames(branch, width, sign)
      : makeTiles(branch, { x: 0, y: 0, width, height }, sign);
  const isBetween = before === last && history.step_ns > 0;
  const why =
    from === null
      ? ["No memory was held."]
      : [
          isBetween ? "The range lies between two of the page's moments. " : "No memory grew. ",
          link(
            { view: "objects", group: "owner", from, at },
            "List the objects that were made and kept",
          ),
        ];
  fill(picture, ...(tiles.length ? tiles : [make("div", "empty", ...why)]));
}

/** The lists at the bottom, of which one is shown. */
function makeContents() {
  const lists = {
    resources: makeResourceList(),
    allocations: makeAllocationList(),
    gaps: makeGapList(),
  };
  const [tools, remark] = [make("div", "tools"), make("p", "remark")];
  return {
    elements: [tools, ...Object.values(lists).map((list) => list.element), remark],
    rewind: lists.resources.rewind,
    /** @param {Capture} capture @param {Choice} choice @param {Branch} branch @param {URLSearchParams} route */
    show(capture, choice, branch, route) {
      const { history, layout, from, tables } = choice;
      const id = numberIn(route, "id");
      const shown =
        Object.keys(lists).find((key) => key === route.get("list")) ??
        (branch.parent || from !== null ? "resources" : "allocations");
      for (const [key, list] of Object.entries(lists)) list.element.hidden = key !== shown;
      fill(
        tools,
        switches("list", shown, [
          ["allocations", "Allocations"],
          ["resources", from === null ? "Resources" : "New resources"],
          ["gaps", "Gaps"],
        ]),
        make(
          "span",
          "faint push facts",
          ...(shown === "gaps"
            ? [describeUnbound(layout)]
            : history.heaps.map((heap, i) =>
                describeHeap(heap, layout.heap_bytes[i], tables.words),
              )),
        ),
      );
      const resources = shown === "resources" ? resourcesOf(capture, choice, branch) : [];
      const types = new Set(resources.map((object) => object.type));
      lists.resources.element.style.setProperty("--type", widthFor([...types]));
      const isCut = shown === "resources" && from === null && resources.length < branch.count;
      fill(
        remark,
        isCut && `Listed: ${count(resources.length)} of ${counted(branch.count, "resource")}. `,
        ...describeLimits(choice, shown),
      );
      if (shown === "resources")
        lists.resources.show(
          resources,
          (object) => object.id === id,
          from === null
            ? branch.count
              ? "The page does not list these resources."
              : "No resource was bound here."
            : "The page has no resource that was made in this range and kept.",
        );
      else if (shown === "gaps")
        lists.gaps.show(
          layout.gaps.map((gap) => ({ capture, layout, gap })),
          ({ gap }) => gap[1] === id,
          "No resource is known to have left a gap.",
        );
      else
        lists.allocations.show(
          layout.allocations.map((allocation) => ({ capture, layout, allocation })),
          ({ allocation }) => allocation.id === id,
          layout.count
            ? "History no longer has these allocations."
            : "Nothing was allocated at this moment.",
        );
    },
  };
}

/** @param {Capture} capture @param {Choice} choice @param {URLSearchParams} route */
function momentSwitches(capture, { key }, route) {
  const words = { peak: "Peak", end: "End", now: "Now" };
  /** @type {[string, string][]} */
  const options = capture.memory
    .filter((layout) => layout.process === key.process)
    .map((layout) => [momentKey(layout), words[/** @type {keyof words} */ (layout.moment)]]);
  return switches("moment", route.has("at") ? "" : momentKey(key), options, {
    process: key.process,
    at: null,
    from: null,
  });
}

/** @returns {View} */
export function makeMemory() {
  const process = processChooser("memory");
  const [moments, total, axes, crumbs] = [
    make("span"),
    make("span"),
    make("span"),
    make("span", "crumbs"),
  ];
  const [legend, picture, empty] = [
    make("div", "legend"),
    make("div", "treemap"),
    make("div", "card empty"),
  ];
  // The chart is of one process, and a time alone would choose the one that held most then.
  let shownProcess = 0;
  const chart = makeChart({
    title: "Memory over time",
    hint: "Click for that moment; drag to see what grew",
    choose: (at) => go({ process: shownProcess, at, from: null }),
    chooseRange: (from, at) => go({ process: shownProcess, from, at }),
  });
  chart.element.append(legend);
  const [parts, contents] = [makeBranchList(), makeContents()];
  let shownQuestion = "";
  const body = make(
    "div",
    "contents",
    make("div", "tools", process.element, moments, total),
    chart.element,
    make("div", "tools one-line", axes, crumbs),
    make("div", "tree", picture, parts.element),
    ...contents.elements,
  );
  return {
    element: make("section", "view", body, empty),
    update(capture, route) {
      const choice = choose(capture, route);
      [body.hidden, empty.hidden] = [!choice, Boolean(choice)];
      empty.textContent = `The program allocated no GPU memory${capture.reservation}.`;
      if (!choice) return;
      const { history, whole, before, last, from, at } = choice;
      shownProcess = whole.process;
      process.update(capture, capture.memory_history, whole.process);
      const axis = axisOf(capture, choice, route);
      // Links made below must keep the axis, which a path alone would change.
      if (route.get("by") !== axis) window.history.replaceState(null, "", href({ by: axis }));
      const root = growTree(history, choice.tables.words, axis, before + 1, last);
      const branch = findBranch(root, route.get("path"));
      fill(moments, momentSwitches(capture, choice, route));
      fill(total, ...describeTotal(choice));
      chart.show({
        ...wholeRun(capture),
        tracks: [kindsTrack(capture, whole, 64)],
        cursor: at,
        anchor: from,
      });
      fill(legend, ...makeLegend(root, from === null ? size : (bytes) => signed(bytes, size)));
      fill(
        axes,
        switches(
          "by",
          axis,
          AXES.map((each) => [each, `By ${each}`]),
          { path: null },
        ),
      );
      fill(
        crumbs,
        from !== null && make("b", {}, branch.parent ? "What grew: " : "What grew "),
        ...(branch.parent
          ? makeCrumbs(branch, axis)
          : [branch.children.length > 0 && make("span", "faint", "(a click opens a part)")]),
      );
      const question = JSON.stringify([axis, pathOf(branch)]);
      if (question !== shownQuestion) for (const list of [parts, contents]) list.rewind();
      shownQuestion = question;
      contents.show(capture, choice, branch, route);
      const outline = outlineOf(
        branch,
        Math.max(1, Math.abs(branch.bytes) * LEAST_SHARE_IN_OUTLINE),
      );
      parts.show(
        (outline.length || !branch.parent ? outline : [{ branch, depth: 0 }]).map((part) => ({
          ...part,
          isChange: from !== null,
        })),
        () => false,
        "",
      );
      drawPicture(choice, branch, axis, picture);
    },
  };
}
