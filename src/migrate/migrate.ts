// `migrate`, and the part of it that `init` does too: from what the workspace has told Gazelle to one proposal.
//
// 1. Find the Go modules that a `bazel_dep` supplies, since their zips may hold patches.
// 2. Carry each tag of go_deps and each `go_repository` into deps.bzl and vendeps.toml.
// 3. Hand the `use_repo` names to vendor/repos.bzl, so that the old labels count as uses.
// 4. Resolve, as `tidy` would at go.mod's versions. This also writes `override_repo`.
// 5. Take out the tags that are carried over or needless. Only now is it known which modules are used.

import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { findDeadLabels } from "../inspect/labels/dead-labels.js";
import { oldBazel } from "../inspect/labels/findings.js";
import { MODULE_FILE, readBazelModule } from "../manifest/bazel-module/read.js";
import { editDeps, entryOf } from "../manifest/deps/edit.js";
import { DEPS_FILE, GO_KIND } from "../manifest/deps/spec.js";
import { readGoProject } from "../manifest/go-project.js";
import { loadWorkspace } from "../manifest/load-workspace.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { repositoryName } from "../repos/names.js";
import { resolveContext } from "../resolve/context.js";
import { resolveGo } from "../resolve/gomod/resolve-go.js";
import { withQueriesResolved } from "../resolve/gomod/written-queries.js";
import { warnOfInnerModules } from "../resolve/init.js";
import { withEdits, withNamedTargets, withSupplies } from "../resolve/labels/prepare.js";
import { findSupplies } from "../resolve/labels/supplied.js";
import { type Proposal, propose } from "../resolve/proposal.js";
import { entriesOf } from "../resolve/resolution.js";
import { Carrier } from "./carrier.js";
import { carryAll } from "./carry.js";
import { type Declaration, readGoRepositories, readTags } from "./declarations.js";
import { revealVendor } from "./hidden-vendor.js";
import { aliasOddNames, isBuiltForOthers, noteForeignUses, removeTags, serveRepositories } from "./module-file.js";
import { carryScriptLabels } from "./other-files.js";
import { type MigrationReport, type Note, reportOf } from "./report.js";
import { MACRO_FILE } from "./seed.js";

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
  const module = readBazelModule(original.read);
  const tags = readTags(module);
  const macros = readGoRepositories(scanFirstParty(original).bazel.sources);
  if (readGoProject(original) === undefined && !tags.some(({ kind }) => kind === "module") && macros.length === 0) {
    warnOfInnerModules(context.host, original);
    if (!takesOver) return { ...propose(original, []), report: reportOf([]) };
  }
  const supplies = findSupplies(original);
  const notes = supplies.map(({ key, label, at }): Note => {
    return {
      outcome: "carried",
      message: `${key}: comes from a bazel_dep, as ${label} under [resolve] in ${SETTINGS_FILE}`,
      at,
    };
  });

  const carrier = new Carrier(context, withSupplies(original, supplies));
  const { kept, renamed } = await carryAll(carrier, [...tags, ...macros]);
  const modules = new Map([
    ...[...carrier.versions.keys()].map((path) => [repositoryName(path), path] as const),
    ...renamed,
  ]);
  const imported = [...module.imported.values()].filter(({ use, value }) => use.extension && modules.has(value));
  const visible = new Map([...renamed, ...imported.map(({ key, value }) => [key, modules.get(value) ?? ""] as const)]);
  for (const path of visible.values()) carrier.entryOf(path);
  notes.push(...(await carryScriptLabels(carrier, visible)));

  let workspace = withEdits(carrier.workspace, carrier.edits());
  const isServed =
    takesOver &&
    module.dependencies.has("rules_go") &&
    (tags.length + imported.length > 0 || hasLooseLabels(workspace));
  if (isServed) workspace = withEdits(workspace, serveRepositories(workspace, modules));
  workspace = await withNamedTargets(context, workspace);
  if (isServed) workspace = withEdits(workspace, aliasOddNames(workspace, notes));
  workspace = withEdits(workspace, revealVendor(workspace, takesOver, notes));

  const proposal = await resolveCarried(context, workspace, carrier);
  workspace = proposal.workspace;

  const staying = new Set(kept);
  for (const declaration of [...tags, ...macros]) notes.push(...settle(workspace, declaration, staying));
  if (isServed) workspace = withEdits(workspace, removeTags(workspace, tags, staying, notes));
  notes.push(...remainingWork(workspace, tags, macros, takesOver));
  return { ...proposal, workspace: withoutUnusedCopies(workspace, carrier), report: reportOf(notes) };
}

