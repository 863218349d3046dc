// The data that the CLI hands the page (src/cli/page/), and its objects unpacked.

/**
 * @typedef {{place: string, function: ?string, file: ?string, wrapper?: boolean}} Place
 * @typedef {{id: number, pid: number, process: number, call: Place, owner: ?number, stack: Place[]}} Site
 *   the owner is an index into the stack
 * @typedef {{key: string, size: number, hex: string, text?: string, cut?: boolean}} Tag
 * @typedef {{usage?: string[], bindings?: {memory: ?number, offset: number, size: number}[], source?: number,
 *   shaders?: string[], references?: number, tags: Tag[], renames?: number, name_cut?: boolean, sparse?: boolean,
 *   earlier?: {name: string, frame: number}[]}} Details
 * @typedef {{id: number, parent: ?number, type: number, state: number, description: number, site: number,
 *   handle: string, name: ?string, inferred_name: ?string, size: ?number, created_ns: number,
 *   ended_ns: ?number, created_frame: number, destroyed_frame: ?number, kind: number,
 *   device_size: ?number, details: number}} Fields
 *   an object's columns; type, state, kind and description are indices into words,
 *   site into sites, details into details
 * @typedef {Fields[keyof Fields][]} Row an object's values, in the order of the columns
 * @typedef {{depth: number, tone: string, text: string, state: ?string, id: ?number}} OutlineLine
 * @typedef {{pid: number, program: string, command_line: string, api: string, incident: ?string,
 *   resumed: boolean, stuck: boolean, ended_badly: boolean, crash: OutlineLine[]}} Process
 * @typedef {{id: ?number, type: string, kind: ?string, count: number, bytes: number, parts: string,
 *   pattern: ?string, inferred: boolean, call: Place, callers: Place[], more_callers: boolean,
 *   stacks: number[], grows?: boolean, leaked?: boolean}} Group the last two link leaks and growth
 * @typedef {Group & {span_frames: number, span_ns: number, process: number, created_ns: number}} Trend
 *   its count and bytes are those of the span; created_ns is that of its object
 * @typedef {{type: string, result: string, bytes: number, count: number, frame: number, at_ns: number,
 *   heap: ?number, heap_bytes: ?number, budget: ?number, process: number, stack: number, rest: boolean,
 *   holders?: {name: string, bytes: number}[], summarized?: boolean}} Refusal
 * @typedef {{count: number, bytes: number, groups: Group[]}} Finding
 * @typedef {{id: ?number, type: ?string, handle: string, name: ?string, inferred_name: ?string}} Mention
 * @typedef {{id: ?string, severity: string, text: ?string, objects: Mention[], labels: string[], count: number,
 *   inserted_label: ?string, inserted_queue_label: ?string, result: ?string,
 *   first_frame: number, last_frame: number, first_ns: number, summarized?: boolean}} Message
 * @typedef {{count: number, errors: number, distinct: number, listed: number}} MessageCounts
 *   of the next `listed` messages, which have one id; errors that only repeat a leak are no `errors`
 * @typedef {MessageCounts & {messages: Message[]}} MessageGroup
 *
 * @typedef {{name: string, depth: number, bytes: number, count: number, placeholder: boolean}} MemoryName
 * @typedef {{id: number, bytes: number, bound: number,
 *   tenants: [id: number, offset: number, size: number, aliased: number, count: number][]}} Allocation
 * @typedef {[memory: number, last: number, offset: number, size: number, freed_ns: number]} Gap
 * @typedef {{index: number, word: string, adapter: number, peak: number, capacity: number,
 *   budget: number}} Heap
 * @typedef {{pid: number, process: number, moment: ?string, at_ns: number, count: number,
 *   names: MemoryName[], heap_bytes: number[], allocations: Allocation[], never_used: number, freed: number,
 *   unknown: number, why_unknown: ?string, gap_count: number, gaps: Gap[], bytes: number}} Layout
 * @typedef {{at_ns: number, bytes: number, bound: number, aliased: number, count: number,
 *   summarized?: boolean, changes: number[]}} Moment the changes are runs of holder, bytes and count
 * @typedef {{process: number, step_ns: number, trees: [name: string, parent: ?number, placeholder: number][][],
 *   holders: [byName: number, byKind: number, byCaller: number, kind: number][], held: number[],
 *   heaps: Heap[], moments: Moment[], layouts: Layout[]}} History `held` has pairs of an object's id and its holder
 *
 * @typedef {{kind: string, text: string, ns: number, id: ?number, site: number, thread: ?number,
 *   thread_name: ?string, submitted_frame: ?number}} Cause
 * @typedef {{count: number, list: Cause[]}} Causes
 * @typedef {{frame: number, thread: number, start_ns: number, duration_ns: number, usual_ns: number,
 *   slow: boolean, gpu_ns: ?number, own_ns: ?number, usual_own_ns: number,
 *   blocked_ns: Record<string, number>, chief: ?number, causes: Causes, meanwhile: Causes,
 *   region_count: number, regions: [path: number, ns: number, usual: number][], created: ?number,
 *   destroyed: ?number, made_count: number, made: Group[]}} Explanation
 * @typedef {[frame: number, start: number, duration: number, slow: number, gpu: ?number, longestOf?: number]} Bucket
 *   the longest of some frames, and how many of them were slow; only a new one says how many it stands for
 * @typedef {{process: number, count: number, first: number, last: number,
 *   slow_count: number, median_ns: number, p95_ns: number,
 *   p99_ns: number, worst_ns: number, bucket_size: number, buckets: Bucket[],
 *   explained: Explanation[]}} FrameTimes
 *
 * @typedef {[thread: number, kind: number, name: number, frame: number, begin: number, duration: number,
 *   count: number, site: number]} Call
 * @typedef {[track: number, depth: number, text: number, frame: number, begin: number, duration: ?number]} Span
 * @typedef {{total: number, self: ?number, median: number, p95: number, max: number}} Times
 * @typedef {{text: string, depth: number, kind: string, count: number, inserted: number, color: ?string,
 *   automatic: boolean, gpu_ns: ?Times, remark: string}} Label
 *
 * @typedef {{columns: (keyof Fields)[], rows: Row[], words: string[], details: Details[], sites: Site[],
 *   left_out: {view: string, text: string}[]}} Tables the data and each of the server's answers have their own
 *
 * @typedef {object} Parts
 * @property {number} [reading] the server counts how often it has read the capture
 * @property {boolean} [partial] it is only for the overview, and lacks objects, churn and the timeline's parts
 * @property {boolean} running
 * @property {string} reservation what must follow a claim that nothing was found
 * @property {boolean} gpu_time
 * @property {boolean} validated
 * @property {boolean} stacks
 * @property {number} created
 * @property {number} named_percent
 * @property {number} frame_count
 * @property {number} peak_bytes
 * @property {number} errors
 * @property {Process[]} processes
 * @property {Finding} leaked
 * @property {Finding} left_live
 * @property {{first_ns: number, step_ns: number, objects: number[], bytes: number[]}} series
 * @property {Message[]} messages
 * @property {MessageCounts[]} message_groups
 * @property {number} suppressed
 * @property {number} refused
 * @property {Refusal[]} refusals
 * @property {Trend[]} growth
 * @property {boolean} too_short_for_growth
 * @property {Trend[]} churn
 * @property {FrameTimes[]} frame_times
 * @property {Layout[]} memory each process's peak and end
 * @property {History[]} memory_history
 * @property {Call[]} calls
 * @property {{process: number, id: number, name: string}[]} threads
 * @property {number} calls_from_ns earlier ones were left out
 * @property {number} spans_from_ns
 * @property {Span[]} spans
 * @property {{id: number, process: number, queue: string, order: number, title: string}[]} tracks
 * @property {[text: string, color: string, automatic: boolean][]} span_texts
 * @property {[frame: number, begin: number, end: number][]} frames
 * @property {Label[]} labels
 * @property {string} clock
 * @property {number} untimed_regions
 * @property {string[]} problems
 * @property {string[]} notes
 *
 * @typedef {ReturnType<ReturnType<typeof rowUnpacker>>} GpuObject
 * @typedef {Parts & Tables} Data
 * @typedef {Data & {objects: GpuObject[], byId: Map<number, GpuObject>, messageGroups: MessageGroup[]}} Capture
 * @typedef {{element: HTMLElement, update: (capture: Capture, route: URLSearchParams) => void}} View
 */

