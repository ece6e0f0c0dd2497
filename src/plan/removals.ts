import { sortedBy } from "../base/order.js";
import type { Action } from "./actions.js";
import { Layout } from "./layout.js";
import type { VendorState } from "./vendor-state.js";

export const NOT_WRITTEN = "vendeps did not write it";

/** The actions that remove `strays`, files of no listed module: one per dropped module, and one per other file. */
export function removalsOf(strays: readonly string[], state: VendorState, wanted: Layout): Action[] {
  if (strays.length === 0) return [];
  const recorded = Layout.recorded(state.manifest);
  const reasons = new Map<string, string>();
  for (const file of strays) {
    const record = state.records.get(recorded.ownerOf(file) ?? "");
    const moved = [...recorded.folders].find(
      ([kind, folder]) => file.startsWith(`${folder}/`) && wanted.folders.get(kind) !== folder,
    );
    if (moved) reasons.set(moved[1], "vendeps.toml no longer names this folder");
    else if (record) reasons.set(recorded.folderOf(record), `${record.name} is no longer in deps.bzl`);
    else if (state.manifest.outputs.includes(file)) reasons.set(file, "it is no longer in [templates]");
    else if (file === "vendor/modules.txt") reasons.set(file, "the workspace has no go.mod");
    else reasons.set(file, NOT_WRITTEN);
  }
  return sortedBy(reasons, ([path]) => path).map(([path, reason]) => ({ type: "RemoveAll", path, reason }));
}
