import { errorMessage } from "../base/error.js";
import type { Host } from "../base/host.js";
import { loadWorkspace } from "../manifest/load-workspace.js";
import type { HookName } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { type Action, describeAction } from "../plan/actions.js";
import { foreignError, foreignPaths, type PendingWork, pendingWork } from "../plan/pending.js";
import { StatIndex } from "../plan/state/stat-index.js";
import { saveStamp } from "../plan/state/up-to-date-stamp.js";
import { readVendorState, type VendorState } from "../plan/state/vendor-state.js";
import type { Context } from "./context.js";
import type { Execution } from "./execute.js";
import { effectiveEdits } from "./stage/edits.js";
import { lockTime } from "./transaction/lock.js";
import { runHooks, runKindCommands } from "./user-commands.js";

export interface SyncOptions {
  /** What the history calls it. For "init", the after_init hooks run too. */
  readonly command: string;
  readonly dryRun?: boolean;
  readonly noCache?: boolean;
  /** Writes only the workspace's edits. */
  readonly noSync?: boolean;
  readonly noHooks?: boolean;
  /** Replaces whatever is in the way. */
  readonly force?: boolean;
  /** Replaces what is in these folders, though vendeps did not write it. */
  readonly takeOver?: readonly string[];
  /** Runs these, instead of planning. */
  readonly actions?: readonly Action[];
}

export interface SyncResult extends Execution {
  readonly actions: readonly Action[];
  /** The user's own files that were edited, or would be. */
  readonly edited: readonly string[];
  /** How things stood before. Undefined with `noSync`. */
  readonly before: VendorState | undefined;
}

/** The whole pipeline: plan, strip, execute. Needs the lock, unless it is a dry run. */
export async function sync(context: Context, given: Workspace, options: SyncOptions): Promise<SyncResult> {
  const { host } = context;
  let workspace = given;
  let pending = await acceptedWork(host, workspace, options);
  const edited = effectiveEdits(workspace).map(([path]) => path);
  const hasActions = () => pending !== undefined && pending.actions.length > 0;
  const account = () => ({ actions: pending?.actions ?? [], edited, before: pending?.state });
  const runKinds = async () =>
    options.command === "sync" && !options.noHooks && runKindCommands(host, workspace, "sync");
  if (options.dryRun || (!hasActions() && edited.length === 0)) {
    if (!options.dryRun && pending) {
      const { state } = pending;
      await runKinds();
      saveShortcut(host, () => state.index.save());
      if (options.command === "sync" && !options.actions)
        saveShortcut(host, () => keepStamp(context, workspace, state));
    }
    return { ...account(), modules: [], records: pending?.state.manifest.modules ?? [], written: [], removed: [] };
  }

  const hooks = async (name: HookName, isDue: boolean) => isDue && !options.noHooks && runHooks(host, workspace, name);
  if (await hooks("before_sync", hasActions())) {
    // A hook may well have written a patch or a template.
    workspace = loadWorkspace(workspace.root, workspace.edits);
    pending = await acceptedWork(host, workspace, options);
  }
  for (const action of pending?.actions ?? []) {
    host.report({ type: "detail", message: `${describeAction(action)}: ${action.reason}` });
  }
  const { executeWork } = await import("./execute.js");
  const execution = await executeWork(context, workspace, pending, options, async () => {
    await runKinds();
    await hooks("after_sync", hasActions());
    await hooks("after_init", options.command === "init");
  });
  saveShortcut(host, () => pending?.state.index.save());
  return { ...account(), ...execution };
}

async function acceptedWork(host: Host, workspace: Workspace, options: SyncOptions): Promise<PendingWork | undefined> {
  if (options.noSync) return undefined;
  const { actions, noCache } = options;
  const pending = actions
    ? { actions, state: readVendorState(workspace, StatIndex.load(workspace.root), host.platform) }
    : await pendingWork(host, workspace, { noCache });
  const foreign = foreignPaths(workspace, pending).filter((path) => !options.takeOver?.includes(path));
  if (foreign.length > 0 && !options.force) throw foreignError(workspace, foreign);
  return pending;
}

function keepStamp({ program }: Context, workspace: Workspace, state: VendorState): void {
  const { root, settings, modules, asked } = workspace;
  const looksElsewhere =
    modules.some(({ replace }) => replace?.type === "folder") ||
    [...settings.kinds.values()].some(({ commands }) => commands.sync);
  if (looksElsewhere || program === undefined) return;
  const evidence = { program, inputs: asked, outputs: [...state.searched, ...state.files.keys()] };
  saveStamp(root, { vendorDir: settings.vendorDir, modules: state.records.size }, evidence, lockTime(root));
}

/** The stat index and the verdict only save time, so failing to store them fails nothing. */
function saveShortcut(host: Host, save: () => void): void {
  try {
    save();
  } catch (error) {
    host.report({ type: "detail", message: `the next sync will be slower: ${errorMessage(error)}` });
  }
}
