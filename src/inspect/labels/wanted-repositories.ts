// Which repositories MODULE.bazel should take from vendor/repos.bzl, and which of those replace go_deps's own.
import { sortedUnique } from "../../base/order.js";
import { overriddenRepositories, readBazelModule } from "../../manifest/bazel-module/read.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { GAZELLE_PACKAGES } from "../../repos/linked.js";
import { repositoryName } from "../../repos/names.js";
import { isServedPackage } from "../../repos/served.js";
import { parseLabel } from "../../starlark/label.js";
import type { BazelFiles } from "../first-party/bazel-files.js";

/** By import path, each package in the vendor folder. */
export type VendoredPackages = ReadonlyMap<string, { readonly module: string; readonly imports: readonly string[] }>;

export interface WantedRepositories {
  /** Every repository that the extension makes. */
  readonly made: ReadonlySet<string>;
  /** Those that the workspace's labels name, and that nothing else declares. */
  readonly named: readonly string[];
  readonly overrides: readonly string[];
}

/** The packages of deps.bzl, with the imports that the last sync recorded. */
export function recordedPackages({ modules }: Workspace, records: readonly ModuleRecord[]): VendoredPackages {
  const recorded = new Map(records.flatMap(({ packages }) => [...packages]));
  const specs = modules.flatMap((module) => module.packages.map(({ name }) => ({ name, module: module.name })));
  return new Map(specs.map(({ name, module }) => [name, { module, imports: recorded.get(name)?.imports ?? [] }]));
}

/** `isComplete` says that `packages` holds all of what rules_go links that can be had. */
export function wantedRepositories(
  workspace: Workspace,
  bazel: BazelFiles,
  packages: VendoredPackages,
  isComplete: boolean,
): WantedRepositories {
  const { settings } = workspace;
  const withPackages = [...packages].filter(([name, { module }]) => isServedPackage(settings, module, name));
  const withFiles = workspace.modules.filter(
    ({ kind, directories }) => kind === GO_KIND && directories.some(({ exportsFiles }) => exportsFiles.length > 0),
  );
  const modules = new Set([...withPackages.map(([, { module }]) => module), ...withFiles.map(({ name }) => name)]);
  const made = new Set([...modules].map(repositoryName));
  const named = bazel.labels
    .map(({ repository }) => repository)
    .filter((name) => made.has(name) && !bazel.declared.has(name));

  // A repository that lacks a package which rules_go names would break the rules that work without it.
  const present = overriddenRepositories(readBazelModule(workspace.read));
  const lacking = new Set(bazel.linked.filter(({ name }) => !packages.has(name)).map(({ module }) => module.path));
  const ofRulesGo = bazel.linked.filter(({ name }) => !GAZELLE_PACKAGES.some((other) => other.name === name));
  const overrides = [...ofRulesGo.map(({ module }) => module.path), ...sharedWithSuppliers(workspace, packages)]
    .filter((path) => modules.has(path) && (isComplete || !lacking.has(path) || present.has(repositoryName(path))))
    .map(repositoryName);
  return { made, named: sortedUnique(named), overrides: sortedUnique(overrides) };
}

/** A package that another Bazel module supplies takes its imports from go_deps. These are their modules. */
function sharedWithSuppliers({ settings, read }: Workspace, packages: VendoredPackages): string[] {
  const dependencies = new Set([...readBazelModule(read).dependencies.values()].map(({ name }) => name));
  const isSupplied = (name: string) =>
    dependencies.has(parseLabel(resolvedLabel(settings, name) ?? "")?.repository ?? "");
  const imports = [...packages].flatMap(([name, supplied]) => (isSupplied(name) ? supplied.imports : []));
  const vendored = imports.filter((name) => resolvedLabel(settings, name) === undefined);
  return vendored.flatMap((name) => packages.get(name)?.module ?? []);
}
