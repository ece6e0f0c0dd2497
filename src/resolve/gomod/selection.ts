// Selects the versions and packages of Go modules, loading no more of the module graph than the command needs.

import { isAtLeastGo } from "../../go/language-version.js";
import { parseGoMod } from "../../go/mod-file.js";
import { formatModule, type ModuleVersion, modulesIn } from "../../go/module-version.js";
import { newestGo } from "../../go/newest-go.js";
import { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { listsEveryProvider } from "../../manifest/go-project.js";
import { hasCode, UNAVAILABLE, unlessFails } from "../attempt.js";
import { type ResolveContext, trustingRules } from "../context.js";
import { assertAllProvided, assertNoSplits, assertNotNeeded, assertOnePathEach } from "../load/errors.js";
import type { Graph } from "../load/graph.js";
import type { LoadRules, PackageLoader } from "../load/package-loader.js";
import type { RootPackage } from "../load/root-packages.js";
import { loadVendored } from "../load/vendored-packages.js";
import type { ResolveRequest } from "../resolution.js";
import { type Bounds, type Choice, chooseVersions, type Target } from "../versions/choose-versions.js";
import { findLatest } from "../versions/find-provider.js";
import { holdLimits, impliedGraph, rootRequirements, type Tidied, tidyFirst } from "./starting-versions.js";

type Versions = ReadonlyMap<string, string>;

export interface GoTask {
  readonly context: ResolveContext;
  readonly firstParty: FirstParty;
  readonly request: ResolveRequest;
  readonly rootPackages: readonly RootPackage[];
  /** The modules that stay even without a package. */
  readonly keptModules: ReadonlySet<string>;
  /** What the listed packages imported before the command. It is empty under `startFresh`. */
  readonly before: Graph;
}

export interface GoChoice extends Choice<PackageLoader> {
  /** The versions were taken as listed, and `selection` has loaded no go.mod. */
  readonly isTrusted: boolean;
  /** What the go command selected before, where `require` lines alone do not tell. */
  readonly implied: Versions | undefined;
  readonly tidied?: Tidied;
}

export async function selectGo(task: GoTask, targets: readonly Target[]): Promise<GoChoice> {
  const { context, request, rootPackages } = task;
  const { project } = context;
  if (targets.length === 0 && request.keepVersions) {
    const choice = await selectTrusting(task, undefined);
    assertNotNeeded(choice.loaded, rootPackages, request.removedPackages ?? new Set());
    return choice;
  }
  const graph = await impliedGraph(task);
  const implied = graph?.selected;
  // The go command never edits a go.work's members to build them, so there every command starts by trusting them.
  const mayTrust = project?.isWorkspace
    ? graph?.conflicts.length === 0 && isImplied(task, graph.selected)
    : request.trustGoMod && (project === undefined || listsEveryProvider(project) || (graph && !graph.newestGo));
  if (targets.length === 0 && mayTrust) {
    const choice = await selectTrusting(task, implied);
    if (passesSpotCheck(task, choice)) return choice;
  }
  try {
    return await selectFully(task, targets, graph);
  } catch (error) {
    // An unused module that is gone from the proxy, or not cached, must not stop `tidy` from dropping it.
    if (!request.dropUnused || targets.length > 0 || !hasCode(error, UNAVAILABLE)) throw error;
    const choice = await unlessFails(UNAVAILABLE, () => selectTrusting(task, implied));
    if (choice === undefined || !passesSpotCheck(task, choice)) throw error;
    return choice;
  }
}

/** Whether deps.bzl asks for no more than the graph selects. A module that only Bazel uses may well. */
function isImplied(task: GoTask, implied: Versions): boolean {
  const listed = [...task.context.listed.values()].filter(({ name }) => implied.has(name));
  const asked = new Map([...listed.map(({ name, version }) => [name, version] as const), ...rootRequirements(task)]);
  return [...asked].every(([path, version]) => compareVersions(version, implied.get(path) ?? "") <= 0);
}

/** The go command has its turn before the vendored packages are loaded, so that go.mod ends as it would leave it. */
async function selectFully(task: GoTask, targets: readonly Target[], before: Selection | undefined): Promise<GoChoice> {
  const implied = before?.selected;
  const { context, rootPackages, request, keptModules } = task;
  const { project } = context;
  const asked = project?.isWorkspace ? restrict(implied, (path) => project.requirements.has(path)) : implied;
  let start = rootRequirements(task, asked);
  const rulesFor = (fixed: ReadonlySet<string>, known: Versions | undefined): Omit<LoadRules, "read"> => ({
    fallbackVersion: fallbackVersions(task, known),
    find: (name, selected) => findLatest(context, name, selected, fixed),
  });
  let tidied: Tidied | undefined;
  if (targets.length === 0) {
    const limits = holdLimits(task);
    const rules = rulesFor(new Set(limits.keys()), implied);
    tidied = await tidyFirst(task, { rootModules: start, newestGo: before?.newestGo }, limits, rules);
    const stays = (path: string) => tidied?.paths.has(path) !== false || keptModules.has(path);
    start = restrict(new Map([...start, ...(tidied?.versions ?? [])]), stays);
    const lazy = tidied?.isOutgrown && (await selectTrusting(task, implied, start));
    if (lazy && passesSpotCheck(task, lazy)) return { ...lazy, tidied };
  }
  async function load(selection: Selection, { fixed, limits, dropped }: Bounds) {
    // A module that has just gone down or out must not come back at its former version.
    const known = targets.length > 0 && !project?.isWorkspace ? undefined : (tidied?.versions ?? implied);
    const { fallbackVersion, find } = rulesFor(fixed, known);
    const rules: Omit<LoadRules, "read"> = {
      fallbackVersion: (path, selected) => (dropped.has(path) ? undefined : fallbackVersion(path, selected)),
      find,
    };
    if (targets.length > 0) {
      const newest = newestGo([before?.newestGo, selection.newestGo]);
      tidied = await tidyFirst(task, { rootModules: selection.rootModules, newestGo: newest }, limits, rules);
      await selection.addRoots(modulesIn(tidied?.versions ?? new Map()));
    }
    // Before Go 1.17 every module of the graph competes for a package, whether or not go.mod names it.
    if (before && !project?.isWorkspace && tidied === undefined)
      await selection.addRoots(modulesIn(selection.selected));
    return loadVendored(context, selection, { ...task, ...rules });
  }
  const choice = await chooseVersions(context, start, targets, load, (path) => !keptModules.has(path));
  choice.loaded.throwFailure();
  assertAllProvided(context, choice.selection, choice.loaded, rootPackages);
  assertOnePathEach(context, choice.loaded);
  if (request.checkSplits) await assertNoSplits(context, choice.selection, choice.loaded);
  return { ...choice, isTrusted: false, implied, tidied };
}

function restrict(versions: Versions | undefined, keeps: (path: string) => boolean): Map<string, string> {
  return new Map([...(versions ?? [])].filter(([path]) => keeps(path)));
}

async function selectTrusting(
  task: GoTask,
  implied: Versions | undefined,
  roots: Versions = rootRequirements(task, implied),
): Promise<GoChoice> {
  const selection = await Selection.of(trustingRules(task.context), roots);
  const rules = { fallbackVersion: fallbackVersions(task, undefined), find: async () => undefined };
  const loaded = await loadVendored(task.context, selection, { ...task, ...rules });
  loaded.throwFailure();
  assertOnePathEach(task.context, loaded);
  return { selection, loaded, targets: new Map(), limits: new Map(), heldBack: [], isTrusted: true, implied };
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

/**
 * A module that only deps.bzl lists keeps its version, but has no say in the others' until it proves to be needed.
 * `known` has the go command's versions of other modules that are no roots.
 */
function fallbackVersions({ context, request }: GoTask, known: Versions | undefined): LoadRules["fallbackVersion"] {
  const { listed, project, catalog } = context;
  const graphDecides = request.dropUnused && project !== undefined && !listsEveryProvider(project);
  return (path, selected) => {
    const ofGo = known?.get(path);
    if (request.dropUnused && !project?.isWorkspace && ofGo !== undefined) return ofGo;
    const version = graphDecides && selected !== undefined ? undefined : listed.get(path)?.version;
    const isUsable = version !== undefined && !catalog.isExcluded({ path, version });
    return isUsable && compareVersions(version, ofGo ?? "") > 0 ? version : ofGo;
  };
}
