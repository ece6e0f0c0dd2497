import { onTestFinished } from "vitest";
import { startServer } from "./server.js";

/** An OSV entry. `events` are "+1.0.0" for introduced and "-1.2.0" for fixed; `packages` are import paths. */
export function advisory(id, module, { events = ["+0"], packages, ...fields } = {}) {
  const event = (text) => ({ [text.startsWith("+") ? "introduced" : "fixed"]: text.slice(1) });
  const affected = {
    package: { name: module, ecosystem: "Go" },
    ranges: [{ type: "SEMVER", events: events.map(event) }],
    ecosystem_specific: { imports: packages?.map((path) => ({ path })) },
  };
  return { id, modified: "2024-01-01T00:00:00Z", summary: `A fault in ${module}`, affected: [affected], ...fields };
}

/** `{ URL path: content }` of a vulnerability database that holds `entries`. */
export function vulnDbFiles(entries) {
  const index = entries.flatMap(({ id, modified, affected }) =>
    affected.map((part) => ({ path: part.package.name, vulns: [{ id, modified }] })),
  );
  return {
    "index/modules.json": JSON.stringify(index),
    ...Object.fromEntries(entries.map((entry) => [`ID/${entry.id}.json`, JSON.stringify(entry)])),
  };
}

/** Serves `entries` on loopback until the test ends. Tests may change `files`. */
export async function serveVulnDb(entries) {
  const server = await startServer((path) => server.files[path]);
  server.files = vulnDbFiles(entries);
  onTestFinished(() => server.close());
  return server;
}
