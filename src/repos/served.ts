// Which repositories vendor/repos.bzl makes, and which aliases they hold.
import { cached } from "../base/cached.js";
import { sortedBy } from "../base/order.js";
import { joinPath, relativeTo } from "../base/slash-path.js";
import { owningFolder, targetNames } from "../bazel/labels.js";
import { readBazelModule, tagsOf, usesOf } from "../manifest/bazel-module/read.js";
import { GO_KIND, type ModuleSpec } from "../manifest/deps/spec.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import type { Settings } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { stringArgument } from "../starlark/find-calls.js";
import { parseLabel } from "../starlark/label.js";
import { repositoryName, servedTargets } from "./names.js";

export interface ServedRepository {
  readonly module: ModuleSpec;
  /** By Bazel package and target name, the label that it stands for, from the module's folder: `sub/dir:name`. */
  readonly aliases: ReadonlyMap<string, ReadonlyMap<string, string>>;
}

/** Whether MODULE.bazel uses the extension, which is then written. */
export function asksForRepositories({ read }: Pick<Workspace, "read">): boolean {
  return usesOf(readBazelModule(read), "vendored").length > 0;
}

/** By name, sorted. Of two modules with one name, the first in sorted order has it. */
export function servedRepositories(workspace: Workspace): Map<string, ServedRepository> {
  const repositories = new Map<string, ServedRepository>();
  const extra = extraNames(workspace);
  for (const module of sortedBy(workspace.modules, ({ name }) => name)) {
    const name = repositoryName(module.name);
    if (module.kind !== GO_KIND || repositories.has(name)) continue;
    const aliases = aliasesOf(workspace.settings, module, extra);
    if (aliases.size > 0) repositories.set(name, { module, aliases });
  }
  return new Map(sortedBy(repositories, ([name]) => name));
}

/** By import path, the names from `vendored.alias` tags, which stand in for a module's own BUILD files. */
export function extraNames({ read }: Pick<Workspace, "read">): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const { call } of tagsOf(readBazelModule(read), "vendored", "alias")) {
    const [name, importPath] = [stringArgument(call, "name"), stringArgument(call, "importpath")];
    if (name && importPath) cached(names, importPath, () => []).push(name);
  }
  return names;
}

/** The `bazel_dep` from which [resolve] takes the package, by its module name. */
export function supplierOf({ settings, read }: Workspace, importPath: string): string | undefined {
  const repository = parseLabel(resolvedLabel(settings, importPath) ?? "")?.repository;
  return repository
    ? [...readBazelModule(read).dependencies].find(([, { name }]) => name === repository)?.[0]
    : undefined;
}

/** A package that [resolve] takes from a repository of its module's own name would be an alias of itself. */
export function isServedPackage(settings: Settings, module: string, importPath: string): boolean {
  return parseLabel(resolvedLabel(settings, importPath) ?? "")?.repository !== repositoryName(module);
}

function aliasesOf(settings: Settings, module: ModuleSpec, extra: ReadonlyMap<string, readonly string[]>) {
  const aliases = new Map<string, Map<string, string>>();
  const folderOf = ({ name }: { name: string }) => relativeTo(name, module.name);
  const add = (folder: string, name: string, actual: string) =>
    cached(aliases, folder, () => new Map()).set(name, actual);
  for (const spec of module.packages.filter(({ name }) => isServedPackage(settings, module.name, name))) {
    const folder = folderOf(spec);
    for (const [name, target] of servedTargets(spec)) add(folder, name, `${folder}:${target}`);
    for (const name of extra.get(spec.name) ?? []) add(folder, name, `${folder}:${targetNames(spec).binary}`);
  }
  const bazelPackages = new Set([...module.packages, ...module.directories].map(folderOf));
  for (const directory of module.directories) {
    for (const name of directory.exportsFiles) {
      const file = joinPath(folderOf(directory), name);
      const owner = owningFolder(file, bazelPackages) ?? "";
      add(folderOf(directory), name, `${owner}:${relativeTo(file, owner)}`);
    }
  }
  return aliases;
}
