// What can be wrong once the walk over vendored packages is done.
import { type Problem, VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import { isWithin } from "../../base/slash-path.js";
import { formatModule, type Selection } from "../../go/selection.js";
import type { Scope } from "../context.js";
import { ambiguousPackage, type PackageWalk, possibleProviders } from "./package-loader.js";
import type { Seed } from "./root-packages.js";

/** Refuses packages that are needed and that no module provides. Sync warns of those needed only here and there. */
export function refuseMissing(scope: Scope, selection: Selection, walk: PackageWalk, seeds: readonly Seed[]): void {
  const problems = new Map<string, Problem>();
  const ownCodeHint = scope.project
    ? ""
    : "\nIf it is your own code, put `# gazelle:prefix PATH` in the root BUILD file.";
  const absence = (name: string) => {
    const [module] = possibleProviders(name, selection.roots);
    return module ? `${formatModule(module)} has no package ${name}` : `no module provides ${name}`;
  };
  for (const node of sortedBy(walk.nodes.values(), ({ name }) => name).reverse()) {
    for (const { path, isRequired } of node.imports) {
      if (!isRequired || !walk.missing.has(path)) continue;
      const hint = `Choose another version of ${node.module.path}, patch it, or give ${path} a label under [resolve].`;
      problems.set(path, { message: `${absence(path)}, which ${node.name} imports`, hint });
    }
  }
  for (const { name, use } of seeds.toReversed()) {
    if (!walk.missing.has(name)) continue;
    const at = use ? { file: use.file } : scope.listedPackages.get(name)?.at;
    if (use === undefined) {
      problems.set(name, {
        message: absence(name),
        at,
        hint: `Choose another version, or run \`vendeps remove ${name}\`.`,
      });
    } else if (use.via === "label" && !scope.listedPackages.has(name)) {
      const hint = "Correct the label, or list that folder under its module's `directories`.";
      warn(scope.context.host, { message: `${absence(name)}, which a label names`, at, hint });
    } else {
      const hint = `Correct the import, choose another version, or give it a label under [resolve] in vendeps.toml.${ownCodeHint}`;
      problems.set(name, { message: `${absence(name)}, which this file uses`, at, hint });
    }
  }
  const [first, ...rest] = sortedBy(problems, ([name]) => name).map(([, problem]) => problem);
  if (first === undefined) return;
  if (rest.length === 0) throw new VendepsError("not-found", first.message, first);
  throw new VendepsError("not-found", `${problems.size} packages cannot be found`, { problems: [first, ...rest] });
}

/**
 * Refuses an import that a module which has just moved expects from a child module, while the parent still has it.
 * The walk does not see that, since it looks no further than a root that has the package.
 */
export async function refuseSplits(scope: Scope, selection: Selection, walk: PackageWalk): Promise<void> {
  for (const { module, imports } of sortedBy(walk.nodes.values(), ({ name }) => name)) {
    if (scope.listed.get(module.path)?.version === module.version) continue;
    const requires = selection.loaded.get(formatModule(module))?.requires ?? [];
    const outsiders = requires.filter(({ path }) => !selection.roots.has(path));
    for (const { path: name } of imports) {
      const parent = walk.nodes.get(name)?.module;
      for (const { path, version } of outsiders) {
        if (parent === undefined || !isWithin(name, path) || !isWithin(path, parent.path)) continue;
        const child = { path, version: selection.selected.get(path) ?? version };
        if ((await scope.vendored.read(child, name))?.isPackage) throw ambiguousPackage(name, child, parent);
      }
    }
  }
}

/** Refuses to remove what a file of the workspace or a remaining package still needs. */
export function refuseStillNeeded(walk: PackageWalk, seeds: readonly Seed[], removed: ReadonlySet<string>): void {
  const users = new Map<string, string>();
  for (const { name, imports, testImports } of sortedBy(walk.nodes.values(), (node) => node.name).reverse()) {
    if (removed.has(name)) continue;
    for (const { path } of testImports) users.set(path, `the tests of ${name} import it`);
    for (const { path } of imports) users.set(path, `${name} imports it`);
  }
  for (const { name, use } of seeds.toReversed())
    if (use) users.set(name, `${use.file} ${use.via === "import" ? "imports" : "names"} it`);
  for (const name of removed) {
    const user = users.get(name);
    if (user !== undefined && walk.nodes.has(name)) throw stillNeeded(name, user);
  }
}

export function stillNeeded(name: string, why: string): VendepsError {
  return new VendepsError("resolve", `cannot remove ${name}: ${why}`, {
    hint: `Remove that use first. \`vendeps why ${name}\` shows the chain.`,
  });
}
