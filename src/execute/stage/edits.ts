import { realpathSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { VendepsError } from "../../base/error.js";
import { readIfPresent, statIfPresent, unlessAbsent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { cleanRelative } from "../../base/slash-path.js";
import type { Workspace } from "../../manifest/workspace.js";
import { isExecutable } from "../../plan/state/file-state.js";
import type { Change } from "../transaction/journal.js";
import { lockTime } from "../transaction/lock.js";
import { type Staging, stagedPath } from "./staging.js";

/** The edits that differ from what is on disk. */
export function effectiveEdits({ root, edits }: Workspace): [path: string, content: Buffer][] {
  return [...edits].filter(([path, content]) => !readIfPresent(join(root, path))?.equals(content));
}

/** Edits are made from what a file held when the command began, so they would wipe out a later save. */
function assertUnchangedSinceLock(root: string, edited: readonly string[]): void {
  const file = edited.find((path) => {
    const stats = unlessAbsent(() => statSync(join(root, path)));
    // A recovery's renames move only the ctime, and an unpacked archive may bring an mtime from the future.
    return stats !== undefined && Math.min(stats.mtimeMs, stats.ctimeMs) > lockTime(root);
  });
  if (file === undefined) return;
  throw new VendepsError("workspace", `${file} was changed while vendeps was working on it`, {
    hint: "vendeps changed nothing. Run the command again.",
  });
}

/** Stages the user's own files that a command edits. They keep their mode, and a link stays a link. */
export function stageEdits(workspace: Workspace, staging: Staging): Change[] {
  const { root } = workspace;
  const edits = effectiveEdits(workspace);
  assertUnchangedSinceLock(
    root,
    edits.map(([path]) => path),
  );
  return edits.map(([named, content]) => {
    const path = statIfPresent(join(root, named))?.isSymbolicLink() ? linkTarget(root, named) : named;
    if (cleanRelative(path) !== path) throw outside(named);
    const stats = statIfPresent(join(root, path));
    staging.write(path, content);
    if (stats) staging.setMode(path, stats.mode);
    const incoming = {
      from: stagedPath(path),
      hash: sha256(content),
      executable: stats !== undefined && isExecutable(stats),
    };
    return { path, existed: stats !== undefined, incoming, durable: true };
  });
}

function linkTarget(root: string, path: string): string {
  return relative(realpathSync(root), realpathSync(join(root, path))).replaceAll("\\", "/");
}

function outside(path: string): VendepsError {
  return new VendepsError("workspace", `${path} must be edited, but it leads outside the workspace`, {
    hint: "Move the file into the workspace. vendeps writes nowhere else.",
  });
}