/** Returns a function that makes an object of a row. @param {Tables} tables */
function rowUnpacker({ columns, words, sites, details }) {
  /** @template {keyof Fields} Name @param {Name} name */
  function column(name) {
    const index = columns.indexOf(name);
    if (index < 0) throw new Error(`The data has no column "${name}".`);
    return (/** @type {Row} */ row) => /** @type {Fields[Name]} */ (row[index]);
  }
  const id = column("id");
  const parent = column("parent");
  const type = column("type");
  const state = column("state");
  const description = column("description");
  const kind = column("kind");
  const site = column("site");
  const handle = column("handle");
  const givenName = column("name");
  const inferredName = column("inferred_name");
  const size = column("size");
  const deviceSize = column("device_size");
  const createdNs = column("created_ns");
  const endedNs = column("ended_ns");
  const createdFrame = column("created_frame");
  const destroyedFrame = column("destroyed_frame");
  const detailsIndex = column("details");
  return (/** @type {Row} */ row) => {
    const name = givenName(row) ?? inferredName(row);
    const own = details[detailsIndex(row)];
    return {
      id: id(row),
      parent: parent(row),
      type: words[type(row)],
      state: words[state(row)],
      description: words[description(row)],
      kind: words[kind(row)],
      site: sites[site(row)],
      handle: handle(row),
      name,
      inferred: givenName(row) === null,
      // A sparse resource's size is address space, which must not be summed as memory.
      size: own.sparse ? null : (deviceSize(row) ?? size(row)),
      createdNs: createdNs(row),
      endedNs: endedNs(row),
      createdFrame: createdFrame(row),
      destroyedFrame: destroyedFrame(row),
      details: own,
      lowerName: name?.toLowerCase() ?? "",
    };
  };
}

