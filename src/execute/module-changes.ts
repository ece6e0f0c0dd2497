import type { Problem } from "../base/error.js";
import { sortedBy } from "../base/order.js";
import { isWithin } from "../base/slash-path.js";
import { isAlwaysDropped } from "../bazel/analyze/dropped-files.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { actionModuleKey, hasCause, isModuleAction, isWriteFileAction, moduleKey } from "../plan/actions.js";
import { isGoVendor } from "../plan/foreign-files.js";
import { Layout } from "../plan/layout.js";
import type { PendingWork } from "../plan/pending.js";
import { findHandEdits } from "../plan/state/hand-edits.js";
import { isMoved } from "./stage/module-source.js";
import type { Change } from "./transaction/journal.js";

/** What a sync did to one module. */
export interface ModuleChange {
  readonly change: "added" | "removed" | "updated" | "rebuilt";
  readonly kind: string;
  readonly module: string;
  /** The version before, unless it was added. */
  readonly from?: string;
  /** The version after, unless it was removed. */
  readonly to?: string;
  readonly reason?: string;
}

export function moduleChanges({ actions, state }: PendingWork, records: readonly ModuleRecord[]): ModuleChange[] {
  const reasons = new Map(
    actions
      .filter(isModuleAction)
      .reverse()
      .map((action) => [actionModuleKey(action), action.reason]),
  );
  const after = new Set(records.map(moduleKey));
  const removed = state.manifest.modules
    .filter((record) => !after.has(moduleKey(record)))
    .map(({ kind, name, version }): ModuleChange => ({ change: "removed", kind, module: name, from: version }));
  const others = records.flatMap(({ kind, name, version: to }): ModuleChange[] => {
    const reason = reasons.get(moduleKey({ kind, name }));
    const from = state.records.get(moduleKey({ kind, name }))?.version;
    if (reason === undefined) return [];
    const change = from === undefined ? "added" : from === to ? "rebuilt" : "updated";
    return [{ change, kind, module: name, from, to, reason }];
  });
  return sortedBy([...removed, ...others], actionModuleKey);
}

/** Warnings for the hand edits that go when the files `replaced` are overwritten or removed. */
export function replacedEditWarnings(
  workspace: Workspace,
  pending: PendingWork,
  replaced: readonly Change[],
): Problem[] {
  if (replaced.length === 0) return [];
  const { state, actions } = pending;
  if (state.condition === "absent" || state.condition === "damaged")
    return unrecordedWarnings(workspace, pending, replaced);
  const byOwner = Layout.recorded(state.manifest).group(replaced.map(({ path }) => path));
  const undo = "`vendeps undo` brings them back";
  const captured = new Set(
    workspace.modules
      // A patch is also written when it is merged into another download.
      .filter((module) => !isMoved(module, state.records.get(moduleKey(module))))
      .filter(({ patches }) => patches.some((patch) => workspace.edits.has(patch)))
      .map(moduleKey),
  );
  const touched = state.manifest.modules.filter((record) => byOwner.has(moduleKey(record)));
  const edits = findHandEdits(workspace, state, touched).flatMap((edit) => {
    const key = moduleKey(edit.record);
    const files = new Set(byOwner.get(key));
    const message = `replaced hand edits in ${edit.folder}`;
    if (!edit.sourcesIntact && !captured.has(key) && edit.sources.some((file) => files.has(file))) {
      return [{ message, hint: `${undo}, and \`vendeps patch ${edit.record.name}\` then keeps them as a patch.` }];
    }
    if (edit.generatedIntact || !edit.generated.some((file) => files.has(file))) return [];
    const hint = `${undo}. \`vendeps patch\` keeps edits to sources only: for a BUILD file, set \`build_file\`.`;
    return [{ message, hint }];
  });
  const isKnown = (file: string) => [...state.manifest.folders.values()].some((folder) => isWithin(file, folder));
  const strays = actions.filter((action) => hasCause(action, "stray") && isKnown(action.path)).map(({ path }) => path);
  const stray = {
    message: `removed ${someOf(strays)}, which no module in deps.bzl has`,
    hint: "`vendeps undo` takes that back.",
  };
  return strays.length > 0 && state.condition === "sound" ? [...edits, stray] : edits;
}

/** Without a manifest to go by, any source that gets other content may have been somebody's work. */
function unrecordedWarnings(
  workspace: Workspace,
  { actions, state }: PendingWork,
  replaced: readonly Change[],
): Problem[] {
  const layout = Layout.wanted(workspace);
  const generatedFiles = new Set(actions.filter(isWriteFileAction).map(({ path }) => path));
  // Git has merged the files of some modules, and `go mod vendor` has written others without their patches.
  const isUnpatched = state.condition === "absent" && isGoVendor(workspace, [state.folder]);
  const patched = workspace.modules.filter(({ patches }) => isUnpatched && patches.length > 0).map(moduleKey);
  const explained = new Set([...(state.contested ?? []).map(moduleKey), ...patched]);
  const doubtful = replaced
    .filter(({ path }) => !explained.has(layout.ownerOf(path) ?? ""))
    .filter(
      ({ path, incoming }) =>
        !generatedFiles.has(path) && !isAlwaysDropped(path) && (incoming || !layout.ownerOf(path)),
    )
    .map(({ path }) => path);
  if (doubtful.length === 0) return [];
  const hint = "`vendeps undo` takes that back. Or, to keep an edit, make it again and run `vendeps patch MODULE`.";
  return [{ message: `replaced ${someOf(doubtful)}, which may have held hand edits`, hint }];
}

function someOf(files: readonly string[]): string {
  return files.length > 1 ? `${files[0]} and ${files.length - 1} more` : `${files[0]}`;
}
