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
import { loadWorkspace } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import { parsePatchArgs } from "../../patch/patch-args.js";
import { type FileEdit, writePatch } from "../../patch/write-patch.js";
import { collectKnownSums } from "../../plan/known-sums.js";
import { Layout } from "../../plan/layout.js";
import { findHandEdits } from "../../plan/state/hand-edits.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";
import { cannotCapture, type EditedModule, editedModule } from "./edited-module.js";
import { findEdits, isExecutableIn, type WholeModule } from "./find-edits.js";

export interface Capture {
  /** Its `edits` hold the patch and deps.bzl. Nothing has been written. */
  readonly workspace: Workspace;
  readonly patch: Buffer;
  readonly edits: readonly FileEdit[];
}

/** Makes the patch `patchPath` from a module's hand edits, and proves that a sync with it gives them back. */
export async function captureEdits(
  context: Context,
  inputs: SyncInputs,
  module: ModuleSpec,
  patchPath: string,
): Promise<Capture> {
  const { workspace } = inputs;
  const vendored = editedModule(inputs, module);
  const edits = await withWholeModule(context, vendored, (pristine) => findEdits(vendored, pristine));
  if (edits.length === 0) throw nothingToCapture(vendored);
  const binaries = edits.flatMap((edit) => binaryProblem(vendored, edit) ?? []);
  if (binaries.length > 0) throw cannotCapture(vendored, binaries);

  const patch = writePatch(edits, parsePatchArgs(module.patchArgs).strip ?? 1);
  const deps = addPatchToDeps(workspace.read(DEPS_FILE) ?? Buffer.alloc(0), module, patchPath);
  const edited = loadWorkspace(workspace.root, new Map([...workspace.edits, [patchPath, patch], [DEPS_FILE, deps]]));
  const patched = { ...vendored, workspace: edited, module: { ...module, patches: [...module.patches, patchPath] } };
  const losses = await withWholeModule(context, patched, (whole) => lostEdits(patched, whole, edits)).catch(
    (error: unknown) => [failureToApply(error, module, patchPath)],
  );
  if (losses.length > 0) throw cannotCapture(vendored, losses);
  return { workspace: edited, patch, edits };
}

/** Warnings are held back, since the sync that follows gives them. */
function withWholeModule<T>(
  context: Context,
  { workspace, state, module }: EditedModule,
  use: (whole: WholeModule) => T,
): Promise<T> {
  const quiet = { ...context, host: withoutWarnings(context.host) };
  return withModuleSource(quiet, sourceRequest(workspace, module, collectKnownSums(workspace, state)), (source) =>
    withTree(source, async (tree) => use({ tree, executable: source.executable })),
  );
}

function nothingToCapture(vendored: EditedModule): VendepsError {
  const { workspace, state, record, folder } = vendored;
  if (findHandEdits(workspace, state).some((edit) => edit.record === record && !edit.generatedIntact)) {
    const hint = "To keep a BUILD file of your own, copy it elsewhere and name it as the package's `build_file`.";
    return cannotCapture(vendored, [{ message: "only generated BUILD files were edited", hint }]);
  }
  return new VendepsError("patch", `no file in ${folder} differs from the module's own`, {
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
