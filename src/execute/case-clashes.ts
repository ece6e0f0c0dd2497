import { VendepsError } from "../base/error.js";
import { statIfPresent } from "../base/files.js";
import { type Host, warn } from "../base/host.js";
import { sortedUnique } from "../base/order.js";
import { parentOf, selfAndParents } from "../base/slash-path.js";
import type { Workspace } from "../manifest/workspace.js";
import { Layout } from "../plan/layout.js";
import { statePath } from "../plan/state/state-path.js";

/** Folders that differ only in case work where the disk tells them apart, and would merge where it does not. */
export function checkCaseClashes(host: Host, workspace: Workspace): void {
  const folders = sortedUnique(
    [...Layout.wanted(workspace).claimedFolders()].flatMap((folder) => [...selfAndParents(folder)]),
  );
  const spellings = new Map<string, string>();
  for (const folder of folders) {
    const other = spellings.get(folder.toLowerCase());
    spellings.set(folder.toLowerCase(), folder);
    if (other === undefined || parentOf(other) !== parentOf(folder)) continue;
    const clash = `${other} and ${folder} differ only in case`;
    if (statIfPresent(statePath(workspace.root, ".GITIGNORE"))) {
      throw new VendepsError("workspace", `${clash}, and this disk cannot tell them apart`, {
        hint: "Keep the workspace on a case-sensitive volume, or drop one of the modules.",
      });
    }
    warn(host, { message: `${clash}, so the tree will not work on the usual disks of macOS and Windows` });
  }
}
