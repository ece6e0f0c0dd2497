// The walk that decides which Go packages are vendored.
import { join } from "node:path";
import { cached } from "../../base/cached.js";
import { VendepsError } from "../../base/error.js";
import { statIfPresent } from "../../base/files.js";
import { mapSettled } from "../../base/parallel.js";
import { relativeTo, selfAndParents } from "../../base/slash-path.js";
import { importPathFault } from "../../go/module-path.js";
import type { ModuleId, Selection } from "../../go/selection.js";
import type { FolderImports, ImportUse } from "../../go/source/package-imports.js";
import { isStandardImport } from "../../go/standard-library.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { mainModuleOf } from "../../manifest/go-project.js";
import type { Scope } from "../context.js";
import { findProvider } from "../versions/find-provider.js";
import type { Graph } from "./graph.js";
import { type Import, type PackageFacts, PackageWalk, type WalkRules } from "./package-loader.js";
import type { Seed } from "./root-packages.js";

export interface VendoredWalkOptions {
  readonly firstParty: FirstParty;
  readonly seeds: readonly Seed[];
  /** The imports from before the command. Those that deps.bzl did without then, it does without now. */
  readonly before: Graph;
  readonly spareVersion: WalkRules["spareVersion"];
  readonly find: WalkRules["find"];
}

/**
 * Tests count for the packages that the seeds need. A package that only such a test needs brings nothing new for its
 * own tests, or the tests of tests would pull in much of the ecosystem.
 */
export function walkVendored(scope: Scope, selection: Selection, options: VendoredWalkOptions): Promise<PackageWalk> {
  const { firstParty, seeds, before } = options;
  async function read(module: ModuleId, name: string): Promise<PackageFacts | undefined> {
    const facts = factsOf(scope, firstParty, module, name, await scope.vendored.read(module, name));
    if (facts === undefined) return undefined;
    const isOwn = (path: string) => isOwnPackage(scope, firstParty, selection, path);
    const wasLeftOut = (path: string) => !scope.listedPackages.has(path) && before.get(name)?.includes(path);
    const isFollowed = ({ path, isRequired }: Import) => !isOwn(path) && (isRequired || !wasLeftOut(path));
    return {
      isCommand: facts.isCommand,
      imports: facts.imports.filter(isFollowed),
      testImports: facts.testImports.filter(isFollowed),
      ownImports: [...facts.imports, ...facts.testImports].map(({ path }) => path).filter(isOwn),
    };
  }
  return PackageWalk.run(selection, { ...options, read }, async (walk) => {
    await walk.follow(seeds.map(({ name }) => name));
    await walk.followTests((name) => scope.listedPackages.has(name));
  });
}

function factsOf(
  { listedPackages, workspace: { settings } }: Scope,
  firstParty: FirstParty,
  module: ModuleId,
  name: string,
  scanned: FolderImports | undefined,
): PackageFacts | undefined {
  const spec = listedPackages.get(name);
  // A listed folder may hold only tests, or only what its `build_file` builds.
  const isListedHere = spec?.module.name === module.path;
  const isHandMade = isListedHere && (spec.buildFile !== undefined || spec.module.version === module.version);
  if (scanned === undefined || !(scanned.isPackage || isHandMade)) return undefined;
  const labelled = (firstParty.packageUses.get(name) ?? []).filter(({ kind }) => kind === GO_KIND);
  const combine = (found: readonly ImportUse[], listed: readonly string[], isRequired: boolean): Import[] =>
    [
      ...found.map(({ path, everywhere }) => ({ path, isRequired: isRequired && everywhere })),
      ...listed.filter((path) => !isStandardImport(path)).map((path) => ({ path, isRequired })),
    ].filter(({ path }) => !settings.resolve.has(path) && importPathFault(path) === undefined);
  const labels = labelled.map(({ path }) => ({ path, isRequired: false }));
  if (spec?.buildFile !== undefined) return { isCommand: scanned.isCommand, imports: labels, testImports: [] };
  const hasTests = settings.tests && !spec?.noTests;
  return {
    isCommand: scanned.isCommand,
    imports: [...combine(scanned.imports, [...(spec?.deps ?? []), ...(spec?.binaryDeps ?? [])], true), ...labels],
    testImports: hasTests ? combine(scanned.testImports, spec?.testDeps ?? [], false) : [],
  };
}

/**
 * Whether an import is the workspace's own code. A module's path may extend a main module's, and a vendored module's
 * source may lie in the workspace too, with its go.mod: neither makes its packages the workspace's.
 */
export function isOwnPackage(scope: Scope, firstParty: FirstParty, selection: Selection, name: string): boolean {
  if (!firstParty.isOwn(name)) return false;
  const owner = scope.project && mainModuleOf(scope.project, name);
  const prefixes = [...selfAndParents(name)];
  if (owner === undefined) return !prefixes.some((path) => selection.roots.has(path));
  const isClaimed = prefixes.some((path) => path.length > owner.path.length && selection.selected.has(path));
  return (
    !isClaimed || statIfPresent(join(scope.workspace.root, owner.folder, relativeTo(name, owner.path))) !== undefined
  );
}

/** What each listed package imports now. One that cannot be read imports nothing: the command may be its repair. */
export async function listedImports(scope: Scope, firstParty: FirstParty): Promise<Graph> {
  const entries = await mapSettled(scope.listedPackages.values(), async ({ name, module: spec }) => {
    const module = { path: spec.name, version: spec.version };
    const scanned = await scope.vendored
      .read(module, name)
      .catch(() => scope.published.read(module, name))
      .catch((error) => {
        if (error instanceof VendepsError && error.code !== "interrupted") return undefined;
        throw error;
      });
    const { imports = [], testImports = [] } = factsOf(scope, firstParty, module, name, scanned) ?? {};
    return [name, [...imports, ...testImports].map(({ path }) => path)] as const;
  });
  return new Map(entries);
}

/** Looks packages up at their latest version, once each, but never moves a module in `fixed`. */
export function latestProviders(
  scope: Scope,
): (name: string, fixed: ReadonlySet<string>) => Promise<ModuleId | undefined> {
  const answers = new Map<string, Promise<ModuleId | undefined>>();
  return async (name, fixed) => {
    const provides = async (module: ModuleId) => (await scope.published.read(module, name))?.isPackage === true;
    const module = await cached(answers, name, () => findProvider(scope, name, "latest", provides));
    return module && !fixed.has(module.path) ? module : undefined;
  };
}
