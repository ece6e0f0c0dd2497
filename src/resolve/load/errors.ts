// These checks run once the vendored packages are loaded.

import { cached } from "../../base/cached.js";
import { type Problem, VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import { isWithin } from "../../base/slash-path.js";
import { formatModule } from "../../go/module-version.js";
import type { Selection } from "../../go/selection.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { ResolveContext } from "../context.js";
import { ambiguousPackage, type PackageLoader, possibleProviders } from "./package-loader.js";
import type { RootPackage } from "./root-packages.js";

/** Refuses packages that are needed and that no module provides. Sync warns of those needed only here and there. */
export function assertAllProvided(
  context: ResolveContext,
  selection: Selection,
  loader: PackageLoader,
  rootPackages: readonly RootPackage[],
): void {
  const problems = new Map<string, Problem>();
  const ownCodeHint = context.project
    ? ""
    : "\nIf it is your own code, put `# gazelle:prefix PATH` in the root BUILD file.";
  const absence = (name: string) => {
    const [module] = possibleProviders(name, selection.rootModules);
    return module ? `${formatModule(module)} has no package ${name}` : `no module provides ${name}`;
  };
  for (const node of sortedBy(loader.nodes.values(), ({ name }) => name).reverse()) {
    for (const { path, isRequired } of node.imports) {
      if (!isRequired || !loader.missing.has(path)) continue;
      const hint = `Choose another version of ${node.module.path}, patch it, or give ${path} a label under [resolve].`;
      problems.set(path, { message: `${absence(path)}, which ${node.name} imports`, hint });
    }
  }
  for (const { name, use } of rootPackages.toReversed()) {
    if (!loader.missing.has(name) || (use && resolvedLabel(context.workspace.settings, name))) continue;
    const at = use ? { file: use.file } : context.listedPackages.get(name)?.at;
    if (use === undefined) {
      problems.set(name, {
        message: absence(name),
        at,
        hint: `Choose another version, or run \`vendeps remove ${name}\`.`,
      });
    } else if (use.via === "label" && !context.listedPackages.has(name)) {
      const hint = "Correct the label, or list that folder under its module's `directories`.";
      warn(context.host, { message: `${absence(name)}, which a label names`, at, hint });
    } else if (context.project && isLikeStandard(name, selection)) {
      const hint = "Correct the import, or give it a label under [resolve] in vendeps.toml, if Bazel builds that file.";
      warn(context.host, { message: `${absence(name)}, which this file uses`, at, hint });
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

/** `go mod tidy` lets such an import pass, as it may come with another toolchain. App Engine's do. */
function isLikeStandard(name: string, { selected }: Selection): boolean {
  return !name.split("/", 1)[0]?.includes(".") && possibleProviders(name, selected).length === 0;
}

/**
 * Refuses an import that a module which has just moved expects from a child module, while the parent still has it.
 * The loader misses this case, since it stops at the first root module that has the package.
 */
export async function assertNoSplits(
  context: ResolveContext,
  selection: Selection,
  loader: PackageLoader,
): Promise<void> {
  for (const { module, imports } of sortedBy(loader.nodes.values(), ({ name }) => name)) {
    if (context.listed.get(module.path)?.version === module.version) continue;
    const requires = selection.loaded.get(formatModule(module))?.requires ?? [];
    const outsiders = requires.filter(({ path }) => !selection.rootModules.has(path));
    for (const { path: name } of imports) {
      const parent = loader.nodes.get(name)?.module;
      for (const { path, version } of outsiders) {
        if (parent === undefined || !isWithin(name, path) || !isWithin(path, parent.path)) continue;
        const child = { path, version: selection.selected.get(path) ?? version };
        if ((await context.vendored.read(child, name))?.isPackage) throw ambiguousPackage(name, child, parent);
      }
    }
  }
}

/** The go command refuses to build a module both under its own path and as another's replacement. */
export function assertOnePathEach({ reader, project }: ResolveContext, loader: PackageLoader): void {
  const paths = new Map<string, string>();
  for (const { module } of project ? sortedBy(loader.nodes.values(), ({ name }) => name) : []) {
    const source = reader.downloadOf(module);
    const other = source && cached(paths, formatModule(source), () => module.path);
    if (source === undefined || other === module.path) continue;
    throw new VendepsError("resolve", `${formatModule(source)} is used for both ${other} and ${module.path}`, {
      hint: "Import it under one path, or replace the two with different versions.",
    });
  }
}

/** Refuses to remove what a file of the workspace or a remaining package still needs. */
export function assertNotNeeded(
  loader: PackageLoader,
  rootPackages: readonly RootPackage[],
  removed: ReadonlySet<string>,
): void {
  const users = new Map<string, string>();
  for (const { name, imports, testImports } of sortedBy(loader.nodes.values(), (node) => node.name).reverse()) {
    if (removed.has(name)) continue;
    for (const { path } of testImports) users.set(path, `the tests of ${name} import it`);
    for (const { path } of imports) users.set(path, `${name} imports it`);
  }
  for (const { name, use } of rootPackages.toReversed())
    if (use) users.set(name, `${use.file} ${use.via === "import" ? "imports" : "names"} it`);
  for (const name of removed) {
    const user = users.get(name);
    if (user !== undefined && loader.nodes.has(name)) throw stillNeeded(name, user);
  }
}

export function stillNeeded(name: string, why: string): VendepsError {
  return new VendepsError("resolve", `cannot remove ${name}: ${why}`, {
    hint: `Remove that use first. \`vendeps why ${name}\` shows the chain.`,
  });
}
