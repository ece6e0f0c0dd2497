import { sortedBy } from "../base/order.js";
import { isWithin } from "../base/slash-path.js";
import { because, type PendingAction } from "./actions.js";
import type { Cause } from "./causes.js";
import { Layout, MODULES_TXT } from "./layout.js";
import type { VendorState } from "./state/vendor-state.js";

/** The actions that remove `strays`, files of no listed module: one per dropped module, and one per other file. */
export function removalsOf(strays: readonly string[], state: VendorState, wanted: Layout): PendingAction[] {
  if (strays.length === 0) return [];
  const recorded = Layout.recorded(state.manifest);
  const abandonedFolders = [...recorded.folders.values()].filter(
    (folder) => ![...wanted.folders.values()].includes(folder),
  );
  const causes = new Map<string, Cause>();
  for (const file of strays) {
    const record = state.records.get(recorded.ownerOf(file) ?? "");
    const abandoned = abandonedFolders.find((folder) => isWithin(file, folder));
    const miscased = [...state.miscased.keys()].find((folder) => isWithin(file, folder));
    if (abandoned) causes.set(abandoned, { type: "abandoned-folder" });
    else if (miscased) causes.set(miscased, { type: "miscased" });
    else if (record) causes.set(recorded.folderOf(record), { type: "dropped-module", module: record.name });
    else if (state.manifest.outputs.includes(file)) causes.set(file, { type: "abandoned-output" });
    else causes.set(file, { type: file === MODULES_TXT ? "no-go-mod" : "stray" });
  }
  return sortedBy(causes, ([path]) => path).map(([path, cause]) =>
    because({ type: "RemoveAll", path, reason: "" }, [cause]),
  );
}
