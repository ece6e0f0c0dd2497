// Follows imports from module to module, as cmd/go's loader does.
//
// A package is first sought among the root modules. When those have no more to give, it is sought in the rest of the
// module graph, and only then at the proxy. A module that is found so becomes a root module. It may raise modules whose
// packages were read already, so the loader then starts again. It ends with a pass that adds no root module.

import { VendepsError } from "../../base/error.js";
import { sortedBy, sortedUnique } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { parentOf } from "../../base/slash-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { Selection } from "../../go/selection.js";
import type { TaggedFile } from "../../go/source/package-imports.js";
import { mayBeNewerStandard } from "../../go/standard-library.js";
import { compareVersions } from "../../go/version.js";
import { reachableFrom } from "./graph.js";

export interface Import {
  readonly path: string;
  /** Whether the importer cannot be built on any platform without it. */
  readonly isRequired: boolean;
}

export interface PackageInfo {
  readonly isCommand: boolean;
  readonly imports: readonly Import[];
  readonly testImports: readonly Import[];
  /** What it imports of the workspace's own code. The loader does not follow these. */
  readonly ownImports?: readonly string[];
  readonly tagged?: readonly TaggedFile[];
}

export interface PackageNode extends PackageInfo {
  readonly name: string;
  readonly module: ModuleVersion;
}

export interface LoadRules {
  /** Undefined when the module does not provide the package. */
  read(module: ModuleVersion, name: string): Promise<PackageInfo | undefined>;
  /** A version for a module that is not a root, to be used if it is higher than `selected`. */
  fallbackVersion(path: string, selected: string | undefined): string | undefined;
  /** The last resort, for a package that no module in the graph has. It gives a version above the selected one. */
  find(name: string, selected: ReadonlyMap<string, string>): Promise<ModuleVersion | undefined>;
}

/** A package, and the module that must become a root to provide it. */
interface Find {
  readonly name: string;
  readonly module: ModuleVersion;
}

export class PackageLoader {
  readonly nodes = new Map<string, PackageNode>();
  /** What no module provides. */
  readonly missing = new Set<string>();
  private readonly visited = new Set<string>();
  private readonly failures = new Map<string, unknown>();
  /** What no root provides, and has not been looked for elsewhere yet. */
  private readonly pending: string[] = [];
  private hasNewRoots = false;
  /** A module has moved, so what was read from it is void. */
  private isStale = false;

  private constructor(
    private readonly selection: Selection,
    private readonly rules: LoadRules,
  ) {}

  /** Repeats `route` until it adds no module, since a new one can raise, or compete with, those already read. */
  static async run(selection: Selection, rules: LoadRules, route: (loader: PackageLoader) => Promise<void>) {
    for (;;) {
      const loader = new PackageLoader(selection, rules);
      await route(loader);
      if (!loader.hasNewRoots) return loader;
    }
  }

  /** Failures wait for this call, because one at a version that is then left behind does not matter. */
  throwFailure(): void {
    const [first] = sortedBy(this.failures, ([name]) => name);
    if (first) throw first[1];
  }

  /** Those packages and all that they import, apart from what only tests do. */
  neededBy(names: Iterable<string>): PackageNode[] {
    const reached = reachableFrom(names, (name) => this.nodes.get(name)?.imports.map(({ path }) => path));
    return [...reached].flatMap((name) => this.nodes.get(name) ?? []);
  }

  /** Visits the packages and all that they import. Their modules become roots. */
  async follow(names: Iterable<string>): Promise<void> {
    if (this.isStale) return;
    await this.visitAll(names);
    const unknown = new Set<string>();
    while (this.pending.length > 0 || unknown.size > 0) {
      const finds = await this.nextFinds(unknown);
      if (finds.length === 0) continue;
      this.hasNewRoots = true;
      this.isStale = await this.selection.addRoots(highest(finds.map(({ module }) => module)));
      if (this.isStale) return;
      for (const { name } of finds) this.visited.delete(name);
      await this.visitAll(finds.map(({ name }) => name));
    }
  }

  /** Loads test imports. After the first round, it follows only those that `goesOn` accepts. */
  async followTests(goesOn: (name: string) => boolean): Promise<void> {
    for (let tested = 0; tested < this.nodes.size; ) {
      const names = [...this.nodes.values()].slice(tested).flatMap((node) => node.testImports.map(({ path }) => path));
      const wanted = tested === 0 ? names : names.filter(goesOn);
      tested = this.nodes.size;
      await this.follow(wanted);
    }
  }

