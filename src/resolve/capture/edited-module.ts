import { type Problem, VendepsError } from "../../base/error.js";
import { relativeTo } from "../../base/slash-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { describeCause } from "../../plan/causes.js";
import { patchDigest } from "../../plan/input-digests.js";
import { readPatches } from "../../plan/inputs.js";
import { Layout, manifestPath } from "../../plan/layout.js";
import { originChanges } from "../../plan/staleness.js";
import type { VendorState } from "../../plan/state/vendor-state.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";

/** A module as the last sync left it, and as it is now. */
export interface EditedModule {
  readonly workspace: Workspace;
  readonly state: VendorState;
  readonly module: ModuleSpec;
  readonly record: ModuleRecord;
  /** From the workspace root. */
  readonly folder: string;
  /** The files that it has now, from that folder. */
  readonly paths: readonly string[];
  /** The folders in it that the last sync gave to other modules. */
  readonly foreignClaims: readonly string[];
}

/** Refuses a module whose vendored files were not made from what deps.bzl names now. */
export function editedModule(inputs: SyncInputs, module: ModuleSpec): EditedModule {
  const { workspace, state } = inputs;
  const refusal = (reason: string, hint: string) =>
    new VendepsError("patch", `${module.name} ${reason}`, { at: module.at, hint });
  if (module.link) throw refusal("is linked to its folder", "Edits are made there already, and need no patch.");
  if (state.condition === "damaged") {
    throw refusal(`has no record: ${manifestPath(state.folder)} cannot be read`, "Restore it from version control.");
  }
  const record = state.records.get(moduleKey(module));
  const layout = Layout.recorded(state.manifest);
  const owned = layout.group(state.files.keys());
  const files = owned.get(moduleKey(module));
  if (record === undefined || files === undefined) {
    throw refusal("is not vendored", "Run `vendeps sync`, and then edit its files.");
  }
  const changes =
    state.condition === "original"
      ? changesSinceOriginal(workspace, module, record)
      : originChanges(inputs, module, record).map(describeCause);
  if (changes.length > 0) {
    const hint = "Take that change back until the patch is made, or run `vendeps sync`, which drops the edits.";
    throw refusal(`is out of date: ${changes.join("; ")}`, hint);
  }
  const folder = layout.folderOf(module);
  const paths = files.map((file) => relativeTo(file, folder));
  return { workspace, state, module, record, folder, paths, foreignClaims: layout.foreignClaims(module) };
}

/** Edits in the original tool's tree can be kept before the first sync replaces it. */
function changesSinceOriginal(workspace: Workspace, module: ModuleSpec, record: ModuleRecord): string[] {
  const isSame =
    module.version === record.version && patchDigest(readPatches(workspace, module)) === record.patchDigest;
  return isSame ? [] : ["its version or its patches changed"];
}

export function cannotCapture({ folder }: EditedModule, problems: readonly Problem[]): VendepsError {
  return new VendepsError("patch", `a patch cannot hold the edits in ${folder}; they are still in place`, { problems });
}
