// The executor. It stages what the actions and the workspace's edits come to, and commits that in one transaction.
import { type Host, stopIfInterrupted, warn } from "../base/host.js";
import { parentOf, selfAndParents } from "../base/slash-path.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { isWriteFileAction } from "../plan/actions.js";
import { foreignError, unrecordedOutputs } from "../plan/foreign-files.js";
import type { PendingWork } from "../plan/pending.js";
import { sameState } from "../plan/state/file-state.js";
import type { VendorState } from "../plan/state/vendor-state.js";
import { assertNoCaseClash, warnOfSharedFolders } from "./case-clashes.js";
import type { Context } from "./context.js";
import { warnOfIgnoredFiles } from "./git-ignored.js";
import { type ModuleChange, moduleChanges, replacedEditWarnings } from "./module-changes.js";
import { stageEdits } from "./stage/edits.js";
import { Staging, stagedPath } from "./stage/staging.js";
import { type StagedTree, stageTree } from "./stage/tree.js";
import type { Change } from "./transaction/journal.js";
import { commit, inTransaction } from "./transaction/transaction.js";

export interface Execution {
  readonly modules: readonly ModuleChange[];
  readonly records: readonly ModuleRecord[];
  /** The files that were written and removed, from the workspace root. */
  readonly written: readonly string[];
  readonly removed: readonly string[];
}

/**
 * Carries out `pending`, if any, and writes the workspace's edits, all or nothing. `confirm` runs with the new files
 * in place, and can still take them back by failing. Needs the lock.
 */
export function execute(
  context: Context,
  workspace: Workspace,
  pending: PendingWork | undefined,
  { command, force }: { readonly command: string; readonly force?: boolean },
  confirm?: () => Promise<void>,
): Promise<Execution> {
  const { host } = context;
  const { root } = workspace;
  return inTransaction(host, root, async () => {
    const staging = new Staging(root);
    if (pending) assertNoCaseClash(host, workspace);
    const tree = pending && (await stageTree(context, pending, staging));
    const vendored = tree ? treeChanges(tree, pending) : [];
    if (pending && !force) assertOutputsAreOurs(workspace, pending, vendored);
    const edited = stageEdits(workspace, staging);
    const changes = [...edited, ...vendored];
    const modules = tree ? moduleChanges(pending, tree.records) : [];
    stopIfInterrupted(host);

    const stagedBy = Date.now() + 1;
    const journal = { command, time: host.now().toISOString(), summary: summarize(modules, changes), changes };
    await (changes.length > 0 ? commit(host, root, journal, { type: "change" }, confirm) : confirm?.());

    if (pending) await afterCommit(host, workspace, pending, vendored, stagedBy);
    const paths = (isWritten: boolean) =>
      changes.filter(({ incoming }) => !!incoming === isWritten).map(({ path }) => path);
    return { modules, records: tree?.records ?? [], written: paths(true), removed: paths(false) };
  });
}

function assertOutputsAreOurs(workspace: Workspace, pending: PendingWork, vendored: readonly Change[]): void {
  const foreign = unrecordedOutputs(pending).filter((output) => vendored.some(({ path }) => path === output));
  if (foreign.length > 0) throw foreignError(workspace, foreign);
}

/** Notes the new files in the stat index, and warns of what was replaced and of what git will not see. */
async function afterCommit(
  host: Host,
  workspace: Workspace,
  pending: PendingWork,
  vendored: readonly Change[],
  stagedBy: number,
): Promise<void> {
  for (const { path, incoming } of vendored) {
    if (incoming) pending.state.index.remember(path, incoming.hash, stagedBy);
  }
  const replaced = vendored.filter(({ existed }) => existed);
  for (const problem of replacedEditWarnings(workspace, pending, replaced)) warn(host, problem);
  const added = vendored.filter(({ existed }) => !existed).map(({ path }) => path);
  warnOfSharedFolders(host, workspace, added);
  await warnOfIgnoredFiles(host, workspace.root, added);
}

/** The least that turns the files in `state` into `tree`. */
function treeChanges(tree: StagedTree, { state, actions }: PendingWork): Change[] {
  // The manifest and the files beside it tell the next sync that the tree is ours, and what it should hold.
  const durable = new Set(actions.filter(isWriteFileAction).map(({ path }) => path));
  const writes = [...tree.files]
    .filter(([path, wanted]) => !sameState(state.files.get(path), wanted, state.platform))
    .map(([path, wanted]) => ({
      path,
      existed: state.files.has(path),
      incoming: { ...wanted, from: stagedPath(path) },
      durable: durable.has(path) || undefined,
    }));
  return [...[...tree.removed, ...strandedClutter(tree, state)].map((path) => ({ path, existed: true })), ...writes];
}

/** A .DS_Store must not keep a folder alive that has lost all else. */
function strandedClutter(tree: StagedTree, state: VendorState): string[] {
  if (state.clutter.length === 0 || tree.removed.length === 0) return [];
  const removed = new Set(tree.removed);
  const remaining = [...state.files.keys(), ...tree.files.keys()].filter((file) => !removed.has(file));
  const folders = new Set(remaining.flatMap((file) => [...selfAndParents(parentOf(file))]));
  return state.clutter.filter((file) => !folders.has(parentOf(file)));
}

function summarize(modules: readonly ModuleChange[], changes: readonly Change[]): string {
  // Added, removed and updated modules are listed before rebuilt ones.
  const telling = modules.toSorted((a, b) => Number(a.change === "rebuilt") - Number(b.change === "rebuilt"));
  const [first, ...others] =
    modules.length > 0
      ? telling.map(({ change, module }) => `${change} ${module}`)
      : changes.map(({ path, incoming }) => `${incoming ? "wrote" : "removed"} ${path}`);
  return others.length > 0 ? `${first}, and ${others.length} more` : (first ?? "");
}
