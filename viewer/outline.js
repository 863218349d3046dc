// A crash report as a tree that folds.
import { make } from "#viewer/dom";
import { inert } from "#viewer/format";
import { href } from "#viewer/route";

/** @param {import("#viewer/capture").OutlineLine} line */
function describe({ state, text, tone, id }) {
  const shown = inert(text, 1024);
  return [
    state && make("span", `badge ${state}`, state.replace("_", " ")),
    id === null || tone === "bad"
      ? make("span", tone, shown)
      : make("a", { href: href({ id }), class: tone }, shown),
  ];
}

/** @param {import("#viewer/capture").OutlineLine[]} lines */
export function makeOutline(lines) {
  const root = make("div", "outline");
  const parents = [{ depth: -1, element: root }];
  lines.forEach((line, index) => {
    while (parents[parents.length - 1].depth >= line.depth) parents.pop();
    const parent = parents[parents.length - 1].element;
    if (!(lines[index + 1]?.depth > line.depth)) {
      parent.append(make("p", {}, ...describe(line)));
      return;
    }
    const element = make("div");
    parent.append(
      make(
        "details",
        line.state === "finished" ? {} : { open: "" },
        make("summary", {}, ...describe(line)),
        element,
      ),
    );
    parents.push({ depth: line.depth, element });
  });
  return root;
}
