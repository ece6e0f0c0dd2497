import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { remove, removeIfEmpty } from "../../base/disk.js";
import { VendepsError } from "../../base/error.js";
import { statIfPresent, unlessAbsent } from "../../base/files.js";
import { STATE_FOLDER, statePath } from "../../plan/state/state-path.js";

/** Makes `.vendeps/`, which hides itself from git. */
export function makeStateFolder(root: string): void {
  assertNoLinks(root);
  mkdirSync(statePath(root), { recursive: true });
  if (!statIfPresent(statePath(root, ".gitignore"))?.size) writeFileSync(statePath(root, ".gitignore"), "*\n");
}

/** Whether the workspace's disk takes capitals and small letters for the same. Needs `makeStateFolder` first. */
export function ignoresCase(root: string): boolean {
  return statIfPresent(statePath(root, ".GITIGNORE")) !== undefined;
}

/** A first command that fails leaves no trace. */
export function dropUnusedStateFolder(root: string): void {
  if (unlessAbsent(() => readdirSync(statePath(root)))?.join() !== ".gitignore") return;
  remove(statePath(root, ".gitignore"));
  removeIfEmpty(statePath(root));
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
