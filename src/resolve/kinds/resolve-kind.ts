// Works out what deps.bzl should say about the modules of a custom kind. They have no packages: a module is needed
// as a whole, by a file that imports from it or by another's `mod_file`.
import type { ModuleVersion } from "../../go/module-version.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import type { KindSettings } from "../../manifest/settings/settings.js";
import type { ResolveContext } from "../context.js";
import { stillNeeded } from "../load/errors.js";
import { looseEntries, reachableFrom } from "../load/graph.js";
import { entriesOf, type Resolution, type ResolveRequest, selectionReason } from "../resolution.js";
import { chooseVersions } from "../versions/choose-versions.js";
import { KindImportScanner, OWN_FILES, type Usage } from "./import-scanner.js";

export async function resolveKind(
  context: ResolveContext,
  kind: KindSettings,
  firstParty: FirstParty,
  request: ResolveRequest,
): Promise<Resolution> {
  const { keepVersions, dropUnused, added = [], targets = [], removedModules: removed = new Set<string>() } = request;
  const scanner = new KindImportScanner(context, kind, firstParty);
  const start = new Map([...context.listed].map(([name, { version }]) => [name, version]));
  const pinned = [...context.listed.values()].filter(
    ({ name, keep, directories }) => (keep || directories.length > 0) && !removed.has(name),
  );
  const rootModules = [...pinned.map(({ name }) => name), ...added];
  if (kind.imports.length === 0 && !keepVersions) {
    // Without patterns, nothing can show that a module is unused.
    rootModules.push(...start.keys());
  } else if (!dropUnused) {
    const before = await scanner.usage(start, true);
    rootModules.push(...looseEntries(before.graph, [...rootModules, ...before.used.keys()], removed));
    if (keepVersions) return removal(context, before, rootModules, removed);
  }

  const choice = await chooseVersions(context, start, targets, async (selection, { fixed }) => {
    for (;;) {
      const usage = await scanner.usage(selection.selected, false);
      const users = dropUnused ? [OWN_FILES, ...neededModules(usage, rootModules)] : [];
      const imports = users.flatMap((name) => usage.unprovided.get(name) ?? []);
      const found = await scanner.providersOf(imports, selection, fixed);
      if (found.length === 0) return usage;
      await selection.addRoots(found);
    }
  });
  const { selection, loaded: usage, heldBack } = choice;
  function reasonFor(module: ModuleVersion): string {
    const file = usage.used.get(module.path)?.file;
    const otherwise = file ? `used by ${file}` : "imported by another module";
    return selectionReason(selection, choice.targets, module) ?? otherwise;
  }
  const entries = await kindEntries(context, neededModules(usage, rootModules), (path) => selection.selected.get(path));
  return { context, entries, edits: new Map(), heldBack, reasonFor };
}

function neededModules({ graph, used }: Usage, rootModules: readonly string[]): Set<string> {
  return reachableFrom([...rootModules, ...used.keys()], (name) => graph.get(name));
}

function kindEntries(
  context: ResolveContext,
  paths: Iterable<string>,
  versionOf: (path: string) => string | undefined,
) {
  const modules = [...paths].map((path) => ({ path, version: versionOf(path) ?? "", packages: [] }));
  return entriesOf(context, modules);
}

/** No version moves, so nothing is selected anew. */
async function removal(
  context: ResolveContext,
  usage: Usage,
  rootModules: readonly string[],
  removed: ReadonlySet<string>,
): Promise<Resolution> {
  const needed = neededModules(usage, rootModules);
  const staying = [...needed].filter((name) => !removed.has(name));
  for (const name of removed) {
    const user = usage.used.get(name)?.file ?? staying.find((other) => usage.graph.get(other)?.includes(name));
    if (user !== undefined) throw stillNeeded(name, `${user} needs it`);
  }
  const entries = await kindEntries(context, staying, (path) => context.listed.get(path)?.version);
  return { context, entries, edits: new Map(), heldBack: [], reasonFor: () => "requested" };
}
