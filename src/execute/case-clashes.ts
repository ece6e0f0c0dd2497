// Paths that differ only in case. As with `go mod vendor`, two modules may share a folder, but no whole import path.
import { cached } from "../base/cached.js";
import { VendepsError } from "../base/error.js";
import { type Host, warn } from "../base/host.js";
import { sortedUnique } from "../base/order.js";
import { foldCase, isWithin, parentOf, selfAndParents } from "../base/slash-path.js";
import type { Workspace } from "../manifest/workspace.js";
import { Layout } from "../plan/layout.js";
import { ignoresCase } from "./transaction/state-folder.js";

/** Modules or packages that differ only in case would overwrite each other's files where the disk ignores it. */
export function assertNoCaseClash(host: Host, workspace: Workspace): void {
  for (const spellings of clashesAmong(Layout.wanted(workspace).claimedFolders())) {
    const clash = `${spellings.join(" and ")} differ only in case`;
    if (ignoresCase(workspace.root)) {
      throw new VendepsError("workspace", `${clash}, and this disk cannot tell them apart`, {
        hint: "Keep the workspace on a case-sensitive volume, or drop one of the modules.",
      });
    }
    warn(host, { message: `${clash}, so the tree will not work on the usual disks of macOS and Windows` });
  }
}

/** git files each of the `added` under the one name that this disk has for its folder. */
export function warnOfSharedFolders(host: Host, workspace: Workspace, added: readonly string[]): void {
  if (added.length === 0 || !ignoresCase(workspace.root)) return;
  const folders = [...Layout.wanted(workspace).claimedFolders()].flatMap((folder) => [...selfAndParents(folder)]);
  for (const spellings of clashesAmong(folders)) {
    if (!added.some((file) => spellings.some((folder) => isWithin(file, folder)))) continue;
    warn(host, {
      message: `${spellings.join(" and ")} are one folder on this disk, so git will commit new files under one name`,
      hint: "For builds on Linux, run `vendeps sync` there once after this commit, and commit its result too.",
    });
  }
}

/** Each group of spellings of one folder. A group inside another is left out. */
function clashesAmong(folders: Iterable<string>): string[][] {
  const groups = new Map<string, string[]>();
  for (const folder of sortedUnique(folders)) cached(groups, foldCase(folder), () => []).push(folder);
  const isClash = (key: string) => (groups.get(key)?.length ?? 0) > 1;
  const isHighest = (key: string) => ![...selfAndParents(parentOf(key))].some(isClash);
  return [...groups].flatMap(([key, spellings]) => (isClash(key) && isHighest(key) ? [spellings] : []));
}
