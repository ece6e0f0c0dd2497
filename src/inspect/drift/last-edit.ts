// Where go.mod and deps.bzl disagree, the file that differs from vendor/manifest.bzl was edited last, and it wins.
//
// A sync follows deps.bzl, so afterwards the manifest no longer shows which file was edited. The manifest
// cannot hold that either, as it must not depend on history. A note in the private folder does.
import { remove } from "../../base/disk.js";
import type { Problem } from "../../base/error.js";
import { readIfPresent, writeAtomically } from "../../base/files.js";
import { compareVersions } from "../../go/version.js";
import { DEPS_FILE, formatReplacement, GO_KIND, type ModuleSpec, type Replacement } from "../../manifest/deps/spec.js";
import {
  isImpliedByWorkspace,
  isSameReplacement,
  type ProjectReplacement,
  type ProjectRequirement,
  readGoProject,
  replacementIn,
} from "../../manifest/go-project.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { MODULES_TXT } from "../../plan/layout.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import { statePath } from "../../plan/state/state-path.js";

const EDITED_FILES = ["go.mod", "deps.bzl", "both"] as const;
type EditedFile = (typeof EDITED_FILES)[number];

/** A module on whose version or replacement the files disagree. */
export interface Dispute {
  readonly module: ModuleSpec;
  readonly record: ModuleRecord | undefined;
  readonly required: ProjectRequirement | undefined;
  readonly replaced: ProjectReplacement | undefined;
  /** Undefined where they agree. */
  readonly version: EditedFile | undefined;
  readonly replacement: EditedFile | undefined;
}

const NOTE_FILE = "edited-last";

/** Without a manifest, as after `go mod vendor`, go.mod counts as the edited file. */
export function findDisputes(workspace: Workspace): Dispute[] {
  const project = readGoProject(workspace);
  const found = workspace.modules.flatMap((module) => {
    if (project === undefined || module.kind !== GO_KIND) return [];
    const required = project.requirements.get(module.name);
    const replaced = replacementIn(project, module.name, module.version);
    const isOtherVersion =
      required !== undefined &&
      required.version !== module.version &&
      !isImpliedByWorkspace(workspace, { path: module.name, version: module.version });
    const isOtherSource = (required ?? replaced) !== undefined && !isSameReplacement(module.replace, replaced?.replace);
    return isOtherVersion || isOtherSource ? { module, required, replaced, isOtherVersion, isOtherSource } : [];
  });
  if (found.length === 0) return [];
  const recorded = new Map(
    findManifest(workspace).manifest.modules.flatMap((record) =>
      record.kind === GO_KIND ? [[record.name, record]] : [],
    ),
  );
  const noted = readIfPresent(statePath(workspace.root, NOTE_FILE))?.toString().split("\n");
  return found.map(({ isOtherVersion, isOtherSource, ...sides }) => {
    const { module, required, replaced } = sides;
    const record = recorded.get(module.name);
    const judge = (inDeps: string | undefined, inGoMod: string | undefined, synced: string | undefined): EditedFile => {
      const known = EDITED_FILES.find((file) => noted?.includes(noteLine(module, inDeps, inGoMod, file)));
      if (known) return known;
      if (inGoMod === undefined) return wasReplacedInGoMod(workspace, module) ? "go.mod" : "deps.bzl";
      if (recorded.size === 0 || (record && synced === inDeps)) return "go.mod";
      return record && synced === inGoMod ? "deps.bzl" : "both";
    };
    return {
      ...sides,
      record,
      version: isOtherVersion ? judge(module.version, required?.version, record?.version) : undefined,
      replacement: isOtherSource ? judge(spelled(module), spelled(replaced), record?.replace) : undefined,
    };
  });
}

/** modules.txt shows go.mod's replacements as they were at the last sync. */
function wasReplacedInGoMod(workspace: Workspace, { name }: ModuleSpec): boolean {
  const lines = workspace.read(MODULES_TXT)?.toString().split("\n") ?? [];
  return lines.some((line) => line.startsWith(`# ${name} `) && line.includes("=> "));
}

/** The hint says which file `tidy` will follow. */
export function describeDispute(dispute: Dispute): Problem & { readonly module: string } {
  const { module, required, replaced } = dispute;
  const { name, version, replace, at } = module;
  if (required === undefined || dispute.version === undefined) {
    const [ours, theirs] = [module, replaced].map(spelled).map((one) => (one ? `replaced by ${one}` : "not replaced"));
    const message = `${name} is ${ours} in ${DEPS_FILE}, but ${theirs} in ${replaced?.file ?? required?.file}`;
    return { module: name, message, at, hint: "Run `vendeps tidy`." };
  }
  const message = `${name} is at ${version} in ${DEPS_FILE}, but at ${required.version} in ${required.file}`;
  const tidy = `Run \`vendeps tidy\` to take the version of ${winsVersion(dispute) ? DEPS_FILE : required.file}`;
  // In a fresh clone, an edit of deps.bzl that was synced looks like one of go.mod.
  const other =
    replace || winsVersion(dispute) ? "" : `, or \`vendeps update ${name}@${version}\` to take that of ${DEPS_FILE}`;
  return { module: name, message, at, hint: `${tidy}${other}.` };
}

/** Whether deps.bzl's version is the one to keep. Where both files were edited, the higher is. */
export function winsVersion({ module, required, version }: Dispute): boolean {
  return version === "deps.bzl" || (version === "both" && compareVersions(module.version, required?.version ?? "") > 0);
}

/** Call it under the lock, after a sync, with the disputes as they stood before it. */
export function noteLastEdits(root: string, disputes: readonly Dispute[]): void {
  const lines = disputes.flatMap(({ module, required, replaced, version, replacement }) => [
    ...(version ? [noteLine(module, module.version, required?.version, version)] : []),
    ...(replacement ? [noteLine(module, spelled(module), spelled(replaced), replacement)] : []),
  ]);
  if (lines.length > 0) writeAtomically(statePath(root, NOTE_FILE), lines.join("\n"));
  else remove(statePath(root, NOTE_FILE));
}

function noteLine(
  { name }: ModuleSpec,
  inDeps: string | undefined,
  inGoMod: string | undefined,
  file: EditedFile,
): string {
  return JSON.stringify([name, inDeps, inGoMod, file]);
}

function spelled(entry: { readonly replace: Replacement | undefined } | undefined): string | undefined {
  return entry?.replace && formatReplacement(entry.replace);
}
