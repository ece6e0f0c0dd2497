// `update`: which modules to move, and the account of how they moved.

import type { Problem } from "../base/error.js";
import { warn } from "../base/host.js";
import { mapSettled } from "../base/parallel.js";
import { withoutWarnings } from "../base/quiet-host.js";
import type { Context } from "../execute/context.js";
import type { ModuleVersion } from "../go/module-version.js";
import { type FirstParty, scanFirstParty } from "../inspect/first-party/first-party.js";
import { readOwnCodeAhead } from "../inspect/first-party/read-ahead.js";
import { GO_KIND, type Replacement } from "../manifest/deps/spec.js";
import { readGoProject } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";
import { actionModuleKey } from "../plan/actions.js";
import { managedModules } from "../plan/layout.js";
import { type CarriedProposal, carryPatches, type PatchChange } from "./carry/carry-patches.js";
import { heldBackWarning, targetOf, withConflicts, withHolds } from "./carry/holds.js";
import { assertNoConflicts, conflictsOf } from "./carry/patch-report.js";
import { currentVersions, type ResolveContext, resolveContext } from "./context.js";
import { withQueriesResolved } from "./gomod/written-queries.js";
import { listedModules, unknownName } from "./listed.js";
import { byModule, type EntryChange, propose } from "./proposal.js";
import { resolve } from "./resolve.js";
import { type Advice, adviceOn, newerMajor, warnOfAdvice } from "./versions/advice.js";
import { parseQuery } from "./versions/query.js";
import { type Limits, nextVersion, type UpdateRequest } from "./versions/update-target.js";

export interface UpdateOptions extends Limits {
  /** Each "MODULE" or "MODULE@VERSION". None means every module in deps.bzl. */
  readonly modules?: readonly string[];
  /** Move only the modules with known vulnerabilities, and only as far as the fixes. */
  readonly security?: boolean;
  /** Move a module even if a patch conflicts with its new version, and write the conflict into the patch. */
  readonly leaveConflicts?: boolean;
}

export interface UpdateProposal extends CarriedProposal {
  readonly advice: readonly Advice[];
}

export async function proposeUpdate(
  context: Context,
  written: Workspace,
  options: UpdateOptions,
): Promise<UpdateProposal> {
  const workspace = await withQueriesResolved(context, written);
  const wanted = subjectsOf(workspace, options.modules ?? []);
  const subjects = options.security ? await withFixes(context, workspace, wanted) : wanted;
  await readOwnCodeAhead(context, workspace);
  const firstParty = scanFirstParty(workspace);
  const held = new Map<string, PatchChange>();
  // Each round holds at least one more module back. Only the last round's warnings are still true.
  for (;;) {
    const warnings: Problem[] = [];
    const quiet = { ...context, host: withoutWarnings(context.host, warnings) };
    const proposal = await proposeOnce(quiet, withHolds(workspace, held), firstParty, subjects, options);
    const conflicts = options.leaveConflicts ? [] : conflictsOf(proposal);
    const mayHold = !options.modules?.length && conflicts.every((conflict) => !held.has(actionModuleKey(conflict)));
    if (conflicts.length === 0) {
      for (const problem of [...warnings, ...[...held.values()].map(heldBackWarning)]) warn(context.host, problem);
      return { ...proposal, heldBack: withConflicts(proposal.heldBack, held) };
    }
    if (!mayHold) assertNoConflicts(proposal, ["update", ...new Set(conflicts.map(targetOf))]);
    for (const conflict of conflicts.toReversed()) held.set(actionModuleKey(conflict), conflict);
  }
}

async function proposeOnce(
  context: Context,
  workspace: Workspace,
  firstParty: FirstParty,
  subjects: readonly UpdateRequest[],
  options: UpdateOptions,
): Promise<UpdateProposal> {
  const updates = await mapSettled(new Set(subjects.map(({ kind }) => kind)), (kind) => {
    const own = subjects.filter((subject) => subject.kind === kind);
    return updateKind(resolveContext(context, workspace, kind), firstParty, own, options);
  });
  const resolutions = updates.flatMap(({ resolution }) => resolution ?? []);
  const proposal = await carryPatches(context, propose(workspace, resolutions));
  const advice = byModule(updates.flatMap((update) => update.advice));
  warnOfAdvice(context.host, advice);
  return {
    ...proposal,
    changes: byModule([...proposal.changes, ...unvendoredChanges(workspace, proposal.workspace, subjects)]),
    heldBack: byModule([...updates.flatMap(({ heldBack }) => heldBack), ...proposal.heldBack]),
    advice,
  };
}

function subjectsOf(workspace: Workspace, operands: readonly string[]): UpdateRequest[] {
  if (operands.length === 0) {
    return managedModules(workspace).map(({ kind, name }) => ({ kind, path: name, isNamed: false }));
  }
  const subjects = operands.map(parseQuery).flatMap(({ name, version: query }) => {
    const modules: { kind: string; name: string }[] = listedModules(workspace, name);
    if (modules.length === 0 && readGoProject(workspace)?.requirements.has(name)) modules.push({ kind: GO_KIND, name });
    if (modules.length === 0) throw unknownName(workspace, name);
    return modules.map((module) => ({ kind: module.kind, path: module.name, isNamed: true, query }));
  });
  // Two packages of one module name it once.
  return [...new Map(subjects.map((subject) => [JSON.stringify(subject), subject])).values()];
}

