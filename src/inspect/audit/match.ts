// Whether an advisory concerns a vendored module, and which version ends that.

import { sortedUnique } from "../../base/order.js";
import { isWithin, joinPath, relativeTo } from "../../base/slash-path.js";
import type { Advisory, VersionEvent } from "../../fetch/vulndb/entries.js";
import { checkMajorVersion } from "../../go/module-path.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { compareVersions, isIncompatible } from "../../go/version.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";

/**
 * The vendored packages of `module` that `advisory` concerns when its code is `source`: empty when the advisory names
 * none, and undefined when it does not apply.
 */
export function affectedPackages(advisory: Advisory, module: ModuleSpec, source: ModuleVersion): string[] | undefined {
  const applying = advisory.affected.filter(
    ({ module: path, ranges }) =>
      path === source.path && (ranges.length === 0 || ranges.some((events) => isInRange(source.version, events))),
  );
  if (applying.some(({ packages }) => packages.length === 0)) return [];
  // A fork's packages are vendored under the paths of the module that it replaces.
  const vendored = applying
    .flatMap(({ packages }) => packages)
    .map((path) => (isWithin(path, source.path) ? joinPath(module.name, relativeTo(path, source.path)) : path))
    .filter((path) => isVendored(path, module));
  return vendored.length > 0 ? sortedUnique(vendored) : undefined;
}

/** A package with a `build_file` brings its subfolders along. */
function isVendored(path: string, module: ModuleSpec): boolean {
  return module.packages.some(({ name, buildFile }) =>
    buildFile === undefined ? path === name : isWithin(path, name),
  );
}

function isInRange(version: string, events: readonly VersionEvent[]): boolean {
  // Where one range ends at the version that starts the next, the start must come last.
  const order = { fixed: 0, introduced: 1, last_affected: 2 };
  const last = events
    .filter((event) => compareVersions(event.version, version) < (event.type === "last_affected" ? 0 : 1))
    .sort((a, b) => compareVersions(a.version, b.version) || order[a.type] - order[b.type])
    .at(-1);
  return events.length === 0 || last?.type === "introduced";
}

/** The versions above `source` that `advisory` names as fixes and that its module path can have, lowest first. */
export function laterFixes(advisory: Advisory, source: ModuleVersion): string[] {
  const named = advisory.affected
    .filter(({ module }) => module === source.path)
    .flatMap(({ ranges }) => ranges.flat())
    .filter(({ type, version }) => type === "fixed" && compareVersions(version, source.version) > 0)
    .flatMap(({ version }) => {
      const spellings = isIncompatible(version) ? [version] : [version, `${version}+incompatible`];
      return spellings.find((spelling) => checkMajorVersion(source.path, spelling) === undefined) ?? [];
    });
  return [...new Set(named)].sort(compareVersions);
}
