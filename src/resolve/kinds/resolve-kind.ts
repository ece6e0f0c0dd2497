// Works out what deps.bzl should say about the modules of a custom kind. They have no packages: a module is needed
// as a whole, by a file that imports from it or by another's `mod_file`.
import type { ModuleId } from "../../go/selection.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import type { KindSettings } from "../../manifest/settings/settings.js";
import type { Scope } from "../context.js";
import { stillNeeded } from "../load/errors.js";
import { looseEntries, reachableFrom } from "../load/graph.js";
import { entriesOf, type Request, type Resolution, selectionReason } from "../resolution.js";
import { chooseVersions } from "../versions/choose-versions.js";
import { KindSurvey, OWN_FILES, type Usage } from "./import-scanner.js";

export async function resolveKind(
  scope: Scope,
  kind: KindSettings,
  firstParty: FirstParty,
  request: Request,
): Promise<Resolution> {
  const { command, added = [], targets = [], removedModules: removed = new Set<string>() } = request;
  const survey = new KindSurvey(scope, kind, firstParty);
  const start = new Map([...scope.listed].map(([name, { version }]) => [name, version]));
  const pinned = [...scope.listed.values()].filter(
    ({ name, keep, directories }) => (keep || directories.length > 0) && !removed.has(name),
  );
  const seeds = [...pinned.map(({ name }) => name), ...added];
  if (kind.imports.length === 0 && command !== "remove") {
    // Without patterns, nothing can show that a module is unused.
    seeds.push(...start.keys());
  } else if (command !== "tidy") {
    const before = await survey.usage(start, true);
    seeds.push(...looseEntries(before.graph, [...seeds, ...before.used.keys()], removed));
    if (command === "remove") return removal(scope, before, seeds, removed);
  }

  const choice = await chooseVersions(scope, start, targets, async (selection, fixed) => {
    for (;;) {
      const usage = await survey.usage(selection.selected, false);
      const users = command === "tidy" ? [OWN_FILES, ...neededModules(usage, seeds)] : [];
      const imports = users.flatMap((name) => usage.unprovided.get(name) ?? []);
      const found = await survey.providersOf(imports, selection, fixed);
      if (found.length === 0) return usage;
      await selection.addRoots(found);
    }
  });
  const { selection, explored: usage, heldBack } = choice;
  function reasonFor(module: ModuleId): string {
    const file = usage.used.get(module.path)?.file;
    const otherwise = file ? `used by ${file}` : "imported by another module";
    return selectionReason(selection, choice.targets, module) ?? otherwise;
  }
  const entries = await kindEntries(scope, neededModules(usage, seeds), (path) => selection.selected.get(path));
  return { scope, entries, edits: new Map(), heldBack, reasonFor };
}

function neededModules({ graph, used }: Usage, seeds: readonly string[]): Set<string> {
  return reachableFrom([...seeds, ...used.keys()], (name) => graph.get(name));
}

function kindEntries(scope: Scope, paths: Iterable<string>, versionOf: (path: string) => string | undefined) {
  const modules = [...paths].map((path) => ({ path, version: versionOf(path) ?? "", packages: [] }));
  return entriesOf(scope, modules);
}

/** No version moves, so nothing is selected anew. */
async function removal(
  scope: Scope,
  usage: Usage,
  seeds: readonly string[],
  removed: ReadonlySet<string>,
): Promise<Resolution> {
  const needed = neededModules(usage, seeds);
  const staying = [...needed].filter((name) => !removed.has(name));
  for (const name of removed) {
    const user = usage.used.get(name)?.file ?? staying.find((other) => usage.graph.get(other)?.includes(name));
    if (user !== undefined) throw stillNeeded(name, `${user} needs it`);
  }
  const entries = await kindEntries(scope, staying, (path) => scope.listed.get(path)?.version);
  return { scope, entries, edits: new Map(), heldBack: [], reasonFor: () => "requested" };
}
