import type { Problem } from "./error.js";
import type { Host } from "./host.js";

/** A host for trial work. Its warnings go to `held` instead of the user. */
export function withoutWarnings(host: Host, held: Problem[] = []): Host {
  return { ...host, report: (event) => (event.type === "warning" ? held.push(event.problem) : host.report(event)) };
}
