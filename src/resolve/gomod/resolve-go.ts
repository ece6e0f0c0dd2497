// Works out what deps.bzl should say about Go modules, and go.mod with it.

import { cached } from "../../base/cached.js";
import { warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import type { ModuleId } from "../../go/selection.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import type { Scope } from "../context.js";
import { stillNeeded } from "../load/errors.js";
import { looseEntries } from "../load/graph.js";
import { type Seed, workspaceSeeds } from "../load/root-packages.js";
import { latestProviders, listedImports } from "../load/vendored-packages.js";
import { entriesOf, type Request, type Resolution, selectionReason } from "../resolution.js";
import type { Target } from "../versions/choose-versions.js";
import { goFileEdits } from "./edits.js";
import { warnOfNewerGo } from "./go-line.js";
import { ownLabelEdits } from "./own-labels.js";
import { goNeedsOf } from "./requirements.js";
import { type GoChoice, type GoTask, selectGo } from "./selection.js";

export async function resolveGo(scope: Scope, firstParty: FirstParty, request: Request): Promise<Resolution> {
  const task = await taskOf(scope, firstParty, request);
  const heldBack = [];
  let targets = request.targets ?? [];
  for (;;) {
    const choice = await selectGo(task, targets);
    heldBack.push(...choice.heldBack);
    const modules = vendoredModules(task, choice);
    const needs = scope.project && (await goNeedsOf(task, scope.project, choice, modules));
    // Code under a custom tag is not vendored, but what it requires counts all the same.
    const raised: readonly Target[] = needs?.raised ?? [];
    if (raised.length > 0) {
      targets = [...choice.targets.values(), ...raised];
      continue;
    }
    const entries = await entriesOf(scope, modules);
    const goFiles = scope.project && needs ? await goFileEdits(scope, scope.project, needs) : [];
    const edits = new Map([...goFiles, ...ownLabelEdits(scope, choice.explored)]);
    warnOfResolved(task, choice);
    if (scope.project === undefined) await warnOfNewerGo(scope, choice.selection, modules);
    return { scope, entries, edits, heldBack, reasonFor: reasons(task, choice) };
  }
}

async function taskOf(scope: Scope, firstParty: FirstParty, request: Request): Promise<GoTask> {
  const { packages, modules } = workspaceSeeds(scope, firstParty);
  const common = { scope, firstParty, request, findLatest: latestProviders(scope) };
  if (request.command === "init" || request.command === "tidy") {
    return { ...common, seeds: packages, keptModules: new Set(modules.keys()), before: new Map() };
  }
  const { added = [], removedPackages = new Set<string>(), removedModules = new Set<string>() } = request;
  for (const name of removedModules) {
    const use = modules.get(name);
    if (use) throw stillNeeded(name, `${use.file} names it`);
  }
  const isKnown = (name: string) => scope.listedPackages.has(name) || added.includes(name);
  const seeds = packages.filter(({ name, use }) => isKnown(name) && (use !== undefined || !removedPackages.has(name)));
  const before = await listedImports(scope, firstParty);
  const loose = looseEntries(
    before,
    seeds.map(({ name }) => name),
    removedPackages,
  );
  const bare = [...scope.listed.values()].filter((module) => module.packages.length === 0).map(({ name }) => name);
  return {
    ...common,
    seeds: [...seeds, ...[...loose, ...added].map((name): Seed => ({ name, use: undefined, isForGo: true }))],
    keptModules: new Set([...modules.keys(), ...bare].filter((name) => !removedModules.has(name))),
    before,
  };
}

function vendoredModules({ seeds, keptModules, request }: GoTask, { selection, explored }: GoChoice) {
  const programs = new Set([
    ...(request.added ?? []),
    ...seeds.flatMap(({ name, use }) => (use?.via === "tool" ? name : [])),
  ]);
  const modules = new Map<string, ModuleId & { packages: string[]; binaries: string[] }>();
  const entryOf = (path: string) =>
    cached(modules, path, () => ({ path, version: selection.roots.get(path) ?? "", packages: [], binaries: [] }));
  for (const path of keptModules) entryOf(path);
  for (const { name, module, isCommand } of explored.nodes.values()) {
    entryOf(module.path).packages.push(name);
    if (isCommand && programs.has(name)) entryOf(module.path).binaries.push(name);
  }
  return sortedBy(modules.values(), ({ path }) => path);
}

function reasons({ scope, seeds }: GoTask, { selection, targets, explored: { nodes } }: GoChoice) {
  const users = new Map<string, string>();
  const note = (name: string, user: string, from?: string) => {
    const path = nodes.get(name)?.module.path;
    if (path !== undefined && path !== from && !users.has(path)) users.set(path, user);
  };
  for (const { name, use } of seeds) if (use) note(name, `used by ${use.file}`);
  for (const { name, module, imports, testImports } of sortedBy(nodes.values(), (node) => node.name)) {
    for (const { path } of imports) note(path, `imported by ${name}`, module.path);
    for (const { path } of testImports) note(path, `imported by the tests of ${name}`, module.path);
  }
  return (module: ModuleId) => {
    const required = scope.project?.requirements.get(module.path);
    const isFromGoMod = required?.version === module.version && scope.listed.has(module.path);
    const reason = selectionReason(selection, targets, module) ?? (isFromGoMod ? `as in ${required.file}` : undefined);
    return reason ?? users.get(module.path) ?? "has a package that has moved";
  };
}

/** In vendor mode the go command looks nowhere else, and [resolve] leaves a hole there. */
function warnOfResolved({ scope, request, firstParty }: GoTask, { explored }: GoChoice): void {
  const { settings } = scope.workspace;
  if (scope.project === undefined || settings.vendorDir !== "vendor" || request.command !== "init") return;
  const use = firstParty.outsideUses.find(({ path }) => settings.resolve.has(path) && !explored.nodes.has(path));
  if (use === undefined) return;
  warn(scope.context.host, {
    message: `${use.path} is under [resolve], so it is not in vendor/, where the go command looks for it`,
    at: { file: use.file },
    hint: "Run go with -mod=mod. Bazel is not affected.",
  });
}
