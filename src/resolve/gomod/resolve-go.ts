// Works out what deps.bzl should say about Go modules, and go.mod with it.
// The steps are those of cmd/go's module loader:
//
// 1. Roots (load/root-packages.ts, starting-versions.ts). The root packages are those that the workspace's own files
//    import or name by label, and those that deps.bzl keeps. The root modules are go.mod's or, without one, deps.bzl's.
// 2. Selection (versions/choose-versions.ts, go/selection.ts). Minimal version selection runs over the root modules and
//    the versions that the command asks for. If the result breaks a hold or an exact version, the module at fault goes
//    down, and selection repeats.
// 3. The go command's turn (load/tidy-packages.ts). `go mod tidy` sees every build tag and the tests of dependencies,
//    and may add and raise root modules. Without versions to ask for, this step comes before step 2.
// 4. Loading (load/package-loader.ts). Imports are followed from the root packages, in patched source. A module that
//    only Bazel needs becomes a root here. A conflict that it brings in leads back to step 2.
// 5. go.mod (requirements.ts). Step 3 runs again on the result. If that raises a vendored module, the version becomes
//    a target, and all repeats from step 2.
//
// Each loop ends because versions move in one direction in it, and a module has finitely many.

import { cached } from "../../base/cached.js";
import { VendepsError } from "../../base/error.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { type ResolveContext, resolveContext } from "../context.js";
import { linkedTargets } from "../labels/linked-versions.js";
import { moduleLineEdits } from "../labels/module-lines.js";
import { stillNeeded } from "../load/errors.js";
import { looseEntries } from "../load/graph.js";
import { type RootPackage, workspaceRoots } from "../load/root-packages.js";
import { listedImports } from "../load/vendored-packages.js";
import { wantedPrograms } from "../programs.js";
import { entriesOf, type Resolution, type ResolveRequest, selectionReason } from "../resolution.js";
import { warnOfOtherTags, withUsedTags } from "../tags/custom-tags.js";
import type { Target } from "../versions/choose-versions.js";
import { goFileEdits } from "./edits.js";
import { warnOfNewerGo } from "./go-line.js";
import { ownLabelEdits } from "./own-labels.js";
import { explainPlaceholder } from "./placeholders.js";
import { requirementsFor } from "./requirements.js";
import { type GoChoice, type GoTask, selectGo } from "./selection.js";

export async function resolveGo(
  context: ResolveContext,
  firstParty: FirstParty,
  request: ResolveRequest,
): Promise<Resolution> {
  const task = await taskOf(context, firstParty, request);
  const heldBack = [];
  let targets = [...(request.targets ?? []), ...(await linkedTargets(context, firstParty.bazel, request))];
  const asked = new Set<string>();
  const tried = new Set<string>();
  for (;;) {
    const choice = await selectGo(task, targets).catch(async (error: unknown) => {
      throw await explainPlaceholder(context, error);
    });
    const tagged = request.startFresh && withUsedTags(context, choice.loaded);
    if (tagged) {
      const resolution = await resolveGo(resolveContext(context, tagged, GO_KIND), firstParty, request);
      return { ...resolution, edits: new Map([...tagged.edits, ...resolution.edits]) };
    }
    heldBack.push(...choice.heldBack);
    const modules = vendoredModules(task, choice);
    const further = await furtherTargets(task, choice, modules, asked);
    if (further.length > 0) {
      targets = [...choice.targets.values(), ...further];
      continue;
    }
    const needs = context.project && (await requirementsFor(task, context.project, choice, modules));
    // Code under a custom tag is not vendored, but what it requires counts all the same.
    const raised: readonly Target[] = needs?.raised ?? [];
    for (const module of raised) {
      if (tried.has(formatModule(module))) throw cannotRise(module);
      tried.add(formatModule(module));
    }
    if (raised.length > 0) {
      targets = [...choice.targets.values(), ...raised];
      continue;
    }
    const entries = await entriesOf(context, modules);
    const goFiles = context.project && needs ? await goFileEdits(context, context.project, needs) : [];
    const moduleLines = moduleLineEdits(context, firstParty, choice.loaded, request.startFresh === true);
    const edits = new Map([...goFiles, ...moduleLines, ...ownLabelEdits(context, choice.loaded)]);
    warnOfOtherTags(context, choice.loaded);
    if (context.project === undefined) await warnOfNewerGo(context, choice.selection, modules);
    return { context, entries, edits, heldBack, reasonFor: reasons(task, choice) };
  }
}

