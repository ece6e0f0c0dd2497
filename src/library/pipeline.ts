import { VendepsError } from "../base/error.js";
import type { ModuleChange } from "../execute/module-changes.js";
import { stageTree } from "../execute/stage/tree.js";
import { sync } from "../execute/sync.js";
import { withScratchStaging } from "../inspect/drift/rebuild.js";
import { type Action, isModuleAction } from "../plan/actions.js";
import { manifestText } from "../plan/generated-files.js";
import { collectKnownSums } from "../plan/known-sums.js";
import { pendingWork } from "../plan/pending.js";
import { plan as planWorkspace } from "../plan/planner.js";
import { StatIndex } from "../plan/state/stat-index.js";
import { readVendorState } from "../plan/state/vendor-state.js";
import { stripCachedActions as strip } from "../plan/strip-cached.js";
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

/** The `actions` that the cache manifest and the digests do not prove needless, each with its reason. */
export function stripCachedActions(root: string, actions: readonly Action[], options: Options = {}): Promise<Action[]> {
  return withWorkspace(root, "read", options, ({ host }, workspace) =>
    strip(actions, workspace, readVendorState(workspace, StatIndex.load(workspace.root), host.platform)),
  );
}

/** Runs `actions` in one transaction, which `vendeps undo` can take back. */
export function execute(
  root: string,
  actions: readonly Action[],
  options: ExecuteOptions = {},
): Promise<ExecuteResult> {
  return withWorkspace(root, "write", options, async (context, workspace) => {
    if (actions.some(isModuleAction) && !actions.some(({ type }) => type === "WriteManifest")) {
      throw new VendepsError("usage", "actions that change modules need a WriteManifest action", {
        hint: "Pass on the whole list that `plan` or `stripCachedActions` gave.",
      });
    }
    const syncOptions = { command: "sync", actions, force: options.force, noHooks: options.hooks === false };
    const { modules, written, removed } = await sync(context, workspace, syncOptions);
    return { modules, written, removed };
  });
}

/** The text of the manifest.bzl that a sync would write. Changes nothing in the workspace. */
export function generateCacheManifest(root: string, options: Options = {}): Promise<string> {
  return withWorkspace(root, "read", options, async (context, workspace) => {
    const pending = await pendingWork(context.host, workspace);
    const knownSums = collectKnownSums(workspace, pending.state);
    const { records } = await withScratchStaging((staging) =>
      stageTree(context, workspace, pending, knownSums, staging),
    );
    return manifestText(workspace, records);
  });
}
