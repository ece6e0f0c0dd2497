import type { Host } from "../base/host.js";
import type { Workspace } from "../manifest/workspace.js";
import type { PendingAction } from "./actions.js";
import { plan } from "./planner.js";
import { type StripOptions, stripCachedActions } from "./strip-cached.js";
import { readSyncInputs, type SyncInputs } from "./sync-inputs.js";

/** The one list that `sync`, `--dry-run`, `status` and `check` all read, with what it was judged against. */
export interface PendingWork extends SyncInputs {
  readonly actions: readonly PendingAction[];
}

export interface PendingOptions extends StripOptions {
  /** Hashes every file, instead of trusting the stat index. */
  readonly readContent?: boolean;
}

/** Plans and strips, for the commands that only look. */
export async function pendingWork(
  host: Host,
  workspace: Workspace,
  options: PendingOptions = {},
): Promise<PendingWork> {
  const inputs = readSyncInputs(workspace, host.platform, options.readContent || options.noCache);
  return { ...inputs, actions: await stripCachedActions(plan(workspace), inputs, options) };
}
