import { warn } from "../base/host.js";
import { sortedBy } from "../base/order.js";
import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import type { ModuleId } from "../go/selection.js";
import { type FirstParty, scanFirstParty } from "../inspect/first-party.js";
import { readGoProject } from "../manifest/go-project.js";
import { GO_KIND, type Replacement } from "../manifest/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { managedModules } from "../plan/layout.js";
import { type Advice, adviceOn, newerMajor, warnOfAdvice } from "./advice.js";
import type { HeldBack, Target } from "./choose-versions.js";
import { listedModules, unknownName } from "./listed.js";
import { type EntryChange, type Proposal, propose } from "./proposal.js";
import { parseQuery } from "./query.js";
import { resolve } from "./resolve.js";
import { currentVersions, openScope } from "./scope.js";
import { type Fix, type Limits, nextVersion, type Subject } from "./update-target.js";

export interface UpdateOptions extends Limits {
  /** Each "MODULE" or "MODULE@VERSION". None means every module in deps.bzl. */
  readonly modules?: readonly string[];
  /** Move only the modules with known vulnerabilities, and only as far as the fixes. */
  readonly security?: boolean;
}

export interface UpdateProposal extends Proposal {
  readonly advice: readonly Advice[];
}

export async function proposeUpdate(
  context: Context,
  workspace: Workspace,
  options: UpdateOptions,
): Promise<UpdateProposal> {
  let subjects = subjectsOf(workspace, options.modules ?? []);
  if (options.security) subjects = await withFixes(context, workspace, subjects);
  const firstParty = scanFirstParty(workspace);
  const updates = await mapSettled(new Set(subjects.map(({ kind }) => kind)), (kind) =>
    updateKind(
      context,
      workspace,
      firstParty,
      kind,
      subjects.filter((subject) => subject.kind === kind),
      options,
    ),
  );
  const proposal = propose(
    workspace,
    updates.flatMap(({ resolution }) => resolution ?? []),
  );
  const key = ({ kind, module }: HeldBack | Advice | EntryChange) => `${kind} ${module}`;
  const forkReasons = new Map(updates.flatMap(({ forkReasons }) => forkReasons));
  const changes = [
    ...proposal.changes.map((change) => ({ ...change, reason: forkReasons.get(key(change)) ?? change.reason })),
    ...unvendoredChanges(workspace, proposal.workspace, subjects),
  ];
  const advice = sortedBy(
    updates.flatMap((update) => update.advice),
    key,
  );
  warnOfAdvice(context.host, advice);
  return {
    workspace: proposal.workspace,
    changes: sortedBy(changes, key),
    heldBack: sortedBy([...updates.flatMap(({ heldBack }) => heldBack), ...proposal.heldBack], key),
    advice,
  };
}

function subjectsOf(workspace: Workspace, operands: readonly string[]): Subject[] {
  if (operands.length === 0)
    return managedModules(workspace).map(({ kind, name }) => ({ kind, path: name, isNamed: false }));
  return operands.map(parseQuery).flatMap(({ name, version: query }) => {
    const modules: { kind: string; name: string }[] = listedModules(workspace, name);
    if (modules.length === 0 && readGoProject(workspace)?.requirements.has(name)) modules.push({ kind: GO_KIND, name });
    if (modules.length === 0) throw unknownName(workspace, name);
    return modules.map((module) => ({ kind: module.kind, path: module.name, isNamed: true, query }));
  });
}

/** The subjects that have a fix, or for which the user named a version. */
async function withFixes({ host, offline }: Context, workspace: Workspace, subjects: readonly Subject[]) {
  const { audit } = await import("../inspect/audit.js");
  const report = await audit(host, workspace, { offline, jobs: undefined });
  return subjects.flatMap((subject): Subject[] => {
    const found = report.vulnerabilities.filter(
      ({ module }) => module.kind === subject.kind && module.name === subject.path,
    );
    for (const { advisory, module } of found.filter(({ fixed }) => fixed === undefined)) {
      const hint = "Run `vendeps audit` for the details. Patch the module, or ignore the advisory in vendeps.toml.";
      warn(host, { message: `no version of ${module.name} fixes ${advisory.id}`, at: module.at, hint });
    }
    const version = found.length > 0 ? report.fixes.get(subject.path) : undefined;
    const fix: Fix | undefined =
      version === undefined
        ? undefined
        : { version, ids: found.flatMap(({ advisory, fixed }) => (fixed ? advisory.id : [])) };
    return fix || subject.query ? [{ ...subject, fix }] : [];
  });
}

async function updateKind(
  context: Context,
  workspace: Workspace,
  firstParty: FirstParty,
  kind: string,
  subjects: readonly Subject[],
  options: UpdateOptions,
) {
  let scope = openScope(context, workspace, kind);
  const versions = currentVersions(scope);
  const currentOf = (path: string): ModuleId => ({ path, version: versions.get(path) ?? "" });
  const targets: Target[] = [];
  const forks = new Map<string, Replacement>();
  const forkReasons: [key: string, reason: string][] = [];
  let done = 0;
  const steps = await mapSettled(subjects, async (subject) => {
    const current = currentOf(subject.path);
    const mayHaveMajor = !options.security && subject.query === undefined && !scope.reader.replacementOf(current);
    const majors = mayHaveMajor ? newerMajor(scope, current) : [];
    const [step] = await Promise.all([nextVersion(scope, subject, current, options), majors]);
    context.host.report({ type: "progress", task: "looking up versions", done: ++done, total: subjects.length });
    return { ...step, path: subject.path, majors: await majors };
  });
  for (const { path, target, isFork } of steps) {
    if (target && isFork) {
      forks.set(path, { type: "fork", path: target.path, version: target.version });
      forkReasons.push([`${kind} ${path}`, target.reason]);
    } else if (target) targets.push(target);
  }
  if (forks.size > 0) scope = openScope(context, workspace, kind, forks);
  const resolution =
    targets.length + forks.size > 0 ? await resolve(scope, firstParty, { command: "update", targets }) : undefined;
  const finals = new Map(resolution?.entries.map(({ name, version }) => [name, version]));
  const advice = await mapSettled(new Set(subjects.map(({ path }) => path)), async (path) => {
    const source = scope.reader.downloadOf({ path, version: finals.get(path) ?? currentOf(path).version });
    const isGone = resolution !== undefined && !finals.has(path);
    return source && !isGone ? (await adviceOn(scope, source)).map((one) => ({ ...one, module: path })) : [];
  });
  const heldBack = steps.flatMap(({ path, heldBack }) =>
    heldBack && finals.get(path) !== heldBack.version ? { kind, module: path, ...heldBack } : [],
  );
  return { resolution, forkReasons, heldBack, advice: [...advice.flat(), ...steps.flatMap(({ majors }) => majors)] };
}

/** For named modules that only go.mod has. */
function unvendoredChanges(before: Workspace, after: Workspace, subjects: readonly Subject[]): EntryChange[] {
  const listed = new Set([...before.modules, ...after.modules].map(({ name }) => name));
  return subjects.flatMap(({ kind, path }) => {
    if (listed.has(path)) return [];
    const [from, to] = [before, after].map((files) => readGoProject(files)?.requirements.get(path)?.version);
    const rest = { reason: "only go.mod has it", addedPackages: [], removedPackages: [] };
    return from === to ? [] : [{ kind, module: path, from, to, ...rest }];
  });
}
