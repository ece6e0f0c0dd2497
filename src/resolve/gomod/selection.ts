// Selects the versions and packages of Go modules, loading no more of the module graph than the command needs.
import { isAtLeastGo } from "../../go/language-version.js";
import { parseGoMod } from "../../go/mod-file.js";
import { formatModule, type ModuleId, Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { listsEveryProvider } from "../../manifest/go-project.js";
import { hasCode, UNAVAILABLE, unlessFails } from "../attempt.js";
import { type Scope, trustingRules } from "../context.js";
import { refuseMissing, refuseSplits, refuseStillNeeded } from "../load/errors.js";
import type { Graph } from "../load/graph.js";
import type { PackageWalk, WalkRules } from "../load/package-loader.js";
import type { Seed } from "../load/root-packages.js";
import { walkVendored } from "../load/vendored-packages.js";
import type { Request } from "../resolution.js";
import { type Choice, chooseVersions, type Target } from "../versions/choose-versions.js";

export interface GoTask {
  readonly scope: Scope;
  readonly firstParty: FirstParty;
  readonly request: Request;
  readonly seeds: readonly Seed[];
  /** The modules that stay even without a package. */
  readonly keptModules: ReadonlySet<string>;
  /** What the listed packages imported before the command. Empty for `init` and `tidy`, which start afresh. */
  readonly before: Graph;
  findLatest(name: string, fixed: ReadonlySet<string>): Promise<ModuleId | undefined>;
}

export interface GoChoice extends Choice<PackageWalk> {
  /** The versions were taken as listed, and no go.mod was loaded. */
  readonly isTrusted: boolean;
}

export async function selectGo(task: GoTask, targets: readonly Target[]): Promise<GoChoice> {
  const { scope, request, seeds } = task;
  const { project } = scope;
  const isSimple = project === undefined || (!project.isWorkspace && listsEveryProvider(project));
  if (targets.length === 0 && (request.command === "remove" || (request.command === "init" && isSimple))) {
    const choice = await selectTrusting(task);
    const isRemoval = request.command === "remove";
    if (isRemoval) refuseStillNeeded(choice.explored, seeds, request.removedPackages ?? new Set());
    if (isRemoval || isSound(task, choice)) return choice;
  }
  try {
    return await selectFully(task, targets);
  } catch (error) {
    // An unused module that is gone from the proxy, or not cached, must not stop `tidy` from dropping it.
    if (request.command !== "tidy" || targets.length > 0 || !hasCode(error, UNAVAILABLE)) throw error;
    const choice = await unlessFails(UNAVAILABLE, () => selectTrusting(task));
    if (choice === undefined || !isSound(task, choice)) throw error;
    return choice;
  }
}

async function selectFully(task: GoTask, targets: readonly Target[]): Promise<GoChoice> {
  const { scope, seeds, request } = task;
  const choice = await chooseVersions(scope, rootRequirements(task), targets, (selection, fixed) =>
    walkVendored(scope, selection, {
      ...task,
      spareVersion: spareVersions(task),
      find: (name) => task.findLatest(name, fixed),
    }),
  );
  choice.explored.throwFailure();
  refuseMissing(scope, choice.selection, choice.explored, seeds);
  if (request.command === "add" || request.command === "update")
    await refuseSplits(scope, choice.selection, choice.explored);
  return { ...choice, isTrusted: false };
}

async function selectTrusting(task: GoTask): Promise<GoChoice> {
  const selection = await Selection.of(trustingRules(task.scope), rootRequirements(task));
  const rules = { spareVersion: spareVersions(task), find: async () => undefined };
  const explored = await walkVendored(task.scope, selection, { ...task, ...rules });
  explored.throwFailure();
  return { selection, explored, targets: new Map(), limits: new Map(), heldBack: [], isTrusted: true };
}

/** The go command's spot check: nothing is missing, and no module in use asks for more than is listed. */
function isSound({ scope }: GoTask, { selection, explored }: GoChoice): boolean {
  if (explored.missing.size > 0) return false;
  const modules = new Map([...explored.nodes.values()].map(({ module }) => [module.path, module]));
  return [...modules.values()].every((module) => {
    const { go, requires } = parseGoMod(scope.vendored.goModOf(module), `${formatModule(module)}/go.mod`, "dependency");
    const isAbove = ({ path, version }: ModuleId) => compareVersions(version, selection.roots.get(path) ?? version) > 0;
    const needsNewerGo = scope.project && isAtLeastGo(go, "1.21") && !isAtLeastGo(scope.project.goVersion, go ?? "");
    return !needsNewerGo && !requires.some((required) => isAbove(required) && !scope.catalog.isExcluded(required));
  });
}

/** go.mod's requirements, or without one deps.bzl's. Only `tidy` lets go.mod lower what deps.bzl says. */
function rootRequirements({ scope, request, keptModules }: GoTask): Map<string, string> {
  const { project, listed, catalog } = scope;
  const required = [...(project?.requirements.values() ?? [])].filter((module) => !catalog.isExcluded(module));
  const roots = new Map(required.map(({ path, version }) => [path, version]));
  for (const { name: path, version } of listed.values()) {
    const inGoMod = roots.get(path);
    const isHigher = request.command !== "tidy" && compareVersions(version, inGoMod ?? "") > 0;
    const counts = inGoMod === undefined ? project === undefined || keptModules.has(path) : isHigher;
    if (counts && !catalog.isExcluded({ path, version })) roots.set(path, version);
  }
  return roots;
}

/** A module that only deps.bzl lists keeps its version, but has no say in the others' until it proves to be needed. */
function spareVersions({ scope: { listed, project, catalog }, request }: GoTask): WalkRules["spareVersion"] {
  const graphDecides = request.command === "tidy" && project !== undefined && !listsEveryProvider(project);
  return (path, selected) => {
    const version = graphDecides && selected !== undefined ? undefined : listed.get(path)?.version;
    return version !== undefined && !catalog.isExcluded({ path, version }) ? version : undefined;
  };
}