/** The module was raised once already, and a limit has taken it down again. */
function cannotRise(module: Target): VendepsError {
  return new VendepsError(
    "resolve",
    `go.mod needs ${formatModule(module)}, which conflicts with a named or held version`,
    {
      hint: "Name a higher version, or delete the `hold = True` that stands in its way.",
    },
  );
}

/** Each module is asked about once, so a target that a limit turns down does not come back. */
async function furtherTargets(
  { context, request: { furtherTarget } }: GoTask,
  { targets, limits }: GoChoice,
  modules: readonly ModuleVersion[],
  asked: Set<string>,
): Promise<Target[]> {
  const isSettled = ({ path, version }: ModuleVersion) =>
    asked.has(path) ||
    limits.has(path) ||
    [targets.get(path), context.listed.get(path)].some((one) => one?.version === version);
  const carried = modules.filter((module) => !isSettled(module));
  for (const { path } of carried) asked.add(path);
  const found = furtherTarget ? await mapSettled(carried, furtherTarget) : [];
  return found.filter((target) => target !== undefined);
}

async function taskOf(context: ResolveContext, firstParty: FirstParty, request: ResolveRequest): Promise<GoTask> {
  const { packages, modules } = workspaceRoots(context, firstParty);
  const common = { context, firstParty, request };
  if (request.startFresh) {
    return { ...common, rootPackages: packages, keptModules: new Set(modules.keys()), before: new Map() };
  }
  const { added = [], removedPackages = new Set<string>(), removedModules = new Set<string>() } = request;
  for (const name of removedModules) {
    const use = modules.get(name);
    if (use) throw stillNeeded(name, `${use.file} names it`);
  }
  const isKnown = (name: string) => context.listedPackages.has(name) || added.includes(name);
  const rootPackages = packages.filter(
    ({ name, use }) => isKnown(name) && (use !== undefined || !removedPackages.has(name)),
  );
  const before = await listedImports(context, firstParty);
  const loose = looseEntries(
    before,
    rootPackages.map(({ name }) => name),
    removedPackages,
  );
  const bare = [...context.listed.values()].filter((module) => module.packages.length === 0).map(({ name }) => name);
  return {
    ...common,
    rootPackages: [
      ...rootPackages,
      ...[...loose, ...added].map((name): RootPackage => ({ name, use: undefined, isForGo: true })),
    ],
    keptModules: new Set([...modules.keys(), ...bare].filter((name) => !removedModules.has(name))),
    before,
  };
}

function vendoredModules(task: GoTask, { selection, loaded }: GoChoice) {
  const { keptModules } = task;
  const programs = wantedPrograms(task);
  const modules = new Map<string, ModuleVersion & { packages: string[]; binaries: string[] }>();
  const entryOf = (path: string) =>
    cached(modules, path, () => ({ path, version: selection.rootModules.get(path) ?? "", packages: [], binaries: [] }));
  for (const path of keptModules) entryOf(path);
  for (const { name, module, isCommand } of loaded.nodes.values()) {
    entryOf(module.path).packages.push(name);
    if (isCommand && programs.has(name)) entryOf(module.path).binaries.push(name);
  }
  return sortedBy(modules.values(), ({ path }) => path);
}

function reasons({ context, rootPackages }: GoTask, { selection, targets, loaded: { nodes } }: GoChoice) {
  const users = new Map<string, string>();
  const note = (name: string, user: string, from?: string) => {
    const path = nodes.get(name)?.module.path;
    if (path !== undefined && path !== from && !users.has(path)) users.set(path, user);
  };
  for (const { name, use } of rootPackages) if (use) note(name, `used by ${use.file}`);
  for (const { name, module, imports, testImports } of sortedBy(nodes.values(), (node) => node.name)) {
    for (const { path } of imports) note(path, `imported by ${name}`, module.path);
    for (const { path } of testImports) note(path, `imported by the tests of ${name}`, module.path);
  }
  return (module: ModuleVersion) => {
    const required = context.project?.requirements.get(module.path);
    const isFromGoMod = required?.version === module.version && context.listed.has(module.path);
    const requirer = required?.version === module.version ? undefined : selection.requirerOf(module);
    const otherwise = isFromGoMod ? `as in ${required.file}` : requirer && `required by ${formatModule(requirer)}`;
    return (
      selectionReason(selection, targets, module) ??
      otherwise ??
      users.get(module.path) ??
      "has a package that has moved"
    );
  };
}
