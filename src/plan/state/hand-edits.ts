import { isWithin } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../actions.js";
import { digestInFolder } from "../digest.js";
import { Layout } from "../layout.js";
import { inspectModuleFiles, type ModuleFiles } from "./module-files.js";
import { hashIn, type VendorState } from "./vendor-state.js";

export interface HandEdit extends ModuleFiles {
  readonly record: ModuleRecord;
}

/** Of `records`, the modules whose files are not what the last sync wrote, whatever deps.bzl says now. */
export function findHandEdits(workspace: Workspace, state: VendorState, records = state.manifest.modules): HandEdit[] {
  if (state.condition === "damaged" || records.length === 0) return [];
  const layout = Layout.recorded(state.manifest);
  const owned = layout.group(state.files.keys());
  return records
    .map((record) => ({
      record,
      ...(state.condition === "original"
        ? inspectOriginal(workspace, state, record, layout.folderOf(record))
        : inspectModuleFiles(state, record, layout, owned.get(moduleKey(record)))),
    }))
    .filter((edit) => !edit.sourcesIntact || !edit.generatedIntact);
}

/** The original tool's digest covers the whole folder, nested modules too, less each listed package's BUILD file. */
function inspectOriginal(workspace: Workspace, state: VendorState, record: ModuleRecord, folder: string): ModuleFiles {
  const packages = workspace.modules.find((module) => moduleKey(module) === moduleKey(record))?.packages ?? [];
  const ignored = new Set(packages.map(({ name }) => `${state.folder}/${name}/${BUILD_FILE}`));
  const sources = [...state.files.keys()].filter((file) => isWithin(file, folder) && !ignored.has(file));
  // Without its list of packages, a dropped module's digest cannot be taken again.
  const sourcesIntact = packages.length === 0 || digestInFolder(folder, sources, hashIn(state)) === record.digest;
  return { folder, sources, generated: [], sourcesIntact, generatedIntact: true };
}
