import { VendepsError } from "../base/error.js";
import { sha256 } from "../base/hash.js";
import type { Host } from "../base/host.js";
import { isWithin } from "../base/slash-path.js";
import type { Workspace } from "../manifest/workspace.js";
import type { Action } from "./actions.js";
import { GIT_ATTRIBUTES, GIT_ATTRIBUTES_FILE, managedFolders, manifestPath } from "./layout.js";
import { plan } from "./planner.js";
import { StatIndex } from "./state/stat-index.js";
import { readVendorState, type VendorState } from "./state/vendor-state.js";
import { stripCachedActions } from "./strip-cached.js";

/** The one list that `sync`, `--dry-run`, `status` and `check` all read, with what it was judged against. */
export interface PendingWork {
  readonly actions: readonly Action[];
  readonly state: VendorState;
}

export interface PendingOptions {
  /** Hash every file, instead of trusting the stat index. */
  readonly readContent?: boolean;
  /** Keep the whole plan. */
  readonly noCache?: boolean;
  /** Take a missing or faulty input for a reason to act, instead of failing on it. */
  readonly lenient?: boolean;
}

export async function pendingWork(
  host: Host,
  workspace: Workspace,
  options: PendingOptions = {},
): Promise<PendingWork> {
  const index =
    options.readContent || options.noCache ? StatIndex.empty(workspace.root) : StatIndex.load(workspace.root);
  const state = readVendorState(workspace, index, host.platform);
  const planned = plan(workspace);
  if (!options.noCache) return { actions: await stripCachedActions(planned, workspace, state, options.lenient), state };
  // The planner knows nothing of the folders and outputs that earlier settings named.
  const named = new Set(planned.map(({ path }) => path));
  const abandoned = [...state.manifest.folders.values(), ...state.manifest.outputs].filter((path) => !named.has(path));
  const removals = abandoned.map((path) => ({ type: "RemoveAll", path }) as const);
  return { actions: [...removals, ...planned].map((action) => ({ ...action, reason: "--no-cache" })), state };
}

/** The folders and outputs that a sync would replace though they hold files that no sync wrote. */
export function foreignPaths(workspace: Workspace, pending: PendingWork): string[] {
  const { files, manifest, condition } = pending.state;
  const ours = [...manifest.folders.values(), ...manifest.outputs];
  const isForeign = (file: string) => !ours.some((path) => isWithin(file, path));
  // A kind's folder must be known for ours when vendor/ has been deleted, and the cache manifest with it.
  const isMarked = (folder: string) =>
    folder !== workspace.settings.vendorDir &&
    files.get(`${folder}/${GIT_ATTRIBUTES_FILE}`)?.hash === sha256(GIT_ATTRIBUTES);
  const folders = [...managedFolders(workspace.settings).values()]
    .filter((folder) => !ours.includes(folder) && !isMarked(folder))
    .filter((folder) => [...files.keys()].some((file) => isWithin(file, folder) && isForeign(file)));
  return [...folders, ...(condition === "sound" ? unrecordedOutputs(pending) : [])];
}

/** Without a cache manifest to say whose they are, these count as foreign only if their content would change. */
export function unrecordedOutputs({ state, actions }: PendingWork): string[] {
  const outputs = actions.filter((action) => action.type === "RenderTemplate").map(({ path }) => path);
  return outputs.filter((path) => state.files.has(path) && !state.manifest.outputs.includes(path));
}

export function foreignError(workspace: Workspace, paths: readonly string[]): VendepsError {
  const { vendorDir } = workspace.settings;
  const describe = (path: string) => {
    if (path === vendorDir) return `${path}/ holds files but no ${manifestPath(path)} that vendeps wrote`;
    return workspace.settings.templates.has(path)
      ? `${path} exists, and ${manifestPath(vendorDir)} does not list it as an output`
      : `${path}/ holds files that vendeps did not write`;
  };
  return new VendepsError("workspace", paths.map(describe).join("; "), {
    hint: "Move the files away, or pass --force to replace them (`vendeps undo` brings them back).",
  });
}
