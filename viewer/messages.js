import { isDirect3D } from "#viewer/capture";
import { button, chooser, fill, make, nameOf, objectLink } from "#viewer/dom";
import { count, counted, inert } from "#viewer/format";
import { adjust, numberIn } from "#viewer/route";

/** @import {Capture, Mention, Message, View} from "#viewer/capture" */

const PAGE = 200;
const LONGEST_TEXT = 8000;

/** @param {Capture} capture @param {Mention} mention */
function describeMention(capture, mention) {
  const object = capture.byId.get(mention.id ?? -1);
  if (!object)
    return make(
      "p",
      {},
      `${inert(mention.type ?? "object")} ${mention.handle} `,
      nameOf(mention.name, false),
    );
  const wasOtherwise = mention.name !== null && mention.name !== object.name;
  return make(
    "p",
    {},
    objectLink(object),
    wasOtherwise && ", then named ",
    wasOtherwise && nameOf(mention.name, false),
  );
}

/** The inserted labels: the queue's, then the command buffer's. @param {Message} message */
function insertedLabels({ inserted_queue_label: onQueue, inserted_label: last }) {
  return [...new Set([onQueue, last])].flatMap((label) => label ?? []);
}

/** @param {Capture} capture @param {Message} message */
export function describeMessage(capture, message, longest = LONGEST_TEXT) {
  const { first_frame: first, last_frame: last } = message;
  const repeats = message.count > 1 ? `${count(message.count)} times, ` : "";
  const often = message.summarized
    ? `${count(message.count)} like this one, summarized, `
    : repeats;
  const when = `${often}${first === last ? `frame ${first}` : `frames ${first}–${last}`}`;
  const text = message.text ?? "";
  const lines = (text.length > longest ? `${text.slice(0, longest)}…` : text).split("\n");
  const inserted = insertedLabels(message).map((label) => inert(label));
  return make(
    "div",
    "message",
    make(
      "p",
      {},
      make("span", `badge ${message.severity}`, message.severity),
      make("b", "name", inert(message.id ?? "(no id)")),
      make("span", "faint", `  ${when}`),
    ),
    make("p", {}, lines.map((line) => inert(line, Infinity)).join("\n")),
    message.result !== null &&
      make("p", "faint", "sent as an error, but it tells of a result that the program may handle"),
    ...message.objects.map((mention) => describeMention(capture, mention)),
    message.labels.length > 0 &&
      make("p", "faint", `in ${message.labels.map((label) => inert(label)).join(" › ")}`),
    inserted.length > 0 && make("p", "faint", `after ${inserted.join(" and ")}`),
  );
}

/** @param {Message} message @param {string} query */
function matches(message, query) {
  const { id, text, objects } = message;
  const labels = [...message.labels, ...insertedLabels(message)];
  return [id, text, ...labels, ...objects.map((object) => object.name)].some((part) =>
    part?.toLowerCase().includes(query),
  );
}

/** @returns {View} */
export function makeMessages() {
  const search = make("input", {
    type: "search",
    placeholder: "Search messages  ( / )",
    "aria-label": "Search messages",
  });
  search.oninput = () => adjust({ q: search.value, most: null });
  const severity = chooser("severity", "Severity");
  const [total, list] = [make("span", "faint push"), make("div", "card")];
  let most = PAGE;
  const more = button("Show more", () => adjust({ most: most + PAGE }));
  return {
    element: make(
      "section",
      "view",
      make("div", "tools", search, severity.element, total),
      list,
      make("div", {}, more),
    ),
    update(capture, route) {
      const [query, wanted] = [route.get("q") ?? "", route.get("severity")];
      search.value = query;
      most = numberIn(route, "most") ?? PAGE;
      severity.update(
        [
          ["", "Any severity"],
          ["error", "error"],
          ["warning", "warning"],
          ["info", "info"],
          ["verbose", "verbose"],
        ],
        route,
      );
      const found = capture.messages.filter(
        (message) =>
          (!wanted || message.severity === wanted) && matches(message, query.toLowerCase()),
      );
      total.textContent = counted(found.length, "message");
      more.hidden = found.length <= most;
      const hint =
        capture.validated || isDirect3D(capture)
          ? ""
          : "run --validate adds Khronos validation's messages, and ";
      const ifEmpty = capture.messages.length
        ? "No message matches."
        : `No messages${capture.reservation}. ${hint}run --log adds one for every create, name and destroy.`;
      fill(
        list,
        ...found.slice(0, most).map((message) => describeMessage(capture, message)),
        !found.length && make("div", "empty", ifEmpty),
      );
    },
  };
}
