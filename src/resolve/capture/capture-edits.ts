// `patch`: from hand edits in the vendor folder to a patch file that deps.bzl lists.
import { type Problem, VendepsError } from "../../base/error.js";
import { withoutWarnings } from "../../base/quiet-host.js";
import { isAlwaysDropped } from "../../bazel/analyze/dropped-files.js";
import type { Context } from "../../execute/context.js";
import { sourceRequest, withModuleSource } from "../../execute/stage/module-source.js";
import { prune } from "../../execute/stage/prune.js";
import { withTree } from "../../execute/stage/tree-source.js";
import { addPatchToDeps } from "../../manifest/deps/edit.js";
import { DEPS_FILE, type ModuleSpec } from "../../manifest/deps/spec.js";
import { withEdits } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { RewrittenPatch } from "../../patch/merge/patch-stack.js";
import { parsePatchArgs } from "../../patch/patch-args.js";
import type { PatchFile } from "../../patch/patch-file.js";
import { type FileEdit, writePatch } from "../../patch/write-patch.js";
import { moduleKey } from "../../plan/actions.js";
import { collectKnownSums } from "../../plan/known-sums.js";
import { Layout } from "../../plan/layout.js";
import { findHandEdits } from "../../plan/state/hand-edits.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";
import { withRewrittenPatches } from "../carry/rewritten-patches.js";
import { cannotCapture, type EditedModule, editedModule } from "./edited-module.js";
import { backupFiles, findEdits, isExecutableIn, type WholeModule } from "./find-edits.js";
import { conflictedFiles, markerProblems, resolvePatches } from "./resolutions.js";

export interface Capture {
  /** Its `edits` hold the patches and deps.bzl. Nothing has been written. */
  readonly workspace: Workspace;
  /** Undefined when the edits only resolve conflicts. */
  readonly newPatch: PatchFile | undefined;
  /** The module's patches in which a resolution has taken the place of a conflict. */
  readonly resolved: readonly RewrittenPatch[];
  readonly edits: readonly FileEdit[];
  /** Editors' files that were left out, from the module's root. */
  readonly backups: readonly string[];
}

/** Makes the patch `patchPath` from a module's hand edits, and proves that a sync with it gives them back. */
export async function captureEdits(
  context: Context,
  inputs: SyncInputs,
  module: ModuleSpec,
  patchPath: string,
): Promise<Capture> {
  const vendored = editedModule(inputs, module);
  const { edits, backups, conflicted } = await withWholeModule(context, vendored, (pristine) => ({
    edits: findEdits(vendored, pristine),
    backups: backupFiles(vendored, pristine.tree),
    conflicted: conflictedFiles(pristine),
  }));
  if (edits.length + conflicted.size === 0) throw nothingToCapture(vendored, backups);
  const binaries = edits.flatMap((edit) => binaryProblem(vendored, edit) ?? []);
  const refused = binaries.length > 0 ? binaries : markerProblems(vendored, edits, conflicted);
  if (refused.length > 0) throw cannotCapture(vendored, refused);

  const resolved = conflicted.size > 0 ? await resolvePatches(context, vendored, edits, conflicted) : [];
  const others = edits.filter(({ path }) => !conflicted.has(path));
  const strip = parsePatchArgs(module.patchArgs).strip ?? 1;
  const newPatch = others.length > 0 ? { name: patchPath, content: writePatch(others, strip) } : undefined;
  const workspace = withNewPatch(withRewrittenPatches(inputs.workspace, module, resolved), module, newPatch);
  const spec = workspace.modules.find((listed) => moduleKey(listed) === moduleKey(module)) ?? module;
  const patched = { ...vendored, workspace, module: spec };
  const losses = await withWholeModule(context, patched, (whole) => lostEdits(patched, whole, edits)).catch(
    (error: unknown) => [failureToApply(error, module, patchPath)],
  );
  if (losses.length > 0) throw cannotCapture(vendored, losses);
  return { workspace, newPatch, resolved, edits, backups };
}