/** The subjects that have a fix, or for which the user named a version. */
async function withFixes(context: Context, workspace: Workspace, subjects: readonly UpdateRequest[]) {
  const { audit } = await import("../inspect/audit/audit.js");
  const report = await audit(context, workspace);
  return subjects.flatMap((subject): UpdateRequest[] => {
    const found = report.vulnerabilities.filter(
      ({ module }) => module.kind === subject.kind && module.name === subject.path,
    );
    for (const { advisory, module } of found.filter(({ fixed }) => fixed === undefined)) {
      const hint = "Run `vendeps audit` for the details. Patch the module, or ignore the advisory in vendeps.toml.";
      warn(context.host, { message: `no version of ${module.name} fixes ${advisory.id}`, at: module.at, hint });
    }
    const ids = found.flatMap(({ advisory, fixed }) => (fixed ? advisory.id : []));
    const version = report.fixes.get(subject.path);
    if (version !== undefined && ids.length > 0) return [{ ...subject, fix: { version, ids } }];
    return subject.query ? [subject] : [];
  });
}

async function updateKind(
  before: ResolveContext,
  firstParty: FirstParty,
  subjects: readonly UpdateRequest[],
  limits: Limits,
) {
  const { host, workspace, kind } = before;
  const versions = currentVersions(before);
  let done = 0;
  const steps = await mapSettled(subjects, async (subject) => {
    const current = { path: subject.path, version: versions.get(subject.path) ?? "" };
    const step = await nextVersion(before, subject, current, limits);
    host.report({ type: "progress", task: "looking up versions", done: ++done, total: subjects.length });
    return { ...step, subject, current };
  });
  const targets = steps.flatMap(({ target, isFork }) => (target && !isFork ? target : []));
  const forks = steps.flatMap(({ subject, target, isFork }) => (target && isFork ? { subject, target } : []));
  const replacements = new Map<string, Replacement>(
    forks.map(({ subject, target: { path, version } }) => [subject.path, { type: "fork", path, version }]),
  );
  const context = forks.length > 0 ? resolveContext(before, workspace, kind, replacements) : before;
  const forkReasons = new Map(forks.map(({ subject, target }) => [subject.path, target.reason]));
  // As with `go get -u`, an update of all modules also covers those that it brings in.
  const furtherTarget = subjects.some(({ isNamed, fix }) => isNamed || fix)
    ? undefined
    : async ({ path, version }: ModuleVersion) =>
        (await nextVersion(context, { kind, path, isNamed: false }, { path, version }, limits)).target;
  const resolution =
    targets.length + forks.length > 0
      ? { ...(await resolve(context, firstParty, { targets, furtherTarget, checkSplits: true })), forkReasons }
      : undefined;

  const chosen = resolution ? new Map(resolution.entries.map(({ name, version }) => [name, version])) : versions;
  const staying = steps.filter(({ subject }) => chosen.has(subject.path) || !context.listed.has(subject.path));
  const advice = await mapSettled(staying, ({ subject, current }) =>
    adviceAfter(context, subject, { ...current, version: chosen.get(subject.path) ?? current.version }),
  );
  const heldBack = staying.flatMap(({ subject: { path }, heldBack }) =>
    heldBack && chosen.get(path) !== heldBack.version ? { kind, module: path, ...heldBack } : [],
  );
  return { resolution, heldBack, advice: advice.flat() };
}

/** A newer major version is news only where the user can act on it, which is not so for an indirect requirement. */
async function adviceAfter(
  context: ResolveContext,
  { isNamed, query, fix }: UpdateRequest,
  module: ModuleVersion,
): Promise<Advice[]> {
  const source = context.reader.downloadOf(module);
  if (source === undefined) return [];
  const isOwnChoice = isNamed || context.project?.requirements.get(module.path)?.indirect !== true;
  const mayChangeMajor = isOwnChoice && !query && !fix && !context.reader.replacementOf(module);
  const advice = await Promise.all([adviceOn(context, source), mayChangeMajor ? newerMajor(context, module) : []]);
  return advice.flat().map((one) => ({ ...one, module: module.path }));
}

/** For named modules that only go.mod has. */
function unvendoredChanges(before: Workspace, after: Workspace, subjects: readonly UpdateRequest[]): EntryChange[] {
  const listed = new Set([...before.modules, ...after.modules].map(({ name }) => name));
  return subjects.flatMap(({ kind, path }) => {
    if (listed.has(path)) return [];
    const [from, to] = [before, after].map((files) => readGoProject(files)?.requirements.get(path)?.version);
    const rest = { reason: "only go.mod has it", addedPackages: [], removedPackages: [] };
    return from === to ? [] : [{ kind, module: path, from, to, ...rest }];
  });
}
