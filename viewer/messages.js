import { isDirect3D } from "#viewer/capture";
import {
  button,
  chooser,
  codeOf,
  fill,
  leftOut,
  link,
  make,
  nameOf,
  objectLink,
} from "#viewer/dom";
import { count, counted, inert, moment } from "#viewer/format";
import { adjust, current, numberIn } from "#viewer/route";

/** @import {Capture, Mention, Message, MessageGroup, View} from "#viewer/capture" */

const PAGE = 200;
const FEW_GROUPS = 4;
const FIRST_OF_A_GROUP = 2;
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
    object.site.stack.length > 0 &&
      make("span", "faint site", "created at ", codeOf(object.site.call)),
  );
}

/** The inserted labels: the queue's, then the command buffer's. @param {Message} message */
function insertedLabels({ inserted_queue_label: onQueue, inserted_label: last }) {
  return [...new Set([onQueue, last])].flatMap((label) => label ?? []);
}

/** @param {Capture} capture @param {Message} message */
export function describeMessage(capture, message, longest = LONGEST_TEXT, hasId = true) {
  const { first_frame: first, last_frame: last } = message;
  const repeats = message.count > 1 ? `${count(message.count)} times, ` : "";
  const often = message.summarized
    ? `${count(message.count)} like this one, summarized, `
    : repeats;
  const frames = first === last ? `frame ${count(first)}` : `frames ${count(first)}–${count(last)}`;
  const time = `${message.count > 1 ? "first " : ""}at ${moment(message.first_ns)}`;
  const when = often + (capture.frame_count ? frames : time);
  const text = message.text ?? "";
  const lines = (text.length > longest ? `${text.slice(0, longest)}…` : text).split("\n");
  const inserted = insertedLabels(message).map((label) => inert(label));
  return make(
    "div",
    "message",
    make(
      "p",
      {},
      hasId && make("span", `badge ${message.severity}`, message.severity),
      hasId && make("b", "name", `${inert(message.id || "(no id)")}  `),
      make("span", "faint", when),
    ),
    make("p", "name", lines.map((line) => inert(line, Infinity)).join("\n")),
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
  const names = objects.flatMap((object) => [object.name, object.inferred_name]);
  return [id, text, ...labels, ...names].some((part) => part?.toLowerCase().includes(query));
}

/** Validation begins with the id and the objects, which are shown apart, and puts a handle before each name. @param {Message} message */
export function gistOf({ text }) {
  const said = (text ?? "").replace(/^Validation [^|]*(\|[^|]*)?MessageID = \w+ \| /, "");
  const named = said.slice(0, 600).replace(/0x[\da-f]+\[([^\]]+)\]/g, '"$1"');
  return inert(named.slice(0, 400).replace(/\s+/g, " "));
}

/** @param {Capture} capture @param {MessageGroup} group @param {Message[]} found those of it that match @param {boolean} isOpen */
function describeGroup(capture, group, found, isOpen) {
  const [first] = found;
  const key = `${first.severity} ${first.id || first.text}`;
  const times =
    found.length === group.listed
      ? group.count
      : found.reduce((sum, message) => sum + message.count, 0);
  const isWhole = current().get("whole") === key;
  const shown = isWhole ? found : found.slice(0, FIRST_OF_A_GROUP);
  return make(
    "details",
    { class: "message-group", "data-key": `${isOpen} ${key}`, ...(isOpen && { open: "" }) },
    make(
      "summary",
      {},
      make("span", `badge ${first.severity}`, first.severity),
      make("span", "number", count(times)),
      make("b", "name", inert(first.id || "(no id)")),
      make("span", "faint name", gistOf(first)),
    ),
    ...shown.map((message) => describeMessage(capture, message, LONGEST_TEXT, false)),
    shown.length < found.length &&
      make(
        "p",
        "message",
        link(
          { whole: key },
          `Show the other ${count(found.length - shown.length)}, which differ in their text, objects or labels`,
        ),
      ),
    group.listed < group.distinct &&
      make(
        "p",
        "message faint",
        `The page has the first ${count(group.listed)} of ${count(group.distinct)} that differ.`,
      ),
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
  const [total, list] = [make("span", "faint push"), make("div", "card flush")];
  const remark = make("span", "faint");
  const tools = make("div", "tools", search, severity.element, total);
  let most = PAGE;
  const more = button("Show more", () => adjust({ most: most + PAGE }));
  return {
    element: make("section", "view", tools, list, make("div", "tools", more, remark)),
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
      const found = capture.messageGroups
        .filter(({ messages }) => !wanted || messages[0].severity === wanted)
        .map((group) => ({
          group,
          messages: group.messages.filter((message) => matches(message, query.toLowerCase())),
        }))
        .filter(({ messages }) => messages.length);
      const times = capture.messageGroups.reduce((sum, group) => sum + group.count, 0);
      total.textContent = `${found.length < capture.messageGroups.length ? `${count(found.length)} of ` : ""}${counted(capture.messageGroups.length, "group")} by id, ${counted(times, "message")} ${leftOut(capture, "messages") ? "in these" : "in all"}`;
      remark.textContent = leftOut(capture, "messages");
      tools.hidden = !capture.messages.length;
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
        ...found
          .slice(0, most)
          .map(({ group, messages }) =>
            describeGroup(capture, group, messages, found.length <= (query ? FEW_GROUPS : 1)),
          ),
        !found.length && make("div", "empty", ifEmpty),
      );
    },
  };
}
