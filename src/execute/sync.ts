// The whole pipeline, which every command that changes the workspace goes through: plan, strip, execute.
import { loadWorkspace } from "../manifest/load-workspace.js";
import type { Workspace } from "../manifest/workspace.js";
import { type Action, describeAction, publicAction } from "../plan/actions.js";
import { foreignError, foreignPaths } from "../plan/foreign-files.js";
import { acceptActions } from "../plan/given-actions.js";
import type { PendingWork } from "../plan/pending.js";
import { plan } from "../plan/planner.js";
import type { VendorState } from "../plan/state/vendor-state.js";
import { stripCachedActions } from "../plan/strip-cached.js";
import { readSyncInputs } from "../plan/sync-inputs.js";
import type { Context } from "./context.js";
import type { Execution } from "./execute.js";
import { saveStatIndex } from "./fast-path.js";
import { effectiveEdits } from "./stage/edits.js";
import { runHooks, runKindCommands } from "./user-commands.js";

export interface SyncOptions {
  /** What the history calls it. */
  readonly command: string;
  readonly dryRun?: boolean;
  readonly noCache?: boolean;
  /** Writes only the workspace's edits. */
  readonly noSync?: boolean;
  readonly noHooks?: boolean;
  /** Also runs the `commands.sync` of custom kinds. */
  readonly syncKinds?: boolean;
  /** Also runs the after_init hooks. */
  readonly isNewWorkspace?: boolean;
  /** Replaces whatever is in the way. */
  readonly force?: boolean;
  /** Replaces what is in these folders, though vendeps did not write it. */
  readonly takeOver?: readonly string[];
  /** Runs these, instead of what stripping leaves. */
  readonly actions?: readonly Action[];
}

export interface SyncResult extends Execution {
  readonly actions: readonly Action[];
  /** The user's own files that were edited, or would be. */
  readonly edited: readonly string[];
  /** How things stood before. Undefined with `noSync`. */
  readonly before: VendorState | undefined;
}

/** Needs the lock, unless it is a dry run. */
export async function sync(
  context: Context,
  workspace: Workspace,
  options: SyncOptions,
  isAfterHooks = false,
): Promise<SyncResult> {
  const { host } = context;
  const pending = options.noSync ? undefined : await planAndStrip(context, workspace, options);
  const actions = pending?.actions.map(publicAction) ?? [];
  const edited = effectiveEdits(workspace).map(([path]) => path);
  const records = pending?.state.manifest.modules ?? [];
  const unchanged = { actions, edited, before: pending?.state, modules: [], records, written: [], removed: [] };
  if (options.dryRun) return unchanged;
  if (actions.length + edited.length === 0) {
    if (pending) await runAfterwards(context, workspace, options, false);
    if (pending) saveStatIndex(host, pending.state);
    return unchanged;
  }

  if (actions.length > 0 && !options.noHooks && !isAfterHooks && (await runHooks(host, workspace, "before_sync"))) {
    // A hook may have written a patch or a template, so the plan is made again.
    return sync(context, loadWorkspace(workspace.root, workspace.edits), options, true);
  }

  for (const action of actions) host.report({ type: "detail", message: `${describeAction(action)}: ${action.reason}` });
  const { execute } = await import("./execute.js");
  const confirm = () => runAfterwards(context, workspace, options, actions.length > 0);
  const execution = await execute(context, workspace, pending, options, confirm);
  if (pending) saveStatIndex(host, pending.state);
  return { ...unchanged, ...execution };
}

async function planAndStrip({ host }: Context, workspace: Workspace, options: SyncOptions): Promise<PendingWork> {
  const inputs = readSyncInputs(workspace, host.platform, options.noCache);
  const planned = plan(workspace);
  const actions = options.actions
    ? await acceptActions(options.actions, planned, inputs)
    : await stripCachedActions(planned, inputs, { noCache: options.noCache });
  const pending = { ...inputs, actions };
  const foreign = foreignPaths(pending).filter((path) => !options.takeOver?.includes(path));
  if (foreign.length > 0 && !options.force) throw foreignError(workspace, foreign);
  return pending;
}

/** Runs the user's programs over the new files. A failure takes the files back. */
async function runAfterwards({ host }: Context, workspace: Workspace, options: SyncOptions, hasSynced: boolean) {
  if (options.noHooks) return;
  if (options.syncKinds) await runKindCommands(host, workspace, "sync");
  if (hasSynced) await runHooks(host, workspace, "after_sync");
  if (options.isNewWorkspace) await runHooks(host, workspace, "after_init");
}
