// Asks the proxy which module provides a package that no known module has.

import { isWithin, selfAndParents } from "../../base/slash-path.js";
import { checkModulePath, splitMajor } from "../../go/module-path.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { compareVersions, isCanonicalVersion } from "../../go/version.js";
import { hasCode } from "../attempt.js";
import type { ResolveContext } from "../context.js";
import { resolveQuery } from "./query.js";

/** For an import that no module in the graph has: a version above the selected one, of a module not in `fixed`. */
export function findLatest(
  context: ResolveContext,
  name: string,
  selected: ReadonlyMap<string, string>,
  fixed: ReadonlySet<string>,
): Promise<ModuleVersion | undefined> {
  const isProgress = ({ path, version }: ModuleVersion) =>
    !fixed.has(path) && compareVersions(version, selected.get(path) ?? "") > 0;
  const provides = async (module: ModuleVersion) =>
    isProgress(module) && (await context.published.read(module, name))?.isPackage === true;
  return findProvider(context, name, "latest", provides);
}

/**
 * The module with the longest path that `provides` accepts at the version that `query` names. Replaced and
 * preferred ones go first.
 */
export async function findProvider(
  context: ResolveContext,
  name: string,
  query: string,
  provides: (module: ModuleVersion) => Promise<boolean>,
  isPreferred: (path: string) => boolean = () => false,
): Promise<ModuleVersion | undefined> {
  let doubt: unknown;
  // Most prefixes are no module at all, which a cache or the go command cannot say cleanly.
  const lookUp = (path: string, guess: boolean) =>
    resolveQuery(context, path, query, guess).catch((error: unknown) => {
      if (!hasCode(error, ["offline", "tool"])) throw error;
      doubt ??= error;
      return undefined;
    });
  const paths = candidatePaths(context, name).sort((a, b) => Number(isPreferred(b)) - Number(isPreferred(a)));
  for (const path of paths) {
    const version = replacedVersion(context, path, query);
    if (version !== undefined && (await provides({ path, version }))) return { path, version };
  }
  // One after another, so that no proxy is asked for a shorter path than it takes.
  // Version control is slow to say no, so it comes after the proxies have denied every path.
  const lastResorts = paths.filter((path) => context.fetcher.fallsBackToDirect(path));
  for (const [index, path] of [...paths, ...lastResorts].entries()) {
    if (context.reader.replacementOf({ path, version: "" }) && replacedVersion(context, path, query)) continue;
    const version = await lookUp(path, index < paths.length);
    if (version !== undefined && (await provides({ path, version }))) return { path, version };
  }
  if (doubt !== undefined) throw doubt;
  return undefined;
}

/** Longest first. */
function candidatePaths({ fetcher, project, ownReplacements }: ResolveContext, name: string): string[] {
  const isPrivate = fetcher.isPrivate(name);
  const owners = project?.mainModules.filter(({ path }) => isWithin(name, path)) ?? [];
  return [...selfAndParents(name)].filter((path) => {
    if (owners.some((owner) => isWithin(owner.path, path))) return false;
    if (project?.replacements.has(path) || ownReplacements.has(path)) return true;
    // Even the start of a private name is not for a public proxy.
    return checkModulePath(path) === undefined && (!isPrivate || fetcher.isPrivate(path));
  });
}

/** A replaced module need not exist anywhere. It gets the version that its `replace` line names, or a placeholder. */
function replacedVersion({ project, reader }: ResolveContext, path: string, query: string): string | undefined {
  const lines = project?.replacements.get(path) ?? [];
  if (isCanonicalVersion(query)) return reader.replacementOf({ path, version: query }) && query;
  if (query !== "latest") return undefined;
  if (lines.length === 0) return undefined;
  const named = lines.flatMap(({ version }) => version ?? []).sort(compareVersions);
  return named.at(-1) ?? `${splitMajor(path).major ?? "v0"}.0.0-00010101000000-000000000000`;
}
