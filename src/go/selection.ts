// Minimal version selection: each module gets the highest version that anything in the graph requires.

import { sortedBy } from "../base/order.js";
import { mapSettled } from "../base/parallel.js";
import { isAtLeastGo } from "./language-version.js";
import { formatModule, type ModuleVersion, modulesIn } from "./module-version.js";
import { type GoLine, newestGo } from "./newest-go.js";
import { compareVersions } from "./version.js";

/** What selection needs of a go.mod. */
export interface ModuleSummary {
  readonly go: string | undefined;
  readonly requires: readonly ModuleVersion[];
}

export interface SelectionRules {
  /** `chain` leads from a root to the module, for error messages. */
  summary(module: ModuleVersion, chain: () => ModuleVersion[]): Promise<ModuleSummary>;
  /** Whether the requirements of that root, if it is at Go 1.17 or later, are counted without being loaded. */
  isPruned(path: string): boolean;
  /** Paths that have no version to select: the main modules. */
  readonly mainPaths: ReadonlySet<string>;
  /** Versions that may not rise. Requirements above them become `conflicts`. */
  readonly limits: ReadonlyMap<string, string>;
}

export interface Conflict {
  readonly requirer: ModuleVersion;
  readonly required: ModuleVersion;
  /** The root from outside the graph that has to go for `requirer` to go. */
  readonly origin: ModuleVersion;
}

/** A go.mod to load. `isFull` also loads all that lies below it. */
interface Visit {
  readonly module: ModuleVersion;
  readonly isFull: boolean;
  /** The root below which it was reached, unless it is a root itself. */
  readonly root?: ModuleVersion;
}

/** A module graph that grows as roots are added. Its content never depends on the order in which loads finish. */
export class Selection {
  /** The modules that the main module lists, always at their selected versions. */
  readonly rootModules = new Map<string, string>();
  readonly selected = new Map<string, string>();
  /** Every go.mod that counts, by `formatModule`. */
  readonly loaded = new Map<string, ModuleVersion & ModuleSummary>();
  readonly conflicts: Conflict[] = [];
  /** The highest demand for Go of any go.mod that has counted, even at a version that was left behind. */
  newestGo: GoLine | undefined;
  private readonly fullyLoaded = new Set<string>();
  private readonly requirers = new Map<string, ModuleVersion>();
  /** Roots that came from outside the graph. Chains start at these. */
  private readonly origins = new Set<string>();
  /** The root for which each go.mod was first loaded. Its first requirer may be one whose requirements are pruned. */
  private readonly loadedFor = new Map<string, ModuleVersion>();

  private constructor(private readonly rules: SelectionRules) {}

  /** The graph in which every root has risen to its selected version. */
  static async of(rules: SelectionRules, roots: ReadonlyMap<string, string>): Promise<Selection> {
    const selection = new Selection(rules);
    await selection.addRoots(modulesIn(roots));
    return selection;
  }

  /** The graph of exactly those requirements. It may select a higher version of a root, and does not load that. */
  static async asWritten(rules: SelectionRules, roots: readonly ModuleVersion[]): Promise<Selection> {
    const selection = new Selection(rules);
    await selection.include(roots);
    return selection;
  }

  /**
   * The graph of a go.work. What each member requires is loaded, even where it loses. The winning version then counts
   * like another member, since no go.mod needs to list what its packages import.
   */
  static async ofWorkspace(rules: SelectionRules, members: readonly ModuleSummary[]): Promise<Selection> {
    const selection = new Selection(rules);
    const { selected, loaded } = selection;
    const raised = new Set<string>();
    const winners = new Map<string, ModuleVersion & ModuleSummary>();
    for (const module of members.flatMap(({ requires }) => requires)) {
      selection.origins.add(formatModule(module));
      selection.select(module, raised);
    }
    for (let fresh = members; fresh.length > 0; ) {
      const visits = fresh.flatMap(({ go, requires }) =>
        requires.map((module) => ({ module, isFull: !isAtLeastGo(go, "1.17") })),
      );
      const isAllowed = ({ module }: Visit) => !selection.conflicts.some(({ required }) => required === module);
      await selection.loadWave(visits.filter(isAllowed), raised);
      const standing = [...winners.values()].filter(({ path, version }) => selected.get(path) === version);
      const asked = [...winners.values(), ...[...members, ...standing].flatMap(({ requires }) => requires)];
      const next = selection.winnersOver(asked).filter((module) => !winners.has(formatModule(module)));
      const pruned = next.map((module) => ({ module, isFull: false }));
      await selection.loadWave(pruned, raised);
      const summaries = next.flatMap((module) => loaded.get(formatModule(module)) ?? []);
      for (const summary of summaries) winners.set(formatModule(summary), summary);
      fresh = summaries;
    }
    return selection;
  }

  /** Adds roots as they are written. Gives the paths of the roots that the graph has outgrown by that. */
  async include(modules: readonly ModuleVersion[]): Promise<Set<string>> {
    const added = new Set(modules.map(({ path }) => path).filter((path) => !this.rootModules.has(path)));
    const raised = new Set<string>();
    for (const module of modules) {
      if (!this.requirers.has(formatModule(module))) this.origins.add(formatModule(module));
      if (added.has(module.path)) this.rootModules.set(module.path, module.version);
      this.select(module, raised);
    }
    await this.load(modules, raised);
    return raised;
  }

