// Works out what deps.bzl should say about the modules of a custom kind. They have no packages: a module is needed
// as a whole, by a file that imports from it or by another's `mod_file`.
import { globMatcher } from "../base/glob.js";
import { sortedBy } from "../base/order.js";
import { mapSettled } from "../base/parallel.js";
import { baseName, isWithin, relativeTo } from "../base/slash-path.js";
import { parseGoMod } from "../go/mod-file.js";
import { formatModule, type ModuleId, type Selection } from "../go/selection.js";
import type { FirstParty } from "../inspect/first-party.js";
import { kindScanner } from "../inspect/kind-uses.js";
import { Entries } from "../inspect/roots.js";
import type { Use } from "../inspect/uses.js";
import { readText } from "../manifest/go-project.js";
import type { KindSettings } from "../manifest/settings.js";
import { cached, UNAVAILABLE, unlessFails } from "./attempt.js";
import { chooseVersions } from "./choose-versions.js";
import { findProvider } from "./find-provider.js";
import { type Graph, looseEntries, reachableFrom } from "./reach.js";
import { entriesOf, type Request, type Resolution, selectionReason } from "./resolution.js";
import type { Scope } from "./scope.js";
import { stillNeeded } from "./walk-faults.js";

interface Contents {
  /** The files that are vendored, from the module root. */
  readonly files: readonly string[];
  readonly imports: readonly string[];
}

interface Usage {
  readonly graph: Graph;
  /** The modules that first-party files use, each with the first such use. */
  readonly used: ReadonlyMap<string, Use>;
  /** By module, or under "" for first-party files: the imports that no module provides. */
  readonly unprovided: Graph;
}

export async function resolveKind(
  scope: Scope,
  kind: KindSettings,
  firstParty: FirstParty,
  request: Request,
): Promise<Resolution> {
  const { command, added = [], targets = [], removedModules: removed = new Set<string>() } = request;
  const survey = new Survey(scope, kind, firstParty);
  const start = new Map([...scope.listed].map(([name, { version }]) => [name, version]));
  const pinned = [...scope.listed.values()].filter(
    ({ name, keep, directories }) => (keep || directories.length > 0) && !removed.has(name),
  );
  const own = [...pinned.map(({ name }) => name), ...added];
  if (kind.imports.length === 0 && command !== "remove") own.push(...start.keys());
  else if (command !== "tidy") {
    const before = await survey.usage(start, true);
    own.push(...looseEntries(before.graph, [...own, ...before.used.keys()], removed));
    if (command === "remove") return removal(scope, before, own, removed);
  }
  const choice = await chooseVersions(scope, start, targets, async (selection, fixed) => {
    for (;;) {
      const usage = await survey.usage(selection.selected, false);
      const needed = reachableFrom([...own, ...usage.used.keys()], (name) => usage.graph.get(name));
      const imports = command === "tidy" ? ["", ...needed].flatMap((name) => usage.unprovided.get(name) ?? []) : [];
      const found = await survey.providersOf(imports, selection, fixed);
      if (found.length === 0) return { needed, usage };
      await selection.addRoots(found);
    }
  });
  const { selection, explored } = choice;
  const modules = [...explored.needed].map((path) => ({
    path,
    version: selection.selected.get(path) ?? "",
    packages: [],
  }));
  function reasonFor(module: ModuleId): string {
    const file = explored.usage.used.get(module.path)?.file;
    return (
      selectionReason(selection, choice.targets, module) ?? (file ? `used by ${file}` : "imported by another module")
    );
  }
  return { scope, entries: await entriesOf(scope, modules), edits: new Map(), heldBack: choice.heldBack, reasonFor };
}

async function removal(
  scope: Scope,
  { graph, used }: Usage,
  own: readonly string[],
  removed: ReadonlySet<string>,
): Promise<Resolution> {
  const needed = reachableFrom([...own, ...used.keys()], (name) => graph.get(name));
  for (const name of removed) {
    if (!needed.has(name)) continue;
    const user =
      used.get(name)?.file ?? [...needed].find((other) => !removed.has(other) && graph.get(other)?.includes(name));
    if (user !== undefined) throw stillNeeded(name, `${user} needs it`);
  }
  const modules = [...scope.listed.values()].filter(({ name }) => needed.has(name));
  const entries = await entriesOf(
    scope,
    modules.map(({ name, version }) => ({ path: name, version, packages: [] })),
  );
  return { scope, entries, edits: new Map(), heldBack: [], reasonFor: () => "" };
}

/** Reads the modules of one kind, each version once. */
class Survey {
  private readonly contents = new Map<string, Promise<Contents>>();
  private readonly lookups = new Map<string, Promise<ModuleId | undefined>>();

  constructor(
    private readonly scope: Scope,
    private readonly kind: KindSettings,
    private readonly firstParty: FirstParty,
  ) {}

  /** Who needs whom among those modules. With `isLenient`, one that cannot be had needs nothing. */
  async usage(versions: ReadonlyMap<string, string>, isLenient: boolean): Promise<Usage> {
    const { reader, workspace, kind } = this.scope;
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
    const entries = new Entries({ ...workspace, modules: [...files.keys()] }, (spec) => files.get(spec) ?? []);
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
      uses.toReversed().flatMap((use) => [providerOf("", use)].flat().map((name) => [name, use] as const)),
    );
    return { graph, used, unprovided };
  }

  /** The latest versions of the modules that those imports name. An import need not name any: it may be built in. */
  async providersOf(imports: readonly string[], selection: Selection, fixed: ReadonlySet<string>): Promise<ModuleId[]> {
    const { modFile } = this.kind;
    const ownPath =
      modFile &&
      imports.length > 0 &&
      parseGoMod(readText(this.scope.workspace, modFile) ?? "", modFile, "dependency").module;
    const names = new Set(imports.map((path) => path.replace(/[@:].*/, "")));
    const found = await mapSettled(names, async (name) => {
      if (this.firstParty.isOwn(name) || (ownPath && isWithin(name, ownPath))) return undefined;
      const provides = async (module: ModuleId) =>
        (await this.contentsOf(module)).files.some((file) => isWithin(file, relativeTo(name, module.path)));
      return cached(this.lookups, name, () =>
        unlessFails(["offline", "tool"], () => findProvider(this.scope, name, "latest", provides)),
      );
    });
    return found.flatMap((module) =>
      module && !fixed.has(module.path) && !selection.selected.has(module.path) ? module : [],
    );
  }

  private async contentsOf(module: ModuleId): Promise<Contents> {
    if (this.kind.imports.length === 0) return { files: [], imports: [] };
    const { reader } = this.scope;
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
