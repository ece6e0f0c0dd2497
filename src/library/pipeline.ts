import type { ModuleChange } from "../execute/module-changes.js";
import { stageTree } from "../execute/stage/tree.js";
import { sync } from "../execute/sync.js";
import { withScratchStaging } from "../inspect/drift/rebuild.js";
import { type Action, publicAction } from "../plan/actions.js";
import { manifestText } from "../plan/generated-files.js";
import { pendingWork } from "../plan/pending.js";
import { plan as planWorkspace } from "../plan/planner.js";
import { stripCachedActions as strip } from "../plan/strip-cached.js";
import { readSyncInputs } from "../plan/sync-inputs.js";
import { type Options, withWorkspace } from "./options.js";

export interface ExecuteOptions extends Options {
  /** Replace files that vendeps did not write. */
  readonly force?: boolean;
  /** Whether to run the hooks in vendeps.toml. Default: true. */
  readonly hooks?: boolean;
}

export interface ExecuteResult {
  readonly modules: readonly ModuleChange[];
  /** From the workspace root. */
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

/** Everything that a sync of the workspace at `root` would do if all were stale. */
export function plan(root: string, options: Options = {}): Promise<Action[]> {
  return withWorkspace(root, "read", options, async (_context, workspace) => planWorkspace(workspace));
}

/** The `actions` that vendor/manifest.bzl and the digests do not prove needless, each with its reason. */
export function stripCachedActions(root: string, actions: readonly Action[], options: Options = {}): Promise<Action[]> {
  return withWorkspace(root, "read", options, async ({ host }, workspace) =>
    (await strip(actions, readSyncInputs(workspace, host.platform))).map(publicAction),
  );
}

/** Runs `actions` in one transaction, which `vendeps undo` can take back. Refuses a list that disagrees with the plan. */
export function execute(
  root: string,
  actions: readonly Action[],
  options: ExecuteOptions = {},
): Promise<ExecuteResult> {
  return withWorkspace(root, "write", options, async (context, workspace) => {
    const syncOptions = {
      command: "sync",
      syncKinds: true,
      actions,
      force: options.force,
      noHooks: options.hooks === false,
    };
    const { modules, written, removed } = await sync(context, workspace, syncOptions);
    return { modules, written, removed };
  });
}

/** The text of the manifest.bzl that a sync would write. Changes nothing in the workspace. */
export function generateCacheManifest(root: string, options: Options = {}): Promise<string> {
  return withWorkspace(root, "read", options, async (context, workspace) => {
    const pending = await pendingWork(context.host, workspace);
    const { records } = await withScratchStaging((staging) => stageTree(context, pending, staging));
    return manifestText(workspace, records);
  });
}
