import { inStep } from "../base/error.js";
import type { FileTree } from "../base/file-tree.js";
import { type Host, stopIfInterrupted } from "../base/host.js";
import { checkAddedPath } from "./added-paths.js";
import { parsePatchArgs } from "./patch-args.js";
import { type PatchFile, patchError } from "./patch-file.js";
import { PatchedFiles, type PatchResult } from "./patched-files.js";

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
): Promise<PatchResult> {
  const files = new PatchedFiles(tree);
  const options = parsePatchArgs(args);
  for (const [index, patch] of patches.entries()) {
    stopIfInterrupted(host);
    await inStep(`patch ${index + 1}`, async () => {
      if (options.others.length === 0) {
        const { applyDiffs } = await import("./apply-diffs.js");
        applyDiffs(host, files, patch, options.strip);
      } else {
        const { runPatchProgram } = await import("./patch-program.js");
        await runPatchProgram(host, files, patch, options, scratchFolder());
      }
      checkAddedPaths(files, patch);
    });
  }
  return { changes: files.changes, executable: files.executable };
}

/** Runs after the whole patch, which may add a file before it deletes the folder of that name. */
function checkAddedPaths(files: PatchedFiles, patch: PatchFile): void {
  const fault = checkAddedPath(files.keptPaths(), files.addedPaths());
  if (fault === undefined) return;
  const message = `the patch adds ${fault.path}, which a module cannot have: ${fault.reason}`;
  throw patchError(patch.name, undefined, message, "Give the file another name, or take it out of the patch.");
}
