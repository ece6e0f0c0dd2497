import { inStep } from "../base/error.js";
import type { FileTree } from "../base/file-tree.js";
import { type Host, stopIfInterrupted } from "../base/host.js";
import { checkAddedPath } from "./added-paths.js";
import { applyDiffs } from "./apply-diffs.js";
import { parsePatchArgs } from "./patch-args.js";
import { type PatchFile, patchError } from "./patch-file.js";
import { isBazelPart, type PatchPart, patchParts } from "./patch-parts.js";
import { PatchedFiles, type PatchResult } from "./patched-files.js";

/** What one patch did, as plain data. */
export interface PatchEffect {
  readonly patch: string;
  /** The files that it wrote, from the module's root. */
  readonly written: readonly string[];
  /** Its parts for Bazel's files, if those were optional. */
  readonly bazelParts: readonly (PatchPart & { readonly isSkipped: boolean })[];
}

export interface ApplyOptions {
  /** Skips a part for one of Bazel's files if it does not fit. Such a part is mostly for a file that Gazelle made. */
  readonly skipBazelFiles?: boolean;
}

/**
 * What `patches`, in order, do to `tree`; `overlayTree(changes, tree)` is the patched module. Nothing is written,
 * unless `args` needs the `patch` program: that works in the folder that `scratchFolder` gives.
 */
export async function applyPatches(
  host: Host,
  tree: FileTree,
  patches: readonly PatchFile[],
  args: readonly string[],
  scratchFolder: () => string,
  { skipBazelFiles }: ApplyOptions = {},
): Promise<PatchResult & { readonly effects: readonly PatchEffect[] }> {
  const files = new PatchedFiles(tree);
  const options = parsePatchArgs(args);
  async function applyPatch(patch: PatchFile, optional: readonly PatchPart[]) {
    if (options.others.length === 0) return applyDiffs(host, files, patch, options.strip, optional);
    const { runPatchProgram } = await import("./patch-program.js");
    return runPatchProgram(host, files, patch, options, scratchFolder(), optional);
  }
  const effects: PatchEffect[] = [];
  for (const [index, patch] of patches.entries()) {
    stopIfInterrupted(host);
    await inStep(`patch ${index + 1}`, async () => {
      const before = new Map(files.changes);
      const optional = skipBazelFiles ? patchParts(patch, options).parts.filter(isBazelPart) : [];
      const skipped = await applyPatch(patch, optional);
      const bazelParts = optional.map((part) => ({ ...part, isSkipped: skipped.includes(part) }));
      const written = [...files.changes].flatMap(([path, content]) =>
        content && content !== before.get(path) ? path : [],
      );
      effects.push({ patch: patch.name, written, bazelParts });
      assertAddedPaths(files, patch, effects);
    });
  }
  return { changes: files.changes, executable: files.executable, effects };
}

/** Runs after the whole patch, which may add a file before it deletes the folder of that name. */
function assertAddedPaths(files: PatchedFiles, patch: PatchFile, effects: readonly PatchEffect[]): void {
  // A new BUILD file is dropped, so it does not clash with a folder named "build".
  const dropped = new Set(effects.flatMap(({ bazelParts }) => bazelParts.map(({ to }) => to)));
  const fault = checkAddedPath(
    files.keptPaths(),
    files.addedPaths().filter((path) => !dropped.has(path)),
  );
  if (fault === undefined) return;
  const message = `the patch adds ${fault.path}, which a module cannot have: ${fault.reason}`;
  throw patchError(patch.name, undefined, message, "Give the file another name, or take it out of the patch.");
}