function withNewPatch(workspace: Workspace, module: ModuleSpec, patch: PatchFile | undefined): Workspace {
  if (patch === undefined) return workspace;
  const deps = addPatchToDeps(workspace.read(DEPS_FILE) ?? Buffer.alloc(0), module, patch.name);
  return withEdits(
    workspace,
    new Map([
      [patch.name, patch.content],
      [DEPS_FILE, deps],
    ]),
  );
}

/** Warnings are held back, since the sync that follows gives them. */
function withWholeModule<T>(
  context: Context,
  { workspace, state, module }: EditedModule,
  use: (whole: WholeModule) => T,
): Promise<T> {
  const quiet = { ...context, host: withoutWarnings(context.host) };
  return withModuleSource(quiet, sourceRequest(workspace, module, collectKnownSums(workspace, state)), (source) =>
    withTree(source, async (tree) => {
      const patchedPaths = [...(source.changes?.keys() ?? [])].filter((path) => tree.has(path));
      return use({ tree, executable: source.executable, patchedPaths });
    }),
  );
}

function nothingToCapture(vendored: EditedModule, backups: readonly string[]): VendepsError {
  const { workspace, state, record, folder } = vendored;
  if (findHandEdits(workspace, state).some((edit) => edit.record === record && !edit.generatedIntact)) {
    const hint = "To keep a BUILD file of your own, copy it elsewhere and name it as the package's `build_file`.";
    return cannotCapture(vendored, [{ message: "only generated BUILD files were edited", hint }]);
  }
  const apart = backups.length > 0 ? `, apart from an editor's ${backups.join(", ")}` : "";
  return new VendepsError("patch", `no file in ${folder} differs from the module's own${apart}`, {
    hint: "Edit the files there, and then run the command again.",
  });
}

function binaryProblem({ folder }: EditedModule, { path, before, after }: FileEdit): Problem | undefined {
  const isModeOnly = before !== undefined && after?.content.equals(before.content);
  if (isModeOnly || ![before, after].some((version) => version?.content.includes(0))) return undefined;
  const hint = after
    ? "Take that edit back. To change binary files, point `replace` at a fork or a folder."
    : `Add "${path}" to the module's \`exclude\` instead of deleting it.`;
  return { message: "it is a binary file", at: { file: `${folder}/${path}` }, hint };
}

/** The edits that a sync would undo, though `whole` has the new patch applied. */
function lostEdits(vendored: EditedModule, whole: WholeModule, edits: readonly FileEdit[]): Problem[] {
  const { workspace, module, folder } = vendored;
  const kept = new Set(
    prune(whole.tree, module, workspace.settings, Layout.wanted(workspace).foreignClaims(module)).kept,
  );
  const isExecutable = isExecutableIn(whole, module);
  return edits.flatMap(({ path, before, after }): Problem[] => {
    const at = { file: `${folder}/${path}` };
    const content = whole.tree.has(path) ? whole.tree.read(path) : undefined;
    // `executables` may give a new file its mode.
    const hasMode = before === undefined || after?.executable === isExecutable(path);
    const isReproduced = after ? content?.equals(after.content) && hasMode : content === undefined;
    if (!isReproduced) return [{ message: "the patch would not give this edit back", at, hint: patchArgsHint(module) }];
    if (after === undefined || kept.has(path)) return [];
    const hint = isAlwaysDropped(path)
      ? "Delete it. Files of this name are never vendored."
      : `Delete it, or keep it: list its package, or add "${path}" to the module's \`include\`.`;
    return [{ message: "pruning would drop this file", at, hint }];
  });
}

function failureToApply(error: unknown, module: ModuleSpec, patchPath: string): Problem {
  if (!(error instanceof VendepsError) || error.at?.file !== patchPath) throw error;
  return { message: error.message, hint: patchArgsHint(module) ?? "Rename, convert or delete that file." };
}

function patchArgsHint({ patchArgs }: ModuleSpec): string | undefined {
  const { others } = parsePatchArgs(patchArgs);
  return others.length > 0
    ? `Its patch_args (${others.join(" ")}) hold for every patch. Write this one by hand.`
    : undefined;
}
