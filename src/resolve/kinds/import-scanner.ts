// Who needs whom among the modules of a custom kind, and which of them the workspace's own files use.

import { cached } from "../../base/cached.js";
import { globMatcher } from "../../base/glob.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { baseName, isWithin, relativeTo } from "../../base/slash-path.js";
import { parseGoMod } from "../../go/mod-file.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { Selection } from "../../go/selection.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { kindScanner } from "../../inspect/first-party/kind-uses.js";
import type { Use } from "../../inspect/first-party/uses.js";
import { DepsEntries } from "../../inspect/graph/roots.js";
import { readText } from "../../manifest/go-project.js";
import type { KindSettings } from "../../manifest/settings/settings.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";
import type { Graph } from "../load/graph.js";
import { findProvider } from "../versions/find-provider.js";

/** Stands for the workspace's own files among the names of modules. */
export const OWN_FILES = "";

interface Contents {
  /** The files that are vendored, from the module root. */
  readonly files: readonly string[];
  readonly imports: readonly string[];
}

export interface Usage {
  readonly graph: Graph;
  /** The modules that first-party files use, each with the first such use. */
  readonly used: ReadonlyMap<string, Use>;
  /** By module, or under `OWN_FILES`: the imports that no module provides. */
  readonly unprovided: Graph;
}

/** Reads the modules of one kind, each version once. */
export class KindImportScanner {
  private readonly contents = new Map<string, Promise<Contents>>();
  private readonly lookups = new Map<string, Promise<ModuleVersion | undefined>>();

  constructor(
    private readonly context: ResolveContext,
    private readonly kind: KindSettings,
    private readonly firstParty: FirstParty,
  ) {}

  /** Who needs whom among those modules. With `isLenient`, one that cannot be had needs nothing. */
  async usage(versions: ReadonlyMap<string, string>, isLenient: boolean): Promise<Usage> {
    const { reader, workspace, kind } = this.context;
    const modules = await mapSettled(
      sortedBy(versions, ([path]) => path),
      async ([path, version]) => {
        const module = { path, version };
        const read = async () => ({
          ...(await this.contentsOf(module)),
          requires: (await reader.requirementsOf(module)).requires,
        });
        const facts = await unlessFails(isLenient ? [...UNAVAILABLE, "patch"] : [], read);
        return { spec: reader.specOf(module), files: [], imports: [], requires: [], ...facts };
      },
    );
    const files = new Map(modules.map(({ spec, files }) => [spec, files]));
    const entries = new DepsEntries({ ...workspace, modules: [...files.keys()] }, (spec) => files.get(spec) ?? []);
    const graph = new Map<string, string[]>();
    const unprovided = new Map<string, string[]>();
    const providerOf = (user: string, use: Pick<Use, "path" | "via">) => {
      const name = entries.find({ kind, ...use })?.module.name;
      if (name === undefined && use.via === "pattern") cached(unprovided, user, () => []).push(use.path);
      return name ?? [];
    };
    for (const { spec, imports, requires } of modules) {
      const imported = imports.flatMap((path) => providerOf(spec.name, { path, via: "pattern" }));
      graph.set(spec.name, [...requires.map(({ path }) => path).filter((path) => versions.has(path)), ...imported]);
    }
    const uses = [...this.firstParty.uses, ...[...this.firstParty.packageUses.values()].flat()].filter(
      (use) => use.kind === kind,
    );
    const used = new Map(
      uses.toReversed().flatMap((use) => [providerOf(OWN_FILES, use)].flat().map((name) => [name, use] as const)),
    );
    return { graph, used, unprovided };
  }

  /** The latest versions of the modules that those imports name. An import need not name any: it may be built in. */
  async providersOf(
    imports: readonly string[],
    selection: Selection,
    fixed: ReadonlySet<string>,
  ): Promise<ModuleVersion[]> {
    const { modFile } = this.kind;
    const ownPath =
      modFile &&
      imports.length > 0 &&
      parseGoMod(readText(this.context.workspace, modFile) ?? "", modFile, "dependency").module;
    const names = new Set(imports.map((path) => path.replace(/[@:].*/, "")));
    const found = await mapSettled(names, async (name) => {
      if (this.firstParty.isOwn(name) || (ownPath && isWithin(name, ownPath))) return undefined;
      const provides = async (module: ModuleVersion) =>
        (await this.contentsOf(module)).files.some((file) => isWithin(file, relativeTo(name, module.path)));
      return cached(this.lookups, name, () =>
        unlessFails(["offline", "tool"], () => findProvider(this.context, name, "latest", provides)),
      );
    });
    return found.flatMap((module) =>
      module && !fixed.has(module.path) && !selection.selected.has(module.path) ? module : [],
    );
  }

  private async contentsOf(module: ModuleVersion): Promise<Contents> {
    if (this.kind.imports.length === 0) return { files: [], imports: [] };
    const { reader } = this.context;
    const scanner = kindScanner(this.kind);
    const globs = [...this.kind.include, ...reader.specOf(module).include];
    const isIncluded = globMatcher(globs.length > 0 ? globs : ["**"]);
    const isExcluded = globMatcher(this.kind.exclude);
    return cached(this.contents, formatModule(module), () =>
      reader.withTree(module, "patched", (tree) => {
        const files = tree.paths.filter((path) => isIncluded(path) && !isExcluded(path)).sort();
        const sources = files.filter((path) => scanner.reads(baseName(path)));
        return { files, imports: [...new Set(sources.flatMap((path) => scanner.importsIn(tree.read(path))))] };
      }),
    );
  }
}
