// The packages that `go mod tidy` loads. It sees more than is vendored: published rather than patched source, under
// every tag, with the imports under [resolve] and the tests of dependencies.
//
// Where go.mod contradicts itself, the result depends on the order of the steps, so this keeps the go command's order.
// Each pass loads every package at the versions as they stand. Only then do requirements come and rise.

import { memoized } from "../../base/cached.js";
import { sortedBy, sortedUnique } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { checkImportPath } from "../../go/module-path.js";
import { type ModuleVersion, modulesIn } from "../../go/module-version.js";
import type { ImportUse } from "../../go/source/package-imports.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { LazyRoots } from "../gomod/lazy-roots.js";
import type { GoTask } from "../gomod/selection.js";
import { type LoadedPackages, prunedRoots } from "../gomod/tidy-roots.js";
import { reachableFrom } from "./graph.js";
import { type LoadRules, type PackageNode, providerAmong, withFallback } from "./package-loader.js";
import { isOwnPackage } from "./vendored-packages.js";

export interface TidyLoadOptions extends Omit<LoadRules, "read"> {
  /** Vendored packages that the go command needs. A patch may have added them, or their imports. */
  readonly vendored: readonly PackageNode[];
}

/** Leaves `roots` with every module that the packages need, and with the unused ones too. */
export async function loadForTidy(task: GoTask, roots: LazyRoots, options: TidyLoadOptions): Promise<LoadedPackages> {
  if (!roots.prunes) await roots.update([]);
  for (;;) {
    const { missing, failures, ...packages } = await loadOnce(task, roots, options);
    const providers = new Map([...packages.nodes.values()].map(({ module }) => [module.path, module]));
    const needed = roots.prunes
      ? modulesIn((await prunedRoots(roots.rules, task.context.published, packages, [])).rootModules)
      : [...providers.values()];
    const inUse = new Set(packages.built.map(({ module }) => module.path));
    const built = needed.filter(({ path }) => inUse.has(path));
    if (await roots.update(needed, built)) continue;
    const found = await mapSettled(missing, async (name) => options.find(name, (await roots.graph()).selected));
    const added = found.filter((module) => module !== undefined);
    if (added.length > 0 && (await roots.update(added))) continue;
    const [failure] = sortedBy(failures, ([name]) => name);
    if (failure) throw failure[1];
    return packages;
  }
}

async function loadOnce(task: GoTask, roots: LazyRoots, { vendored, fallbackVersion }: TidyLoadOptions) {
  const { context, firstParty, rootPackages } = task;
  const patched = new Map(vendored.map((node) => [node.name, node]));
  // Any module of the graph may extend the main module's path, and so have a package that is not in its folder.
  const anyModule = { rootModules: roots.versions, selected: { has: () => true } };
  const isForeign = memoized((path) => !checkImportPath(path) && !isOwnPackage(context, firstParty, anyModule, path));
  const followed = (uses: readonly ImportUse[]) =>
    uses.filter(({ path }) => isForeign(path)).map(({ path }) => ({ path, isRequired: false }));
  async function read(module: ModuleVersion, name: string) {
    const found = await context.published.read(module, name);
    if (found?.isPackage) {
      const { isCommand, tagged } = found;
      return { isCommand, tagged, imports: followed(found.imports), testImports: followed(found.testImports) };
    }
    return patched.get(name)?.module.path === module.path ? patched.get(name) : undefined;
  }
  async function provider(name: string): Promise<PackageNode | undefined> {
    const amongRoots = await providerAmong(roots.versions, name, read);
    if (amongRoots) return amongRoots;
    const { selected } = await roots.graph();
    return providerAmong(withFallback({ rootModules: roots.versions, selected }, fallbackVersion), name, read);
  }

  const nodes = new Map<string, PackageNode>();
  const missing: string[] = [];
  // A failure at a version that is then left behind does not matter.
  const failures = new Map<string, unknown>();
  const visited = new Set<string>();
  function visitAll(names: readonly string[]): Promise<unknown> {
    return Promise.all(names.filter((name) => !visited.has(name) && visited.add(name)).map(visit));
  }
  async function visit(name: string): Promise<void> {
    const node = await provider(name).catch((error: unknown) => void failures.set(name, error));
    if (node) nodes.set(name, node);
    else if (!failures.has(name) && !firstParty.isOwn(name)) missing.push(name);
    if (node) await visitAll(node.imports.map(({ path }) => path));
  }

  const uses = [...firstParty.uses, ...firstParty.outsideUses].filter(({ via }) => via === "import" || via === "tool");
  const isOutside = (path: string) =>
    resolvedLabel(context.workspace.settings, path) !== undefined || !firstParty.isOwn(path);
  const entries = [
    ...rootPackages.filter(({ isForGo }) => isForGo).map(({ name }) => name),
    ...patched.keys(),
    ...uses.map(({ path }) => path).filter(isOutside),
  ].filter(isForeign);
  await visitAll(entries);
  const built = [...reachableFrom(entries, (name) => nodes.get(name)?.imports.map(({ path }) => path))];
  // Before 1.16 the tests of tests count as well.
  let tested = 0;
  do {
    const untested = [...nodes.values()].slice(tested);
    tested = nodes.size;
    await visitAll(untested.flatMap((node) => node.testImports.map(({ path }) => path)));
  } while (tested < nodes.size && !roots.isAtLeastGo("1.16"));
  return { nodes, built: built.flatMap((name) => nodes.get(name) ?? []), missing: sortedUnique(missing), failures };
}