/** The modules that were listed only to carry something count as new, so they get a `sum` and a line as any other. */
async function resolveCarried(context: Context, workspace: Workspace, carrier: Carrier): Promise<Proposal> {
  const request = { startFresh: true, trustGoMod: true, targets: carrier.targets };
  const resolved = await resolveGo(resolveContext(context, workspace, GO_KIND), scanFirstParty(workspace), request);
  const before = { ...resolved.context, listed: carrier.context.listed };
  const asNew = await entriesOf(
    before,
    resolved.entries.map((entry) => ({ ...entry, path: entry.name })),
  );
  const resolution = {
    ...resolved,
    entries: resolved.entries.map((entry, index) => ({ ...entry, sum: entry.sum ?? asNew[index]?.sum })),
  };
  const { changes, heldBack } = propose(workspace, [{ ...resolution, context: before }]);
  const others = workspace.modules.filter(({ kind }) => kind !== GO_KIND).map(entryOf);
  const deps = editDeps(workspace.read(DEPS_FILE), [...others, ...resolution.entries]);
  return { workspace: withEdits(workspace, new Map([...resolution.edits, [DEPS_FILE, deps]])), changes, heldBack };
}

/** Whether a label names a module's repository that nothing declares. */
function hasLooseLabels(workspace: Workspace): boolean {
  return findDeadLabels(workspace, scanFirstParty(workspace).bazel).some(({ lacks }) => lacks === "repository");
}

/** The declaration's notes, given which modules are vendored. It is put among `staying` if it must. */
function settle(workspace: Workspace, declaration: Declaration, staying: Set<Declaration>): Note[] {
  const { path, notes, kind } = declaration;
  if (path === undefined || workspace.modules.some(({ name }) => name === path)) {
    if (notes.has("left")) staying.add(declaration);
    return notes.all.filter(({ outcome }) => kind !== "go_repository" || outcome !== "needless");
  }
  if (kind === "go_repository") return declaration.computed.length > 0 ? notes.all : [];
  const isForOthers = kind !== "module" && isBuiltForOthers(workspace, path);
  if (isForOthers) staying.add(declaration);
  const fate = isForOthers ? "; it stays for the other Bazel modules that go_deps serves" : "";
  return [
    {
      outcome: "needless",
      message: `${path}: ${kind} (nothing in the workspace uses the module${fate})`,
      at: notes.at,
    },
  ];
}

function remainingWork(
  workspace: Workspace,
  tags: readonly Declaration[],
  macros: readonly Declaration[],
  takesOver: boolean,
): Note[] {
  const { bazel } = scanFirstParty(workspace);
  const problems = [
    ...findDeadLabels(workspace, bazel).map(({ message, at, hint }) => ({ message, at, hint })),
    ...oldBazel(workspace),
  ];
  const [tag, macro] = [tags[0], macros[0]];
  if (tag && !takesOver) {
    const protos = bazel.links.some(({ call }) => call?.name === "go_proto_library")
      ? ", also for go_proto_library"
      : "";
    const message = `Bazel still takes the modules from go_deps${protos}, so a program could link two copies`;
    problems.push({ message, at: tag.notes.at, hint: `Run \`vendeps migrate\`, which edits ${MODULE_FILE}.` });
  }
  if (macro) {
    const message = `the ${macros.length} calls of go_repository stay, and labels that name them do not reach the vendored copies`;
    const hint =
      "Run Gazelle, which rewrites those labels. Then delete the calls, but for those that rules_go's own rules need.";
    problems.push({ message, at: macro.notes.at, hint });
  }
  const stale = bazel.labels.find(
    ({ call, repository, bazelPackage, target }) =>
      call?.name === "load" && !repository && !bazelPackage && target === DEPS_FILE,
  );
  if (stale && workspace.edits.has(MACRO_FILE)) {
    problems.push({
      message: `the macros of ${DEPS_FILE} have moved`,
      at: { file: stale.source.file },
      hint: `Load //:${MACRO_FILE}.`,
    });
  }
  return [...noteForeignUses(workspace), ...problems.map((problem): Note => ({ outcome: "left", ...problem }))];
}

/** A patch is copied before it is known whether its module is used. */
function withoutUnusedCopies(workspace: Workspace, { newFiles }: Carrier): Workspace {
  const used = new Set(workspace.modules.flatMap(({ patches }) => patches));
  const edits = [...workspace.edits].filter(([file]) => !newFiles.has(file) || used.has(file));
  return edits.length === workspace.edits.size ? workspace : loadWorkspace(workspace.root, new Map(edits));
}
