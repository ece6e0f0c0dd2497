// Selects the versions and packages of Go modules, loading no more of the module graph than the command needs.

import { isAtLeastGo } from "../../go/language-version.js";
import { parseGoMod } from "../../go/mod-file.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { listsEveryProvider } from "../../manifest/go-project.js";
import { hasCode, UNAVAILABLE, unlessFails } from "../attempt.js";
import { type ResolveContext, trustingRules } from "../context.js";
import { assertAllProvided, assertNoSplits, assertNotNeeded } from "../load/errors.js";
import type { Graph } from "../load/graph.js";
import type { LoadRules, PackageLoader } from "../load/package-loader.js";
import type { RootPackage } from "../load/root-packages.js";
import { loadVendored } from "../load/vendored-packages.js";
import type { ResolveRequest } from "../resolution.js";
import { type Choice, chooseVersions, type Target } from "../versions/choose-versions.js";

export interface GoTask {
  readonly context: ResolveContext;
  readonly firstParty: FirstParty;
  readonly request: ResolveRequest;
  readonly rootPackages: readonly RootPackage[];
  /** The modules that stay even without a package. */
  readonly keptModules: ReadonlySet<string>;
  /** What the listed packages imported before the command. It is empty under `startFresh`. */
  readonly before: Graph;
  findLatest(name: string, fixed: ReadonlySet<string>): Promise<ModuleVersion | undefined>;
}

export interface GoChoice extends Choice<PackageLoader> {
  /** The versions were taken as listed, and no go.mod was loaded. */
  readonly isTrusted: boolean;
}

export async function selectGo(task: GoTask, targets: readonly Target[]): Promise<GoChoice> {
  const { context, request, rootPackages } = task;
  const { project } = context;
  const isSimple = project === undefined || (!project.isWorkspace && listsEveryProvider(project));
  if (targets.length === 0 && request.keepVersions) {
    const choice = await selectTrusting(task);
    assertNotNeeded(choice.loaded, rootPackages, request.removedPackages ?? new Set());
    return choice;
  }
  if (targets.length === 0 && request.trustGoMod && isSimple) {
    const choice = await selectTrusting(task);
    if (passesSpotCheck(task, choice)) return choice;
  }
  try {
    return await selectFully(task, targets);
  } catch (error) {
    // An unused module that is gone from the proxy, or not cached, must not stop `tidy` from dropping it.
    if (!request.dropUnused || targets.length > 0 || !hasCode(error, UNAVAILABLE)) throw error;
    const choice = await unlessFails(UNAVAILABLE, () => selectTrusting(task));
    if (choice === undefined || !passesSpotCheck(task, choice)) throw error;
    return choice;
  }
}

async function selectFully(task: GoTask, targets: readonly Target[]): Promise<GoChoice> {
  const { context, rootPackages, request } = task;
  const choice = await chooseVersions(context, rootRequirements(task), targets, (selection, fixed) =>
    loadVendored(context, selection, {
      ...task,
      fallbackVersion: fallbackVersions(task),
      find: (name) => task.findLatest(name, fixed),
    }),
  );
  choice.loaded.throwFailure();
  assertAllProvided(context, choice.selection, choice.loaded, rootPackages);
  if (request.checkSplits) await assertNoSplits(context, choice.selection, choice.loaded);
  return { ...choice, isTrusted: false };
}

async function selectTrusting(task: GoTask): Promise<GoChoice> {
  const selection = await Selection.of(trustingRules(task.context), rootRequirements(task));
  const rules = { fallbackVersion: fallbackVersions(task), find: async () => undefined };
  const loaded = await loadVendored(task.context, selection, { ...task, ...rules });
  loaded.throwFailure();
  return { selection, loaded, targets: new Map(), limits: new Map(), heldBack: [], isTrusted: true };
}

/** The go command's spot check: nothing is missing, and no module in use asks for more than is listed. */
function passesSpotCheck({ context }: GoTask, { selection, loaded }: GoChoice): boolean {
  if (loaded.missing.size > 0) return false;
  const modules = new Map([...loaded.nodes.values()].map(({ module }) => [module.path, module]));
  return [...modules.values()].every((module) => {
    const { go, requires } = parseGoMod(
      context.vendored.goModOf(module),
      `${formatModule(module)}/go.mod`,
      "dependency",
    );
    const isAbove = ({ path, version }: ModuleVersion) =>
      compareVersions(version, selection.rootModules.get(path) ?? version) > 0;
    const needsNewerGo =
      context.project && isAtLeastGo(go, "1.21") && !isAtLeastGo(context.project.goVersion, go ?? "");
    return !needsNewerGo && !requires.some((required) => isAbove(required) && !context.catalog.isExcluded(required));
  });
}

/** go.mod's requirements, or without one deps.bzl's. Only `tidy` lets go.mod lower what deps.bzl says. */
function rootRequirements({ context, request, keptModules }: GoTask): Map<string, string> {
  const { project, listed, catalog } = context;
  const required = [...(project?.requirements.values() ?? [])].filter((module) => !catalog.isExcluded(module));
  const roots = new Map(required.map(({ path, version }) => [path, version]));
  for (const { name: path, version } of listed.values()) {
    const inGoMod = roots.get(path);
    const isHigher = !request.dropUnused && compareVersions(version, inGoMod ?? "") > 0;
    const counts = inGoMod === undefined ? project === undefined || keptModules.has(path) : isHigher;
    if (counts && !catalog.isExcluded({ path, version })) roots.set(path, version);
  }
  return roots;
}

/** A module that only deps.bzl lists keeps its version, but has no say in the others' until it proves to be needed. */
function fallbackVersions({ context: { listed, project, catalog }, request }: GoTask): LoadRules["fallbackVersion"] {
  const graphDecides = request.dropUnused && project !== undefined && !listsEveryProvider(project);
  return (path, selected) => {
    const version = graphDecides && selected !== undefined ? undefined : listed.get(path)?.version;
    return version !== undefined && !catalog.isExcluded({ path, version }) ? version : undefined;
  };
}
