// go.mod and go.sum as `go mod tidy` leaves them.

import { VendepsError } from "../../base/error.js";
import { mapSettled } from "../../base/parallel.js";
import { formatModule, type ModuleVersion, modulesIn } from "../../go/module-version.js";
import { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import type { MainModule } from "../../manifest/go-project.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import { selectionRules } from "../context.js";
import { possibleProviders } from "../load/package-loader.js";
import { loadForTidy } from "../load/tidy-packages.js";
import { findLatest } from "../versions/find-provider.js";
import type { Requirements } from "./edits.js";
import { LazyRoots } from "./lazy-roots.js";
import type { GoChoice, GoTask } from "./selection.js";
import { type LoadedPackages, prunedRoots, unprunedRoots } from "./tidy-roots.js";

export async function tidyRequirements(
  task: GoTask,
  main: MainModule,
  choice: GoChoice,
  vendored: readonly ModuleVersion[],
): Promise<Requirements> {
  const { context, request, rootPackages } = task;
  const versions = new Map(vendored.map(({ path, version }) => [path, version]));
  const rules = selectionRules(context, choice.limits);
  const roots = new LazyRoots(rules, rootsForGo(main, choice, versions), main.goMod.go, choice.tidied?.newestGo);
  const fixed = new Set([...choice.limits.keys(), ...choice.targets.keys()]);
  const packages = await loadForTidy(task, roots, {
    vendored: choice.loaded.neededBy(rootPackages.filter(({ isForGo }) => isForGo).map(({ name }) => name)),
    fallbackVersion: (path) => versions.get(path),
    find: (name, selected) => findLatest(context, name, selected, fixed),
  });
  const spared = await sparedRequirements(task, main, roots, packages, choice, versions);
  const graph = await tidyGraph(task, roots, packages, spared);
  const [conflict] = graph.conflicts;
  if (conflict)
    throw new VendepsError("resolve", `${formatModule(conflict.requirer)} requires ${formatModule(conflict.required)}`);
  const direct = directModules(task, packages);
  for (const { path, indirect } of spared) if (!indirect && !request.dropUnused) direct.add(path);
  const lines = modulesIn(graph.rootModules).map(({ path, version }) => {
    return [path, { version, indirect: !direct.has(path) }] as const;
  });
  return {
    requirements: new Map([[main, new Map(lines)]]),
    ...(await neededSums(roots, graph, packages)),
    newestGo: roots.newestGo,
    isTidy: request.dropUnused,
    spared: [...vendored, ...spared],
    raised: vendored.flatMap((module) => raisedIn(graph, module) ?? []),
  };
}

/** The graph of a tidy go.mod that also requires `spared`. */
export function tidyGraph(task: GoTask, roots: LazyRoots, packages: LoadedPackages, spared: readonly ModuleVersion[]) {
  if (roots.prunes) return prunedRoots(roots.rules, task.context.published, packages, spared);
  const direct = directModules(task, packages);
  const explicit = modulesIn(roots.versions).filter(({ path }) => direct.has(path));
  return unprunedRoots(roots.rules, roots.versions, packages, [...explicit, ...spared]);
}

function directModules({ firstParty }: GoTask, { nodes }: LoadedPackages): Set<string> {
  const imports = [...firstParty.uses, ...firstParty.outsideUses].filter(({ via }) => via === "import");
  return new Set(imports.flatMap(({ path }) => nodes.get(path)?.module.path ?? []));
}

/** The chosen root modules, without those that only Bazel needs. */
function rootsForGo(main: MainModule, choice: GoChoice, vendored: ReadonlyMap<string, string>): Map<string, string> {
  const forGo = new Set([
    ...main.goMod.requires.map(({ path }) => path),
    ...(choice.tidied?.paths ?? choice.implied?.keys() ?? []),
    ...[...choice.targets.keys()].filter((path) => !vendored.has(path)),
  ]);
  return new Map([...choice.selection.rootModules].filter(([path]) => forGo.has(path)));
}

async function neededSums(roots: LazyRoots, graph: Selection, packages: LoadedPackages) {
  const nodes = [...packages.nodes.values()];
  // Go checks each module that could hold a package, so it needs the hash of each.
  const zips = nodes.flatMap(({ name, module }) =>
    possibleProviders(name, roots.prunes && graph.rootModules.has(module.path) ? graph.rootModules : graph.selected),
  );
  const goMods: ModuleVersion[] = [
    ...graph.loaded.values(),
    ...(roots.isAtLeastGo("1.21") ? nodes.map(({ module }) => module) : []),
  ];
  if (roots.prunes && !roots.isAtLeastGo("1.18rc1")) {
    // At 1.17, go.sum still serves Go 1.16, which loads the whole graph.
    const whole = await Selection.asWritten({ ...roots.rules, isPruned: () => false }, modulesIn(graph.rootModules));
    for (const module of whole.loaded.values()) goMods.push(module);
    for (const node of nodes) zips.push(...possibleProviders(node.name, whole.selected));
  }
  return { goMods, zips };
}

export function raisedIn(selection: Selection, { path, version }: ModuleVersion) {
  const module = { path, version: selection.rootModules.get(path) ?? selection.selected.get(path) ?? version };
  if (compareVersions(module.version, version) <= 0) return undefined;
  const requirer = selection.requirerOf(module);
  return { ...module, reason: requirer ? `required by ${formatModule(requirer)}` : "has a package that go.mod needs" };
}

/**
 * The requirements that stay even if Go has no need of them: those of vendored modules and, except in `tidy`, those
 * that no other module accounts for, such as one that the user is about to import.
 */
async function sparedRequirements(
  { context, request, rootPackages, keptModules }: GoTask,
  main: MainModule,
  roots: LazyRoots,
  { nodes }: LoadedPackages,
  { targets, loaded }: GoChoice,
  vendored: ReadonlyMap<string, string>,
) {
  const providers = new Set([...nodes.values()].map(({ module }) => module.path));
  const present = main.goMod.requires.flatMap((line) => {
    const version = roots.versions.get(line.path);
    // Before 1.17 the line of an indirect provider goes once another module implies it.
    const mayBeImplied = !roots.prunes && providers.has(line.path) && (line.indirect || request.dropUnused);
    return version === undefined || mayBeImplied ? [] : { ...line, version, written: line.version };
  });
  if (request.dropUnused) {
    const used = new Set(loaded.neededBy(rootPackages.map(({ name }) => name)).map(({ module }) => module.path));
    return present.filter(({ path }) => used.has(path) || keptModules.has(path));
  }
  const leftBehind = present.filter(({ version, written }) => version !== written);
  const former = await mapSettled(leftBehind, ({ path, written: version }) =>
    unlessFails([...UNAVAILABLE, "resolve", "go-mod"], () => context.reader.requirementsOf({ path, version })),
  );
  const goMods = request.keepIndirect ? [] : [...former, ...(await roots.graph()).loaded.values()];
  const accounted = new Set([
    ...providers,
    ...goMods.flatMap((goMod) => goMod?.requires.map(({ path }) => path) ?? []),
  ]);
  const kept = present.filter(({ path, indirect }) => {
    if (vendored.has(path)) return true;
    return !context.listed.has(path) && (targets.has(path) || !indirect || !accounted.has(path));
  });
  // A version that the user has named holds until the next tidy, even if no package comes from it.
  const named = [...targets.values()].filter(
    ({ path, isExact }) => isExact && !vendored.has(path) && !kept.some((line) => line.path === path),
  );
  return [...kept, ...named.map(({ path, version }) => ({ path, version, indirect: true }))];
}
