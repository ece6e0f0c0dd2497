// Which modules a tidy go.mod requires, given the packages that were loaded.

import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { Selection, type SelectionRules } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import { reachableFrom } from "../load/graph.js";
import { type PackageNode, possibleProviders } from "../load/package-loader.js";
import type { PackageReader } from "../load/package-reader.js";

export interface LoadedPackages {
  readonly nodes: ReadonlyMap<string, PackageNode>;
  /** The packages that the main module and its own tests need. */
  readonly built: readonly PackageNode[];
}

/**
 * From Go 1.17 on, go.mod lists the module of each built package. It lists the modules of dependencies' tests only
 * where the graph would not give the same package, nearest first. The result's root modules are the requirements.
 */
export async function prunedRoots(
  rules: SelectionRules,
  published: PackageReader,
  { nodes, built }: LoadedPackages,
  spared: readonly ModuleVersion[],
): Promise<Selection> {
  const graph = await Selection.asWritten(rules, [...built.map(({ module }) => module), ...spared]);
  const seen = new Set(built);
  for (let level = built.flatMap((node) => node.testImports); level.length > 0; ) {
    const fresh = [...new Set(level.flatMap(({ path }) => nodes.get(path) ?? []))].filter((node) => !seen.has(node));
    for (const node of fresh) seen.add(node);
    await graph.include(fresh.map(({ module }) => module).filter((module) => isAbove(graph, module)));
    level = fresh.flatMap((node) => node.imports);
  }
  const ambiguous = await mapSettled(seen, async (node) => {
    if (graph.rootModules.has(node.module.path)) return [];
    const rivals = possibleProviders(node.name, graph.selected).filter(({ path }) => path !== node.module.path);
    const found = await mapSettled(rivals, (rival) => published.read(rival, node.name));
    return found.some((imports) => imports?.isPackage) ? [node.module] : [];
  });
  await graph.include(ambiguous.flat());
  return graph;
}

/** Before Go 1.17, go.mod lists the `explicit` modules, and the versions that no other requirement implies. */
export async function unprunedRoots(
  rules: SelectionRules,
  buildList: ReadonlyMap<string, string>,
  { nodes }: LoadedPackages,
  explicit: readonly ModuleVersion[],
): Promise<Selection> {
  const whole = await Selection.asWritten(rules, [...[...nodes.values()].map(({ module }) => module), ...explicit]);
  // A lower version of a parent module may still have a package that has since moved.
  const rivals = [...nodes.keys()].flatMap((name) => possibleProviders(name, buildList));
  await whole.include(rivals.filter((module) => whole.selected.has(module.path) && isAbove(whole, module)));

  const requiredBy = (id: string) => whole.loaded.get(id)?.requires.map(formatModule) ?? [];
  const selected = new Map([...whole.selected].map(([path, version]) => [formatModule({ path, version }), path]));
  const implied = reachableFrom(explicit.map(formatModule), requiredBy);
  const roots = [...explicit];
  const byPath = sortedBy(selected, ([, path]) => path).map(([id]) => id);
  // In a cycle any member implies the others, and this order picks the one that the go command picks.
  for (const id of postorder(byPath, requiredBy).reverse()) {
    const module = whole.loaded.get(id);
    if (module === undefined || !selected.has(id) || implied.has(id)) continue;
    roots.push({ path: module.path, version: module.version });
    for (const other of reachableFrom([id], (one) => (implied.has(one) ? [] : requiredBy(one)))) implied.add(other);
  }
  return Selection.asWritten(rules, roots);
}

function postorder(starts: readonly string[], next: (id: string) => readonly string[]): string[] {
  const entered = new Set<string>();
  const order: string[] = [];
  function visit(id: string): void {
    if (entered.has(id)) return;
    entered.add(id);
    next(id).forEach(visit);
    order.push(id);
  }
  starts.forEach(visit);
  return order;
}

function isAbove(graph: Selection, { path, version }: ModuleVersion): boolean {
  return compareVersions(version, graph.selected.get(path) ?? "") > 0;
}
