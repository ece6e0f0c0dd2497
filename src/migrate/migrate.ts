// `migrate`, and the part of it that `init` does too: from what the workspace has told Gazelle to one proposal.
//
// 1. Find the Go modules that a `bazel_dep` supplies, since their zips may hold patches.
// 2. Carry each tag of go_deps and each `go_repository` into deps.bzl and vendeps.toml.
// 3. Hand the `use_repo` names to vendor/repos.bzl, so that the old labels count as uses.
// 4. Resolve, as `tidy` would at go.mod's versions. This also writes `override_repo`.
// 5. Take out the tags that are carried over or needless. Only now is it known which modules are used.

import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { readOwnCodeAhead } from "../inspect/first-party/read-ahead.js";
import { findDeadLabels } from "../inspect/labels/dead-labels.js";
import { readBazelModule } from "../manifest/bazel-module/read.js";
import { readGoProject } from "../manifest/go-project.js";
import { loadWorkspace, withEdits } from "../manifest/load-workspace.js";
import type { Workspace } from "../manifest/workspace.js";
import { repositoryName } from "../repos/names.js";
import { withQueriesResolved } from "../resolve/gomod/written-queries.js";
import { warnOfInnerModules } from "../resolve/init.js";
import { withNamedTargets, withSupplies } from "../resolve/labels/prepare.js";
import { findSupplies } from "../resolve/labels/supplied.js";
import { type Proposal, propose } from "../resolve/proposal.js";
import { overriddenBazelModules } from "./bazel-modules.js";
import { Carrier } from "./carrier.js";
import { carryAll } from "./carry.js";
import { readGoRepositories, readTags } from "./declarations.js";
import { leaveForeignModules } from "./foreign-modules.js";
import { revealVendor } from "./hidden-vendor.js";
import { aliasOddNames, removeTags, serveRepositories } from "./module-file.js";
import { carryScriptLabels } from "./other-files.js";
import { remainingWork, settle } from "./outcome.js";
import { type MigrationReport, reportOf, supplyNote } from "./report.js";
import { resolveCarried } from "./resolve-carried.js";
import { addRulesCc } from "./rules-cc.js";

export interface Migration extends Proposal {
  readonly report: MigrationReport;
}

export interface MigrateOptions {
  /** Edits MODULE.bazel and the ignore files. Without this, Bazel goes on using go_deps. */
  readonly takesOver: boolean;
}

export async function proposeMigration(
  context: Context,
  written: Workspace,
  { takesOver }: MigrateOptions,
): Promise<Migration> {
  const original = await withQueriesResolved(context, written);
  await readOwnCodeAhead(context, original);
  const module = readBazelModule(original.read);
  const tags = readTags(module);
  const macros = readGoRepositories(scanFirstParty(original).bazel.sources);
  if (readGoProject(original) === undefined && !tags.some(({ kind }) => kind === "module") && macros.length === 0) {
    warnOfInnerModules(context.host, original);
    if (original.modules.length === 0) return { ...propose(original, []), report: reportOf([]) };
  }
  const supplies = findSupplies(original);
  const notes = supplies.map(supplyNote);

  const carrier = new Carrier(context, withSupplies(original, supplies));
  const { kept, renamed } = await carryAll(carrier, [...tags, ...macros]);
  const modules = new Map([
    ...[...carrier.versions.keys()].map((path) => [repositoryName(path), path] as const),
    ...renamed,
  ]);
  const imported = [...module.imported.values()].filter(({ use, value }) => use.extension && modules.has(value));
  const visible = new Map([...renamed, ...imported.map(({ key, value }) => [key, modules.get(value) ?? ""] as const)]);
  // Until the extension serves them, only the labels of a listed module count as uses.
  for (const path of takesOver ? [] : visible.values()) carrier.entryOf(path);
  notes.push(...(await carryScriptLabels(carrier, visible)));

  let workspace = withEdits(carrier.workspace, carrier.edits());
  const isServed = takesOver && (tags.length + imported.length > 0 || hasLooseLabels(workspace));
  if (isServed) workspace = withEdits(workspace, serveRepositories(workspace, modules));
  workspace = await withNamedTargets(context, workspace);
  if (isServed) workspace = withEdits(workspace, aliasOddNames(workspace, notes));
  workspace = withEdits(workspace, revealVendor(workspace, takesOver, notes));

  const proposal = await resolveCarried(context, workspace, carrier, notes);
  workspace = await leaveForeignModules(context, proposal.workspace, notes);

  const ownCopies = isServed ? await overriddenBazelModules(context, workspace) : [];
  const staying = new Set([
    ...kept,
    ...tags.filter(({ kind, path = "" }) => kind === "gazelle_override" && ownCopies.includes(path)),
  ]);
  for (const declaration of [...tags, ...macros]) {
    const settled = settle(workspace, declaration);
    notes.push(...settled.notes);
    if (settled.stays && tags.includes(declaration)) staying.add(declaration);
  }
  if (isServed) workspace = withEdits(workspace, removeTags(workspace, { tags, staying, ownCopies }, notes));
  if (takesOver) workspace = withEdits(workspace, await addRulesCc(context, workspace, notes));
  notes.push(...remainingWork(workspace, tags, macros, takesOver));
  return { ...proposal, workspace: withoutUnusedCopies(workspace, carrier), report: reportOf(notes) };
}

/** Whether a label names a module's repository that nothing declares. */
function hasLooseLabels(workspace: Workspace): boolean {
  return findDeadLabels(workspace, scanFirstParty(workspace).bazel).some(({ lacks }) => lacks === "repository");
}

/** A patch is copied before it is known whether its module is used. */
function withoutUnusedCopies(workspace: Workspace, { newFiles }: Carrier): Workspace {
  const used = new Set(workspace.modules.flatMap(({ patches }) => patches));
  const edits = [...workspace.edits].filter(([file]) => !newFiles.has(file) || used.has(file));
  return edits.length === workspace.edits.size
    ? workspace
    : loadWorkspace(workspace.root, new Map(edits), workspace.firstLoad);
}
