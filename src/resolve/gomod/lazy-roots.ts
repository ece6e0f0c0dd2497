// The requirements of one go.mod while `go mod tidy` works on it.
//
// The go command reads the module graph only when it must: for a package that no requirement provides, for a new
// requirement, or when a module in use asks for more than go.mod says. Until then an unused requirement has no say.

import { mapSettled } from "../../base/parallel.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { type ModuleVersion, modulesIn } from "../../go/module-version.js";
import { type GoLine, newestGo } from "../../go/newest-go.js";
import { Selection, type SelectionRules } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";

export class LazyRoots {
  /** Before Go 1.17 every module of the graph counts as a root, so no version ever goes down. */
  versions: ReadonlyMap<string, string>;
  private loading: Promise<Selection> | undefined;

  constructor(
    private readonly baseRules: SelectionRules,
    versions: ReadonlyMap<string, string>,
    private readonly writtenGo: string | undefined,
    /** The module that has asked for the newest Go so far. Its demand stays even if the module goes. */
    public newestGo: GoLine | undefined,
  ) {
    this.versions = versions;
  }

  /** Whether the `go` line, as it will be written, is that release or later. */
  isAtLeastGo(release: string): boolean {
    return isAtLeastGo(this.writtenGo, release) || isAtLeastGo(this.newestGo?.go ?? "", release);
  }

  get prunes(): boolean {
    return this.isAtLeastGo("1.17");
  }

  get rules(): SelectionRules {
    const { prunes } = this;
    return { ...this.baseRules, isPruned: () => prunes };
  }

  /** The graph of the roots as they stand, in which a root may be outgrown. */
  graph(): Promise<Selection> {
    this.loading ??= Selection.asWritten(this.rules, modulesIn(this.versions));
    return this.loading;
  }

  /** Adds the modules, and raises each root to the version that the graph selects. Tells whether anything moved. */
  async update(added: readonly ModuleVersion[], inUse: readonly ModuleVersion[] = []): Promise<boolean> {
    const { versions: before, newestGo: goBefore, prunes } = this;
    const roots = new Map(before);
    for (const { path, version } of added) {
      if (compareVersions(version, roots.get(path) ?? "") > 0) roots.set(path, version);
    }
    const isLazy = prunes && this.loading === undefined && isSame(roots, before);
    if (isLazy && (await this.passesSpotCheck(inUse))) return false;
    const graph = await (prunes ? Selection.of(this.rules, roots) : Selection.asWritten(this.rules, modulesIn(roots)));
    this.versions = prunes ? graph.rootModules : graph.selected;
    this.newestGo = newestGo([goBefore, graph.newestGo]);
    this.loading = prunes ? Promise.resolve(graph) : undefined;
    return !isSame(this.versions, before) || this.newestGo?.go !== goBefore?.go;
  }

  private async passesSpotCheck(inUse: readonly ModuleVersion[]): Promise<boolean> {
    const isMet = ({ path, version }: ModuleVersion) =>
      compareVersions(version, this.versions.get(path) ?? version) <= 0;
    const summaries = await mapSettled(inUse, (module) => this.baseRules.summary(module, () => [module]));
    return summaries.every(
      ({ go, requires }) => requires.every(isMet) && (!isAtLeastGo(go, "1.21") || this.isAtLeastGo(go ?? "")),
    );
  }
}

function isSame(a: ReadonlyMap<string, string>, b: ReadonlyMap<string, string>): boolean {
  return a.size === b.size && [...a].every(([path, version]) => b.get(path) === version);
}
