// Loads the Go packages that are vendored.

import { join } from "node:path";
import { VendepsError } from "../../base/error.js";
import { statIfPresent } from "../../base/files.js";
import { mapSettled } from "../../base/parallel.js";
import { relativeTo, selfAndParents } from "../../base/slash-path.js";
import { checkImportPath } from "../../go/module-path.js";
import type { ModuleVersion } from "../../go/module-version.js";
import type { Selection } from "../../go/selection.js";
import type { FolderImports, ImportUse } from "../../go/source/package-imports.js";
import { isStandardImport } from "../../go/standard-library.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { mainModuleOf } from "../../manifest/go-project.js";
import { resolvedAway, resolvedLabel } from "../../manifest/resolved-labels.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";
import type { ResolveOptions } from "../resolution.js";
import type { Graph } from "./graph.js";
import { type Import, type LoadRules, type PackageInfo, PackageLoader } from "./package-loader.js";
import type { RootPackage } from "./root-packages.js";

export interface VendoredLoadOptions {
  readonly firstParty: FirstParty;
  readonly request: ResolveOptions;
  readonly rootPackages: readonly RootPackage[];
  /** The imports from before the command. Optional imports that were not vendored before stay unvendored. */
  readonly before: Graph;
  readonly fallbackVersion: LoadRules["fallbackVersion"];
  readonly find: LoadRules["find"];
}

/**
 * Tests count for the packages that the root packages need. A package that only such a test needs brings nothing new for its
 * own tests, or the tests of tests would pull in much of the ecosystem.
 */
export function loadVendored(
  context: ResolveContext,
  selection: Selection,
  options: VendoredLoadOptions,
): Promise<PackageLoader> {
  const { firstParty, request, rootPackages, before } = options;
  const isResolved = (path: string) => resolvedLabel(context.workspace.settings, path) !== undefined;
  /** A package under [resolve] may exist in Bazel alone. Only a tidy asks the proxy for it, as `go mod tidy` does. */
  async function find(name: string, selected: ReadonlyMap<string, string>): Promise<ModuleVersion | undefined> {
    if (!isResolved(name)) return options.find(name, selected);
    return request.dropUnused ? unlessFails(UNAVAILABLE, () => options.find(name, selected)) : undefined;
  }
  async function read(module: ModuleVersion, name: string): Promise<PackageInfo | undefined> {
    const facts = packageInfo(context, firstParty, module, name, await context.vendored.read(module, name));
    if (facts === undefined) return undefined;
    const isOwn = (path: string) => isOwnPackage(context, firstParty, selection, path);
    const wasLeftOut = (path: string) => !context.listedPackages.has(path) && before.get(name)?.includes(path);
    const isFollowed = ({ path, isRequired }: Import) => !isOwn(path) && (isRequired || !wasLeftOut(path));
    return {
      isCommand: facts.isCommand,
      tagged: facts.tagged,
      imports: facts.imports.filter(isFollowed),
      testImports: facts.testImports.filter(isFollowed),
      ownImports: [...facts.imports, ...facts.testImports]
        .map(({ path }) => path)
        .filter((path) => isOwn(path) && !isResolved(path)),
    };
  }
  return PackageLoader.run(selection, { ...options, read, find }, async (loader) => {
    await loader.follow(rootPackages.map(({ name }) => name));
    await loader.followTests((name) => context.listedPackages.has(name));
  });
}

function packageInfo(
  { listedPackages, workspace }: ResolveContext,
  firstParty: FirstParty,
  module: ModuleVersion,
  name: string,
  scanned: FolderImports | undefined,
): PackageInfo | undefined {
  const { settings } = workspace;
  const spec = listedPackages.get(name);
  // A listed folder may hold only tests, or only what its `build_file` builds.
  const isListedHere = spec?.module.name === module.path;
  const isHandMade = isListedHere && (spec.buildFile !== undefined || spec.module.version === module.version);
  if (scanned === undefined || !(scanned.isPackage || isHandMade)) return undefined;
  const labelled = (firstParty.packageUses.get(name) ?? []).filter(({ kind }) => kind === GO_KIND);
  const isResolvedAway = resolvedAway(workspace);
  const isResolved = (path: string) => resolvedLabel(settings, path) !== undefined;
  const combine = (found: readonly ImportUse[], listed: readonly string[], isRequired: boolean): Import[] =>
    [
      ...found.map(({ path, everywhere }) => ({ path, isRequired: isRequired && everywhere })),
      ...listed.filter((path) => !isStandardImport(path)).map((path) => ({ path, isRequired })),
    ]
      .filter(({ path }) => !isResolvedAway(path) && checkImportPath(path) === undefined)
      .map((use) => (isResolved(name) || isResolved(use.path) ? { ...use, isRequired: false } : use));
  const labels = labelled.map(({ path }) => ({ path, isRequired: false }));
  if (spec?.buildFile !== undefined) return { isCommand: scanned.isCommand, imports: labels, testImports: [] };
  const hasTests = settings.tests && !spec?.noTests && !isResolved(name);
  return {
    isCommand: scanned.isCommand,
    tagged: scanned.tagged,
    imports: [...combine(scanned.imports, [...(spec?.deps ?? []), ...(spec?.binaryDeps ?? [])], true), ...labels],
    testImports: hasTests ? combine(scanned.testImports, spec?.testDeps ?? [], false) : [],
  };
}

/**
 * Whether an import is the workspace's own code. A module's path may extend a main module's, and a vendored module's
 * source may lie in the workspace too, with its go.mod: neither makes its packages the workspace's.
 */
export function isOwnPackage(
  context: ResolveContext,
  firstParty: FirstParty,
  selection: Record<"rootModules" | "selected", Pick<ReadonlySet<string>, "has">>,
  name: string,
): boolean {
  if (!firstParty.isOwn(name)) return false;
  const owner = context.project && mainModuleOf(context.project, name);
  const prefixes = [...selfAndParents(name)];
  if (owner === undefined) return !prefixes.some((path) => selection.rootModules.has(path));
  const isClaimed = prefixes.some((path) => path.length > owner.path.length && selection.selected.has(path));
  return (
    !isClaimed || statIfPresent(join(context.workspace.root, owner.folder, relativeTo(name, owner.path))) !== undefined
  );
}

/** What each listed package imports now. One that cannot be read imports nothing: the command may be its repair. */
export async function listedImports(context: ResolveContext, firstParty: FirstParty): Promise<Graph> {
  const entries = await mapSettled(context.listedPackages.values(), async ({ name, module: spec }) => {
    const module = { path: spec.name, version: spec.version };
    const scanned = await context.vendored
      .read(module, name)
      .catch(() => context.published.read(module, name))
      .catch((error) => {
        if (error instanceof VendepsError && error.code !== "interrupted") return undefined;
        throw error;
      });
    const { imports = [], testImports = [] } = packageInfo(context, firstParty, module, name, scanned) ?? {};
    return [name, [...imports, ...testImports].map(({ path }) => path)] as const;
  });
  return new Map(entries);
}
