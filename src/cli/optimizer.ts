/** About when a sync has loaded its code. Under changed flags V8 refuses code caches, ours and Node's own. */
const LOADING_MS = 60;

/**
 * Makes V8 optimize only the hottest functions. A sync runs a great deal of code a little, and compiling all of it
 * takes a third of the CPU time from the threads that do the work. Only Node 20's V8 has this flag.
 */
export function calmOptimizer(): void {
  if (!process.versions.v8.startsWith("11.")) return;
  setTimeout(
    async () => (await import("node:v8")).setFlagsFromString("--interrupt-budget=1500000"),
    LOADING_MS,
  ).unref();
}
