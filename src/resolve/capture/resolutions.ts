// The part of `patch` that ends the conflicts which `--leave-conflicts` wrote into a module's patches.
import type { Problem } from "../../base/error.js";
import type { Context } from "../../execute/context.js";
import { withScratchFolders } from "../../execute/stage/module-source.js";
import { foldResolutions } from "../../patch/merge/fold-resolutions.js";
import { conflictsIn, readingsOf } from "../../patch/merge/markers.js";
import { PatchStack, type RewrittenPatch } from "../../patch/merge/patch-stack.js";
import type { FileEdit } from "../../patch/write-patch.js";
import { readPatches } from "../../plan/inputs.js";
import { withModuleTree } from "../carry/merge-module.js";
import type { EditedModule } from "./edited-module.js";
import type { WholeModule } from "./find-edits.js";
import { markerProblem } from "./stray-edits.js";

/** The text of each file in which the module's patches leave a conflict. */
export function conflictedFiles({ tree, patchedPaths }: WholeModule): Map<string, string> {
  const texts = patchedPaths.map((path) => [path, tree.read(path).toString("latin1")] as const);
  return new Map(texts.filter(([, text]) => conflictsIn(text) !== ""));
}

/** The markers that a patch of `edits` would hold, and those of conflicts that nobody has touched. */
export function markerProblems(
  { folder, paths }: EditedModule,
  edits: readonly FileEdit[],
  conflicted: ReadonlyMap<string, string>,
): Problem[] {
  const untouched = [...conflicted].filter(([path]) => paths.includes(path));
  const contents = new Map<string, Buffer | undefined>(
    untouched.map(([path, text]) => [path, Buffer.from(text, "latin1")]),
  );
  for (const { path, after } of edits) contents.set(path, after?.content);
  return [...contents].flatMap(([path, content]) => {
    const conflict = conflicted.get(path);
    const before = edits.find((edit) => edit.path === path)?.before?.content.toString("latin1") ?? "";
    const original = conflict === undefined ? before : Object.values(readingsOf(conflict)).join("");
    return (content && markerProblem(`${folder}/${path}`, content, original, conflict !== undefined)) ?? [];
  });
}

/** The module's patches with the resolutions in place of the conflicts. A file that is not vendored gets upstream's. */
export function resolvePatches(
  context: Context,
  { workspace, module }: EditedModule,
  edits: readonly FileEdit[],
  conflicted: ReadonlyMap<string, string>,
): Promise<RewrittenPatch[]> {
  const resolved = new Map<string, string | undefined>();
  for (const [path, text] of conflicted) {
    const edit = edits.find((one) => one.path === path);
    resolved.set(path, edit ? edit.after?.content.toString("latin1") : readingsOf(text).upstream || undefined);
  }
  return withModuleTree(context, workspace, { ...module, patches: [] }, (tree) =>
    withScratchFolders((makeFolder) => {
      const stack = new PatchStack(context.host, readPatches(workspace, module), module.patchArgs, makeFolder);
      return foldResolutions(stack, tree, resolved);
    }),
  );
}