/** The overview needs no object, so they are unpacked when a view asks. @param {Data} data @returns {Capture} */
export function unpack({ rows, ...data }) {
  /** @type {GpuObject[] | undefined} */
  let objects;
  /** @type {Map<number, GpuObject> | undefined} */
  let byId;
  let end = 0;
  const messageGroups = data.message_groups.map((counts) => ({
    ...counts,
    messages: data.messages.slice(end, (end += counts.listed)),
  }));
  return {
    ...data,
    rows: [],
    messageGroups,
    get objects() {
      return (objects ??= rows.splice(0).map(rowUnpacker(this)));
    },
    get byId() {
      if (byId) return byId;
      byId = new Map();
      for (const object of this.objects) byId.set(object.id, object);
      return byId;
    },
  };
}

/** Lets links open the objects that an answer of the server mentions. @param {Capture} capture @param {Tables} answer */
export function adoptObjects(capture, answer) {
  for (const object of answer.rows.map(rowUnpacker(answer)))
    if (!capture.byId.has(object.id)) capture.byId.set(object.id, object);
}

/** @param {GpuObject} object @param {number} ns */
export const isAliveAt = (object, ns) =>
  object.createdNs <= ns && ns < (object.endedNs ?? Infinity);

/** @param {Site} site */
export const ownerOf = (site) => (site.owner === null ? null : site.stack[site.owner]);

/** @param {Capture} capture @param {number} index */
export function processTitle({ processes }, index) {
  return `${processes[index].program} (pid ${processes[index].pid})`;
}

/** @param {Capture} capture */
export function isDirect3D(capture) {
  return capture.processes.every((process) => process.api === "Direct3D");
}
