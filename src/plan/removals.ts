import { sortedBy } from "../base/order.js";
import { isWithin } from "../base/slash-path.js";
import type { Action } from "./actions.js";
import { Layout, MODULES_TXT } from "./layout.js";
import type { VendorState } from "./state/vendor-state.js";

export const NOT_WRITTEN = "vendeps did not write it";

/** The actions that remove `strays`, files of no listed module: one per dropped module, and one per other file. */
export function removalsOf(strays: readonly string[], state: VendorState, wanted: Layout): Action[] {
  if (strays.length === 0) return [];
  const recorded = Layout.recorded(state.manifest);
  const abandonedFolders = [...recorded.folders.values()].filter(
    (folder) => ![...wanted.folders.values()].includes(folder),
  );
  const reasons = new Map<string, string>();
  for (const file of strays) {
    const record = state.records.get(recorded.ownerOf(file) ?? "");
    const abandoned = abandonedFolders.find((folder) => isWithin(file, folder));
    if (abandoned) reasons.set(abandoned, "vendeps.toml no longer names this folder");
    else if (record) reasons.set(recorded.folderOf(record), `${record.name} is no longer in deps.bzl`);
    else if (state.manifest.outputs.includes(file)) reasons.set(file, "it is no longer in [templates]");
    else if (file === MODULES_TXT) reasons.set(file, "the workspace has no go.mod");
    else reasons.set(file, NOT_WRITTEN);
  }
  return sortedBy(reasons, ([path]) => path).map(([path, reason]) => ({ type: "RemoveAll", path, reason }));
}
