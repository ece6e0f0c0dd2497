import { mkdirSync, readdirSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { systemErrorCode, VendepsError } from "../../base/error.js";
import { statIfPresent, unlessAbsent } from "../../base/files.js";
import { STATE_FOLDER, statePath } from "../../plan/state/state-path.js";

/** Makes `.vendeps/`, which hides itself from git. */
export function makeStateFolder(root: string): void {
  assertNoLinks(root);
  mkdirSync(statePath(root), { recursive: true });
  if (!statIfPresent(statePath(root, ".gitignore"))?.size) writeFileSync(statePath(root, ".gitignore"), "*\n");
}

/** A first command that fails leaves no trace. */
export function dropUnusedStateFolder(root: string): void {
  if (unlessAbsent(() => readdirSync(statePath(root)))?.join() !== ".gitignore") return;
  rmSync(statePath(root, ".gitignore"), { force: true });
  removeIfEmpty(statePath(root));
}

/** Whether the folder is gone now. */
export function removeIfEmpty(folder: string): boolean {
  try {
    rmdirSync(folder);
    return true;
  } catch (error) {
    const code = systemErrorCode(error);
    if (code === "ENOTEMPTY" || code === "EEXIST" || code === "ENOTDIR") return false;
    if (code === "ENOENT") return true;
    throw error;
  }
}

/** Things in there get deleted, and a repository could ship it with links to elsewhere. */
function assertNoLinks(root: string): void {
  for (const name of ["", ".gitignore", "lock", "transaction", "history"]) {
    if (!statIfPresent(statePath(root, name))?.isSymbolicLink()) continue;
    throw new VendepsError("workspace", `${join(STATE_FOLDER, name)} is a link`, {
      hint: "Remove it. vendeps keeps its own state there, and never writes through a link.",
    });
  }
}
