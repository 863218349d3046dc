// Prints what the trace engine of Chrome's DevTools makes of a trace: each thread's tree of events.
import { readFileSync } from "node:fs";

globalThis.DOMRect ??= class {};
const engine = await import("@paulirish/trace_engine");
const model = engine.TraceModel.Model.createWithAllHandlers();
await model.parse(JSON.parse(readFileSync(process.argv[2], "utf8")).traceEvents);
const parsed = model.parsedTrace();

const describe = (node) => ({
  name: node.entry.name,
  dur: node.entry.dur ?? null,
  children: node.children.map(describe),
});
const threads = {};
for (const { threads: ofProcess } of (parsed.data ?? parsed).Renderer.processes.values()) {
  for (const thread of ofProcess.values()) {
    threads[thread.name] = [...(thread.tree?.roots ?? [])].map(describe);
  }
}
console.log(JSON.stringify(threads));