  /**
   * Looks for the packages that no root has. The proxy is asked only when the graph has no more to give, since a
   * module that is yet to become a root may require the right version.
   */
  private async nextFinds(unknown: Set<string>): Promise<Find[]> {
    const search = async (names: Iterable<string>, find: (name: string) => Promise<Find | undefined>) => {
      const found = await mapSettled(sortedUnique(names), (name) => this.guarded(name, () => find(name)));
      return found.filter((one) => one !== undefined);
    };
    const takeUnknown = () => {
      const names = [...unknown];
      unknown.clear();
      return names;
    };
    const inGraph = (name: string) => this.findInGraph(name, unknown);
    if (this.pending.length > 0) return search(this.pending.splice(0), inGraph);
    const finds = await search(takeUnknown(), inGraph);
    return finds.length > 0 ? finds : search(takeUnknown(), (name) => this.lookUp(name));
  }

  private async visitAll(names: Iterable<string>): Promise<void> {
    const fresh = [...new Set(names)].filter((name) => !this.visited.has(name));
    for (const name of fresh) this.visited.add(name);
    await Promise.all(fresh.map((name) => this.guarded(name, () => this.visit(name))));
  }

  private async visit(name: string): Promise<void> {
    const node = await providerAmong(this.selection.rootModules, name, this.rules.read);
    if (node) await this.enter(node);
    else this.pending.push(name);
  }

  private enter(node: PackageNode): Promise<void> {
    this.nodes.set(node.name, node);
    return this.visitAll(node.imports.map(({ path }) => path));
  }

  /** Gives the module if it is to become a root. */
  private async findInGraph(name: string, unknown: Set<string>) {
    const node = await providerAmong(withFallback(this.selection, this.rules.fallbackVersion), name, this.rules.read);
    if (node === undefined) unknown.add(name);
    else if (this.selection.rootModules.has(node.module.path)) await this.enter(node);
    else return { name, module: node.module };
    return undefined;
  }

  private async lookUp(name: string) {
    const { selected } = this.selection;
    const module = await this.rules.find(name, selected);
    if (module) return { name, module };
    if (!mayBeNewerStandard(name) || possibleProviders(name, selected).length > 0) this.missing.add(name);
    return undefined;
  }

  private async guarded<T>(name: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      this.failures.set(name, error);
      return undefined;
    }
  }
}

type Versions = Pick<ReadonlyMap<string, string>, "get">;

/** The modules whose paths allow them to hold the package, innermost first. */
export function possibleProviders(name: string, versions: Versions): ModuleVersion[] {
  const modules: ModuleVersion[] = [];
  for (let path = name; path !== ""; path = parentOf(path)) {
    const version = versions.get(path);
    if (version !== undefined) modules.push({ path, version });
  }
  return modules;
}

/** The package in the one module among `versions` that has it. */
export async function providerAmong(versions: Versions, name: string, read: LoadRules["read"]) {
  const modules = possibleProviders(name, versions);
  const found = await mapSettled(modules, (module) => read(module, name));
  let inner: PackageNode | undefined;
  for (const [index, module] of modules.entries()) {
    const facts = found[index];
    if (facts && inner) throw ambiguousPackage(name, inner.module, module);
    if (facts) inner = nodeOf(name, module, facts);
  }
  return inner;
}

/** The fields are spelled out, since a spread takes several times as long. */
function nodeOf(name: string, module: ModuleVersion, facts: PackageInfo): PackageNode {
  const { isCommand, imports, testImports, ownImports, tagged } = facts;
  return { name, module, isCommand, imports, testImports, ownImports, tagged };
}

/** The selected versions, except where a module that is no root has a higher fallback. */
export function withFallback(
  { rootModules, selected }: Record<"rootModules" | "selected", ReadonlyMap<string, string>>,
  fallbackVersion: LoadRules["fallbackVersion"],
): Versions {
  return {
    get(path) {
      const spare = rootModules.has(path) ? undefined : fallbackVersion(path, selected.get(path));
      return compareVersions(spare ?? "", selected.get(path) ?? "") > 0 ? spare : selected.get(path);
    },
  };
}

function highest(modules: readonly ModuleVersion[]): ModuleVersion[] {
  const ascending = modules.toSorted((a, b) => compareVersions(a.version, b.version));
  return [...new Map(ascending.map((module) => [module.path, module])).values()];
}

export function ambiguousPackage(name: string, inner: ModuleVersion, outer: ModuleVersion): VendepsError {
  return new VendepsError("resolve", `two modules provide ${name}: ${formatModule(outer)} and ${formatModule(inner)}`, {
    hint:
      `${inner.path} was split off from ${outer.path}. Raise ${outer.path} to a version from after the split: ` +
      `run \`vendeps update ${outer.path}\` first, or name ${outer.path}@latest in the same command.`,
  });
}
