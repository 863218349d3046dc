// The data that the CLI hands the page (src/cli/page/), and its objects unpacked.

/**
 * @typedef {{place: string, function: ?string, file: ?string}} Place
 * @typedef {{pid: number, call: Place, stack: Place[]}} Site
 * @typedef {{key: string, size: number, hex: string, text?: string, cut?: boolean}} Tag
 * @typedef {{usage?: string[], bindings?: {memory: ?number, offset: number, size: number}[], source?: number,
 *   shaders?: string[], references?: number, tags: Tag[], renames?: number, name_cut?: boolean,
 *   earlier?: {name: string, frame: number}[]}} Details
 * @typedef {[id: number, parent: ?number, type: number, state: number, description: number, site: number,
 *   handle: string, name: ?string, inferred: number, size: ?number, createdNs: number, endedNs: ?number,
 *   createdFrame: number, destroyedFrame: ?number, details: number]} Row
 * @typedef {{depth: number, tone: string, text: string, state: ?string, id: ?number}} OutlineLine
 * @typedef {{pid: number, program: string, command_line: string, api: string, incident: ?string,
 *   ended_badly: boolean, crash: OutlineLine[]}} Process
 * @typedef {{id: number, type: string, count: number, bytes: number, pattern: ?string, inferred: boolean}} Group
 * @typedef {{count: number, bytes: number, groups: Group[]}} Finding
 * @typedef {{id: ?number, type: ?string, handle: string, name: ?string, inferred_name: ?string}} Mention
 * @typedef {{id: ?string, severity: string, text: ?string, objects: Mention[], labels: string[], count: number,
 *   inserted_label: ?string, inserted_queue_label: ?string, result: ?string,
 *   first_frame: number, last_frame: number, first_ns: number}} Message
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
 * @typedef {ReturnType<typeof unpackRow>} GpuObject
 * @typedef {Data & {objects: GpuObject[], byId: Map<number, GpuObject>}} Capture
 * @typedef {{element: HTMLElement, update: (capture: Capture, route: URLSearchParams) => void}} View
 */

/** @param {Data} data @param {Row} row */
function unpackRow({ words, sites, details }, row) {
  return {
    id: row[0],
    parent: row[1],
    type: words[row[2]],
    state: words[row[3]],
    description: words[row[4]],
    site: sites[row[5]],
    handle: row[6],
    name: row[7],
    inferred: row[8] === 1,
    size: row[9],
    createdNs: row[10],
    endedNs: row[11],
    createdFrame: row[12],
    destroyedFrame: row[13],
    details: details[row[14]],
    lowerName: row[7]?.toLowerCase() ?? "",
  };
}

/** @param {Data} data @returns {Capture} */
export function unpack(data) {
  const objects = data.rows.map((row) => unpackRow(data, row));
  /** @type {Map<number, GpuObject>} */
  const byId = new Map();
  for (const object of objects) byId.set(object.id, object);
  return { ...data, rows: [], objects, byId };
}

/** @param {Capture} capture */
export function isDirect3D(capture) {
  return capture.processes.every((process) => process.api === "Direct3D");
}
