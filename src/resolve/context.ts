// What a command knows about one kind of modules before it changes anything, and its means of learning more.

import { VendepsError } from "../base/error.js";
import { joinPath } from "../base/slash-path.js";
import type { Context } from "../execute/context.js";
import { isAtLeastGo } from "../go/language-version.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import type { SelectionRules } from "../go/selection.js";
import { compareVersions } from "../go/version.js";
import { GO_KIND, type ModuleSpec, type PackageSpec, type Replacement } from "../manifest/deps/spec.js";
import { type GoProject, readGoProject, readText, replacementIn } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";
import { hasCode, UNAVAILABLE } from "./attempt.js";
import { ModuleReader } from "./load/module-reader.js";
import { PackageReader } from "./load/package-reader.js";
import { Catalog } from "./versions/catalog.js";

export interface ResolveContext extends Context {
  readonly workspace: Workspace;
  readonly kind: string;
  /** Undefined for a custom kind too. */
  readonly project: GoProject | undefined;
  readonly listed: ReadonlyMap<string, ModuleSpec>;
  readonly listedPackages: ReadonlyMap<string, PackageSpec & { readonly module: ModuleSpec }>;
  /** The replacements that go.mod does not hold, or not yet. They beat go.mod's. */
  readonly ownReplacements: ReadonlyMap<string, Replacement>;
  readonly reader: ModuleReader;
  readonly catalog: Catalog;
  /** Packages as they are vendored. */
  readonly vendored: PackageReader;
  /** Packages as `go mod tidy` sees them. */
  readonly published: PackageReader;
}

/** `newReplacements` are those that the command changes or, with undefined, ends. */
export function resolveContext(
  context: Context,
  workspace: Workspace,
  kind: string,
  newReplacements: ReadonlyMap<string, Replacement | undefined> = new Map(),
): ResolveContext {
  const { settings } = workspace;
  const project = kind === GO_KIND ? readGoProject(workspace) : undefined;
  const modules = workspace.modules.filter((module) => module.kind === kind);
  const listed = new Map(modules.map((module) => [module.name, module]));
  const listedPackages = new Map(
    modules.flatMap((module) => module.packages.map((spec) => [spec.name, { ...spec, module }] as const)),
  );
  const ownReplacements = new Map(replacementsOnlyInDeps(workspace, project, modules));
  for (const [path, replace] of newReplacements) {
    if (replace) ownReplacements.set(path, replace);
    else ownReplacements.delete(path);
  }
  const replacementOf = ({ path, version }: ModuleVersion) =>
    ownReplacements.get(path) ?? (project && replacementIn(project, path, version)?.replace);
  const reader = new ModuleReader(context, workspace, kind, listed, replacementOf);
  const excluded = new Set(project?.mainModules.flatMap(({ goMod }) => goMod.excludes.map(formatModule)));
  const isExcluded = (module: ModuleVersion) => excluded.has(formatModule(module));
  const replacedVersions = (path: string) =>
    project?.replacements.get(path)?.flatMap(({ version }) => version ?? []) ?? [];
  const catalog = new Catalog(context.fetcher, reader, isExcluded, replacedVersions);
  const hasTests = (name: string) => settings.tests && !listedPackages.get(name)?.noTests;
  const vendored = new PackageReader(reader, context.scans, { edition: "patched", tags: settings.tags, hasTests });
  const published = new PackageReader(reader, context.scans, {
    edition: "published",
    tags: "any",
    hasTests: () => true,
  });
  return {
    ...context,
    workspace,
    kind,
    project,
    listed,
    listedPackages,
    ownReplacements,
    reader,
    catalog,
    vendored,
    published,
  };
}

/**
 * A replacement that only deps.bzl has was either written there or deleted from go.mod. modules.txt tells which, since
 * it shows go.mod's replacements as they were at the last sync.
 */
function replacementsOnlyInDeps(workspace: Workspace, project: GoProject | undefined, modules: readonly ModuleSpec[]) {
  const unmatched = modules.flatMap(({ name, replace }) =>
    replace === undefined || project?.replacements.has(name) ? [] : [[name, replace] as const],
  );
  if (project === undefined || unmatched.length === 0) return unmatched;
  const synced = readText(workspace, joinPath(workspace.settings.vendorDir, "modules.txt")) ?? "";
  const deleted = new Set([...synced.matchAll(/^# (\S+) .*=> /gm)].map(([, path]) => path));
  return unmatched.filter(([name]) => !deleted.has(name));
}

/** The version of each module that go.mod or deps.bzl names. Where they disagree, the higher. */
export function currentVersions({ project, listed }: ResolveContext): Map<string, string> {
  const versions = new Map([...listed].map(([name, { version }]) => [name, version]));
  for (const { path, version } of project?.requirements.values() ?? []) {
    if (compareVersions(version, versions.get(path) ?? "") > 0) versions.set(path, version);
  }
  return versions;
}

export function selectionRules(context: ResolveContext, limits: ReadonlyMap<string, string>): SelectionRules {
  const { project, reader, catalog } = context;
  const mainPaths = new Set(project?.mainModules.map(({ path }) => path));
  const oldMembers = project?.mainModules.filter(({ goMod }) => !isAtLeastGo(goMod.go, "1.17")) ?? [];
  const unpruned = new Set(oldMembers.flatMap(({ goMod }) => goMod.requires.map(({ path }) => path)));
  const prunes = context.kind === GO_KIND && (project?.isWorkspace || oldMembers.length === 0);
  return {
    isPruned: (path) => prunes && !unpruned.has(path),
    mainPaths,
    limits,
    async summary(module, chain) {
      try {
        const { go, requires } = await reader.requirementsOf(module);
        return { go, requires: requires.filter((required) => !catalog.isExcluded(required)) };
      } catch (error) {
        // A dependency may require a version of the main module that was never published.
        if (mainPaths.has(module.path) && hasCode(error, UNAVAILABLE)) return { go: undefined, requires: [] };
        if (error instanceof VendepsError) error.steps = [...chain().slice(0, -1).map(formatModule), ...error.steps];
        throw error;
      }
    },
  };
}

/** Rules under which every root keeps its version and no go.mod is read. */
export function trustingRules(context: ResolveContext): SelectionRules {
  const summary = async () => ({ go: undefined, requires: [] });
  return { ...selectionRules(context, new Map()), summary };
}
