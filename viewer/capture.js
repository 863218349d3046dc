// The data that the CLI hands the page (src/cli/page/), and its objects unpacked.

/**
 * @typedef {{place: string, function: ?string, file: ?string}} Place
 * @typedef {{pid: number, call: Place, stack: Place[]}} Site
 * @typedef {{key: string, size: number, hex: string, text?: string, cut?: boolean}} Tag
 * @typedef {{usage?: string[], bindings?: {memory: ?number, offset: number, size: number}[], source?: number,
 *   shaders?: string[], references?: number, tags: Tag[], renames?: number, name_cut?: boolean, sparse?: boolean,
 *   earlier?: {name: string, frame: number}[]}} Details
 * @typedef {{id: number, parent: ?number, type: number, state: number, description: number, site: number,
 *   handle: string, name: ?string, inferred_name: ?string, size: ?number, created_ns: number,
 *   ended_ns: ?number, created_frame: number, destroyed_frame: ?number, details: number}} Fields
 *   an object's columns; type, state and description are indices into words, site into sites, details into details
 * @typedef {Fields[keyof Fields][]} Row an object's values, in the order of the columns
 * @typedef {{depth: number, tone: string, text: string, state: ?string, id: ?number}} OutlineLine
 * @typedef {{pid: number, program: string, command_line: string, api: string, incident: ?string,
 *   ended_badly: boolean, crash: OutlineLine[]}} Process
 * @typedef {{id: number, type: string, count: number, bytes: number, parts: string, pattern: ?string,
 *   inferred: boolean}} Group
 * @typedef {{count: number, bytes: number, groups: Group[]}} Finding
 * @typedef {{id: ?number, type: ?string, handle: string, name: ?string, inferred_name: ?string}} Mention
 * @typedef {{id: ?string, severity: string, text: ?string, objects: Mention[], labels: string[], count: number,
 *   inserted_label: ?string, inserted_queue_label: ?string, result: ?string,
 *   first_frame: number, last_frame: number, first_ns: number, summarized?: boolean}} Message
 * @typedef {{name: string, depth: number, bytes: number, count: number, placeholder: boolean}} MemoryName
 * @typedef {{id: number, bytes: number, bound: number,
 *   tenants: [id: number, offset: number, size: number, aliased: number][]}} Allocation
 * @typedef {{pid: number, moment: string, at_ns: number, bytes: number, bound: number, aliased: number,
 *   count: number, names: MemoryName[], allocations: Allocation[]}} Memory
 * @typedef {[track: number, depth: number, text: number, frame: number, begin: number, duration: ?number]} Span
 * @typedef {{total: number, self: ?number, median: number, p95: number, max: number}} Times
 * @typedef {{text: string, depth: number, kind: string, count: number, inserted: number, color: ?string,
 *   gpu_ns: ?Times, remark: string}} Label
 *
 * @typedef {object} Data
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
 * @property {(keyof Fields)[]} columns
 * @property {Row[]} rows
 * @property {string[]} words
 * @property {Details[]} details
 * @property {Site[]} sites
 * @property {Memory[]} memory
 * @property {Span[]} spans
 * @property {{id: number, queue: string, order: number, title: string}[]} tracks
 * @property {[text: string, color: string][]} span_texts
 * @property {[frame: number, begin: number, end: number][]} frames
 * @property {Label[]} labels
 * @property {string} clock
 * @property {number} untimed_regions
 * @property {string[]} problems
 * @property {string[]} notes
 *
 * @typedef {ReturnType<ReturnType<typeof rowUnpacker>>} GpuObject
 * @typedef {Data & {objects: GpuObject[], byId: Map<number, GpuObject>}} Capture
 * @typedef {{element: HTMLElement, update: (capture: Capture, route: URLSearchParams) => void}} View
 */

/** Returns a function that makes an object of a row. @param {Data} data */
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
  const site = column("site");
  const handle = column("handle");
  const givenName = column("name");
  const inferredName = column("inferred_name");
  const size = column("size");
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
      site: sites[site(row)],
      handle: handle(row),
      name,
      inferred: givenName(row) === null,
      // A sparse resource's size is address space, which must not be summed as memory.
      size: own.sparse ? null : size(row),
      createdNs: createdNs(row),
      endedNs: endedNs(row),
      createdFrame: createdFrame(row),
      destroyedFrame: destroyedFrame(row),
      details: own,
      lowerName: name?.toLowerCase() ?? "",
    };
  };
}

/** @param {Data} data @returns {Capture} */
export function unpack(data) {
  const objects = data.rows.map(rowUnpacker(data));
  /** @type {Map<number, GpuObject>} */
  const byId = new Map();
  for (const object of objects) byId.set(object.id, object);
  return { ...data, rows: [], objects, byId };
}

/** @param {Capture} capture */
export function isDirect3D(capture) {
  return capture.processes.every((process) => process.api === "Direct3D");
}
