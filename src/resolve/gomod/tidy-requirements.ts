// go.mod and go.sum as `go mod tidy` leaves them.

import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import type { MainModule } from "../../manifest/go-project.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import { type ResolveContext, selectionRules } from "../context.js";
import { possibleProviders } from "../load/package-loader.js";
import { loadForTidy, type TidyPackages } from "../load/tidy-packages.js";
import type { Requirements } from "./edits.js";
import { newestGo } from "./go-line.js";
import type { GoChoice, GoTask } from "./selection.js";

export async function tidyRequirements(
  task: GoTask,
  main: MainModule,
  choice: GoChoice,
  vendored: readonly ModuleVersion[],
): Promise<Requirements> {
  const { context, firstParty, request } = task;
  const versions = new Map(vendored.map(({ path, version }) => [path, version]));
  const loader = await loadForTidy(task, main, choice, versions);
  const versionOf = (path: string) => loader.selection.selected.get(path) ?? "";
  const newest = newestGo(loader.selection.loaded.values())?.go;
  const goVersion = newest === undefined || isAtLeastGo(main.goMod.go, newest) ? main.goMod.go : newest;
  const prunes = isAtLeastGo(goVersion, "1.17");
  const rules = { ...selectionRules(context, choice.limits), isPruned: () => prunes };

  const imports = [...firstParty.uses, ...firstParty.outsideUses].filter(({ via }) => via === "import");
  const direct = new Set(imports.flatMap(({ path }) => loader.nodes.get(path)?.module.path ?? []));
  const spared = await sparedRequirements(task, main, loader, choice, versions);
  const certain = [
    ...(prunes ? loader.built.map(({ module }) => module.path) : direct),
    ...spared.map(({ path }) => path),
  ];
  const graph = await Selection.of(rules, new Map(certain.map((path) => [path, versionOf(path)])));
  if (prunes) await requireForTests(context, graph, loader);
  else await requireUnimplied(graph, loader);
  for (const { path, indirect } of spared) if (!indirect && !request.dropUnused) direct.add(path);

  const nodes = [...loader.nodes.values()];
  // Go checks each module that could hold a package, so it needs the hash of each.
  const zips = nodes.flatMap((node) =>
    possibleProviders(
      node.name,
      prunes && graph.rootModules.has(node.module.path) ? graph.rootModules : graph.selected,
    ),
  );
  const goMods: ModuleVersion[] = [
    ...graph.loaded.values(),
    ...(isAtLeastGo(goVersion, "1.21") ? nodes.map(({ module }) => module) : []),
  ];
  if (prunes && !isAtLeastGo(goVersion, "1.18rc1")) {
    // At 1.17, go.sum still serves Go 1.16, which loads the whole graph.
    const whole = await Selection.of({ ...rules, isPruned: () => false }, graph.rootModules);
    for (const { path, version } of whole.loaded.values()) goMods.push({ path, version });
    for (const node of nodes) zips.push(...possibleProviders(node.name, whole.selected));
  }
  return {
    requirements: new Map([
      [
        main,
        new Map([...graph.rootModules].map(([path, version]) => [path, { version, indirect: !direct.has(path) }])),
      ],
    ]),
    goMods,
    zips,
    spared: [...vendored, ...spared.map(({ path }) => ({ path, version: versionOf(path) }))],
    raised: vendored.flatMap((module) => raisedIn(graph, module) ?? raisedIn(loader.selection, module) ?? []),
  };
}

function raisedIn(selection: Selection, { path, version }: ModuleVersion) {
  const module = { path, version: selection.selected.get(path) ?? version };
  if (compareVersions(module.version, version) <= 0) return undefined;
  const requirer = selection.requirerOf(module);
  return { ...module, reason: requirer ? `required by ${formatModule(requirer)}` : "has a package that go.mod needs" };
}

/**
 * The requirements that stay even if Go has no need of them: those of vendored modules and, except in `tidy`, those
 * that no other module accounts for, such as one that the user is about to import.
 */
async function sparedRequirements(
  { context, request }: GoTask,
  main: MainModule,
  { selection, nodes }: TidyPackages,
  { targets }: GoChoice,
  vendored: ReadonlyMap<string, string>,
) {
  const present = main.goMod.requires.filter(({ path }) => selection.rootModules.has(path));
  if (request.dropUnused) return present.filter(({ path }) => vendored.has(path));
  const leftBehind = present.filter(({ path, version }) => selection.rootModules.get(path) !== version);
  const former = await mapSettled(leftBehind, (module) =>
    unlessFails(UNAVAILABLE, () => context.reader.requirementsOf(module)),
  );
  const required = request.keepIndirect
    ? []
    : [...former, ...selection.loaded.values()].flatMap((goMod) => goMod?.requires ?? []);
  const accounted = new Set([...required, ...[...nodes.values()].map(({ module }) => module)].map(({ path }) => path));
  return present.filter(({ path, indirect }) => {
    if (vendored.has(path)) return true;
    return !context.listed.has(path) && (targets.has(path) || !indirect || !accounted.has(path));
  });
}

/** Requires the modules of dependencies' tests where the graph would not give the same package, nearest first. */
async function requireForTests(
  context: ResolveContext,
  graph: Selection,
  { nodes, built }: TidyPackages,
): Promise<void> {
  const seen = new Set(built);
  for (let level = built.flatMap((node) => node.testImports); level.length > 0; ) {
    const fresh = [...new Set(level.flatMap(({ path }) => nodes.get(path) ?? []))].filter((node) => !seen.has(node));
    for (const node of fresh) seen.add(node);
    await graph.addRoots(fresh.map(({ module }) => module).filter((module) => isAbove(graph, module)));
    level = fresh.flatMap((node) => node.imports);
  }
  const ambiguous = await mapSettled(seen, async (node) => {
    if (graph.rootModules.has(node.module.path)) return [];
    const rivals = possibleProviders(node.name, graph.selected).filter(({ path }) => path !== node.module.path);
    const found = await mapSettled(rivals, (rival) => context.published.read(rival, node.name));
    return found.some((imports) => imports?.isPackage) ? [node.module] : [];
  });
  await graph.addRoots(ambiguous.flat());
}

/** Before 1.17, go.mod lists only the versions that no other requirement implies. */
async function requireUnimplied(graph: Selection, { selection, nodes }: TidyPackages): Promise<void> {
  const all = sortedBy(nodes.values(), ({ name }) => name);
  const providers = all.map(({ module }) => module);
  const unrequired = providers.filter((module) => selection.requirerOf(module) === undefined);
  for (const module of [...unrequired, ...providers]) if (isAbove(graph, module)) await graph.addRoots([module]);
  // A lower version of a parent module may still have a package that has since moved.
  for (const module of all.flatMap((node) => possibleProviders(node.name, selection.selected))) {
    if (graph.selected.has(module.path) && isAbove(graph, module)) await graph.addRoots([module]);
  }
}

function isAbove(graph: Selection, { path, version }: ModuleVersion): boolean {
  return compareVersions(version, graph.selected.get(path) ?? "") > 0;
}