  /** Tells whether that raised a module that was already a root. */
  async addRoots(modules: readonly ModuleVersion[]): Promise<boolean> {
    const former = new Set(this.rootModules.keys());
    const raised = await this.include(modules);
    const moved = new Set<string>();
    while (raised.size > 0) {
      const round = [...raised].map((path) => ({ path, version: this.selected.get(path) ?? "" }));
      raised.clear();
      for (const { path, version } of round) {
        this.rootModules.set(path, version);
        moved.add(path);
      }
      await this.load(round, raised);
    }
    if (moved.size > 0) await this.reload();
    return [...moved].some((path) => former.has(path));
  }

  /** The first module found to require exactly that version. */
  requirerOf(module: ModuleVersion): ModuleVersion | undefined {
    return this.requirers.get(formatModule(module));
  }

  /** The module that brought that version in. Undefined for a root that was given rather than required. */
  causeOf(module: ModuleVersion): ModuleVersion | undefined {
    return this.origins.has(formatModule(module)) ? undefined : this.requirerOf(module);
  }

  /** The requirements that lead from such a root to `module`. */
  chainTo(module: ModuleVersion): ModuleVersion[] {
    const chain = [];
    for (let link: ModuleVersion | undefined = module; link; link = this.causeOf(link)) chain.push(link);
    return chain.reverse();
  }

  /** Goes back from a root that has risen to the one that was given and raised it. */
  private originOf(root: ModuleVersion): ModuleVersion {
    const cause = this.causeOf(root);
    const earlier = cause && this.loadedFor.get(formatModule(cause));
    return earlier ? this.originOf(earlier) : root;
  }

  /** The selected version of each of the modules that is outgrown. */
  private winnersOver(modules: readonly ModuleVersion[]): ModuleVersion[] {
    const outgrown = modules.filter(({ path, version }) => compareVersions(this.selected.get(path) ?? "", version) > 0);
    const paths = new Set(outgrown.map(({ path }) => path));
    return modulesIn(this.selected).filter(({ path }) => paths.has(path));
  }

  /** The versions that roots have left behind no longer count, and neither does what only they required. */
  private async reload(): Promise<void> {
    for (const collection of [this.selected, this.loaded, this.fullyLoaded]) collection.clear();
    this.conflicts.length = 0;
    for (const [path, version] of this.rootModules) this.selected.set(path, version);
    await this.load(modulesIn(this.rootModules), new Set());
  }

  private select({ path, version }: ModuleVersion, raised: Set<string>): void {
    if (this.rules.mainPaths.has(path)) return;
    if (compareVersions(version, this.selected.get(path) ?? "") > 0) this.selected.set(path, version);
    if (this.rootModules.has(path) && this.rootModules.get(path) !== this.selected.get(path)) raised.add(path);
  }

  private load(modules: readonly ModuleVersion[], raised: Set<string>): Promise<void> {
    return this.loadWave(
      modules.map((module) => ({ module, isFull: !this.rules.isPruned(module.path) })),
      raised,
    );
  }

  private async loadWave(first: readonly Visit[], raised: Set<string>): Promise<void> {
    let wave = [...first];
    while (wave.length > 0) {
      const fullLast = [...wave.filter(({ isFull }) => !isFull), ...wave.filter(({ isFull }) => isFull)];
      const unique = new Map(fullLast.map((item) => [formatModule(item.module), item]));
      const items = await mapSettled(
        sortedBy(unique, ([id]) => id),
        async ([id, { module, isFull, root = module }]) => {
          const summary = this.loaded.get(id) ?? (await this.rules.summary(module, () => this.chainTo(module)));
          return { id, module, isFull, root, summary };
        },
      );
      wave = [];
      for (const { id, module, isFull, root, summary } of items) {
        if (!this.loaded.has(id)) this.count(module, root, summary, raised);
        // An older go.mod need not list all that its packages import, so everything below it is loaded.
        if (this.fullyLoaded.has(id) || (!isFull && isAtLeastGo(summary.go, "1.17"))) continue;
        this.fullyLoaded.add(id);
        for (const required of summary.requires) {
          if (!this.exceedsLimit(required)) wave.push({ module: required, isFull: true, root });
        }
      }
    }
  }

  private count(module: ModuleVersion, root: ModuleVersion, summary: ModuleSummary, raised: Set<string>): void {
    const requirer = { path: module.path, version: module.version };
    this.loaded.set(formatModule(module), { ...requirer, go: summary.go, requires: summary.requires });
    if (!this.loadedFor.has(formatModule(module))) this.loadedFor.set(formatModule(module), root);
    this.newestGo = newestGo([this.newestGo, { ...requirer, go: summary.go }]);
    for (const required of summary.requires) {
      if (!this.requirers.has(formatModule(required))) this.requirers.set(formatModule(required), requirer);
      if (this.exceedsLimit(required)) this.conflicts.push({ requirer, required, origin: this.originOf(root) });
      else this.select(required, raised);
    }
  }

  private exceedsLimit({ path, version }: ModuleVersion): boolean {
    const limit = this.rules.limits.get(path);
    return limit !== undefined && compareVersions(version, limit) > 0;
  }
}
