// Which repositories MODULE.bazel should take from vendor/repos.bzl, and which of those replace go_deps's own.

import { sortedUnique } from "../../base/order.js";
import { overriddenRepositories, readBazelModule } from "../../manifest/bazel-module/read.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { GAZELLE_PACKAGES } from "../../repos/linked.js";
import { repositoryName } from "../../repos/names.js";
import { isServedPackage, supplierOf } from "../../repos/served.js";
import type { FirstParty } from "../first-party/first-party.js";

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
  { bazel, uses }: FirstParty,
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
  const isGazelles = (name: string) => GAZELLE_PACKAGES.some((other) => other.name === name);
  const ofRulesGo = bazel.linked.filter(({ name }) => !isGazelles(name)).map(({ module }) => module.path);
  // A use without a target or an import stands for what rules_go or Gazelle links.
  const roots = uses.filter(({ path, via, target }) => via !== "label" || target !== undefined || !isGazelles(path));
  const overrides = [
    ...ofRulesGo,
    ...sharedWithSuppliers(
      workspace,
      packages,
      roots.map(({ path }) => path),
    ),
  ]
    .filter((path) => modules.has(path) && (isComplete || !lacking.has(path) || present.has(repositoryName(path))))
    .map(repositoryName);
  return { made, named: sortedUnique(named), overrides: sortedUnique(overrides) };
}

/**
 * A package that another Bazel module supplies takes all its imports from go_deps. Of their modules, this returns those
 * that the workspace links from the vendor folder too, or has patched or forked. The rest stay go_deps's alone.
 */
function sharedWithSuppliers(workspace: Workspace, packages: VendoredPackages, roots: readonly string[]): Set<string> {
  const isVendored = (name: string) => packages.has(name) && resolvedLabel(workspace.settings, name) === undefined;
  const closureOf = (starts: readonly string[], follows: (name: string) => boolean) => {
    const reached = new Set(starts);
    for (const name of reached)
      for (const other of follows(name) ? (packages.get(name)?.imports ?? []) : []) reached.add(other);
    return [...reached].filter(isVendored);
  };
  const moduleOf = (name: string) => packages.get(name)?.module ?? "";
  const theirs = closureOf(
    [...packages.keys()].filter((name) => supplierOf(workspace, name)),
    () => true,
  );
  const changed = workspace.modules.filter(
    ({ name, patches, replace }) =>
      patches.length > 0 || (replace && (replace.type === "folder" || replace.path !== name)),
  );
  // An overridden module brings its own imports from the vendor folder, so this repeats until none is new.
  for (let shared = new Set<string>(); ; ) {
    const linked = closureOf([...roots, ...theirs.filter((name) => shared.has(moduleOf(name)))], isVendored);
    const ours = new Set([...linked.map(moduleOf), ...changed.map(({ name }) => name)]);
    const now = new Set(theirs.map(moduleOf).filter((module) => ours.has(module)));
    if (now.size === shared.size) return now;
    shared = now;
  }
}
