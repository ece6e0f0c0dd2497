// The two documents of the Go vulnerability database that we read: the index of modules, and an OSV entry.
import { cached } from "../../base/cached.js";
import { canonicalVersion } from "../../go/version.js";

/** By module path: the id of each of its advisories, and when that last changed. */
export type AdvisoryIndex = ReadonlyMap<string, ReadonlyMap<string, string>>;

export interface Advisory {
  readonly id: string;
  readonly aliases: readonly string[];
  readonly summary: string;
  readonly url: string | undefined;
  readonly withdrawn: Date | undefined;
  readonly affected: readonly Affected[];
}

export interface Affected {
  readonly module: string;
  /** Each range's events, in no order. Empty when every version is affected. */
  readonly ranges: readonly (readonly VersionEvent[])[];
  /** Import paths. Empty when every package is affected. */
  readonly packages: readonly string[];
}

export interface VersionEvent {
  readonly type: (typeof EVENT_TYPES)[number];
  /** With its "v". The empty string precedes every version. */
  readonly version: string;
}

const EVENT_TYPES = ["introduced", "fixed", "last_affected"] as const;

/** An id becomes part of a URL and of a file name. */
const ID = /^[A-Za-z0-9][\w.-]{0,99}$/;

/** Both parsers throw a SyntaxError that says what is wrong: a part that is passed over could hide an advisory. */
export function parseAdvisoryIndex(json: string): AdvisoryIndex {
  const index = new Map<string, Map<string, string>>();
  for (const item of list(JSON.parse(json), "the index")) {
    const module = object(item, "a module");
    const path = text(module.path, "path");
    const advisories = cached(index, path, () => new Map<string, string>());
    for (const entry of list(module.vulns ?? [], "vulns")) {
      const { id, modified } = object(entry, "an entry of vulns");
      if (!ID.test(text(id, "id"))) throw new SyntaxError("an id is not valid");
      advisories.set(text(id, "id"), text(modified ?? "", "modified"));
    }
  }
  return index;
}

export function parseAdvisory(json: string, id: string): Advisory {
  const entry = object(JSON.parse(json), "the entry");
  if (entry.id !== id) throw new SyntaxError(`its id is not ${id}`);
  const withdrawn = entry.withdrawn === undefined ? undefined : new Date(text(entry.withdrawn, "withdrawn"));
  if (Number.isNaN(withdrawn?.getTime())) throw new SyntaxError("withdrawn is not a time");
  const { url } = object(entry.database_specific ?? {}, "database_specific");
  const summary = text(entry.summary || entry.details || "", "summary");
  return {
    id,
    aliases: list(entry.aliases ?? [], "aliases").map((alias) => text(alias, "an alias")),
    summary: (summary.trim().split(/\n\s*\n/)[0] ?? "").replace(/\s+/g, " "),
    url: typeof url === "string" ? url : undefined,
    withdrawn,
    affected: list(entry.affected ?? (withdrawn && []), "affected").map(parseAffected),
  };
}

function parseAffected(value: unknown): Affected {
  const affected = object(value, "an entry of affected");
  const { imports } = object(affected.ecosystem_specific ?? {}, "ecosystem_specific");
  return {
    module: text(object(affected.package, "package").name, "package.name"),
    ranges: list(affected.ranges ?? [], "ranges")
      .map((range) => object(range, "a range"))
      .filter((range) => range.type === "SEMVER")
      .map((range) => list(range.events ?? [], "events").flatMap(parseEvent)),
    packages: list(imports ?? [], "imports").map((entry) => text(object(entry, "an import").path, "an import's path")),
  };
}

function parseEvent(value: unknown): VersionEvent[] {
  const event = object(value, "an event");
  return EVENT_TYPES.filter((type) => event[type] !== undefined).map((type) => {
    const written = text(event[type], type);
    const version = written === "0" ? "" : canonicalVersion(`v${written.replace(/^v/, "")}`);
    if (version === undefined) throw new SyntaxError(`${type} is not a version`);
    return { type, version };
  });
}

function object(value: unknown, name: string): Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null || Array.isArray(value)) {
    throw new SyntaxError(`${name} is not an object`);
  }
  return value as Record<string, unknown>;
}

function list(value: unknown, name: string): readonly unknown[] {
  if (!Array.isArray(value)) throw new SyntaxError(`${name} is not a list`);
  return value;
}

function text(value: unknown, name: string): string {
  if (typeof value !== "string") throw new SyntaxError(`${name} is not a string`);
  return value;
}
