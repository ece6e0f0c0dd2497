import { readFileSync } from "node:fs";
import { join } from "node:path";
import { statIfPresent } from "../../base/files.js";
import type { Context } from "../../execute/context.js";
import { stagedPath } from "../../execute/stage/staging.js";
import { stageTree } from "../../execute/stage/tree.js";
import type { Workspace } from "../../manifest/workspace.js";
import { hasCause } from "../../plan/actions.js";
import { foreignPaths } from "../../plan/foreign-files.js";
import { collectKnownSums, type KnownSums } from "../../plan/known-sums.js";
import { type PendingWork, pendingWork } from "../../plan/pending.js";
import { statePath } from "../../plan/state/state-path.js";
import { stripCachedActions } from "../../plan/strip-cached.js";
import { type Difference, differences, withScratchStaging } from "./rebuild.js";

export interface Verification {
  readonly modules: number;
  readonly files: number;
  /** Whether a sync would refuse to replace what is there. */
  readonly isForeign: boolean;
  /** Whether an earlier release wrote part of the tree, which this one cannot make again. */
  readonly isEarlierRelease: boolean;
  /** `diff` goes from the right content to what is there, and is given for small changes of text. */
  readonly differences: readonly (Difference & { readonly diff?: readonly string[] })[];
}

const FILES_WITH_DIFF = 20;
const LARGEST_DIFFED_FILE = 4 << 20;
const MOST_CHANGED_LINES = 40;

/** Builds the whole tree again from verified zips, and compares every file with it. */
export async function verify(context: Context, workspace: Workspace): Promise<Verification> {
  const pending = await pendingWork(context.host, workspace, { noCache: true });
  const { state } = pending;
  // The manifest is under suspicion, so its hashes count only when no database can be asked.
  const independent = collectKnownSums(workspace, { ...state, manifest: { ...state.manifest, modules: [] } });
  const knownSums: KnownSums = (module) =>
    !context.offline && context.fetcher.hasChecksumDatabase(module.path)
      ? independent(module)
      : pending.knownSums(module);
  return withScratchStaging(async (staging) => {
    const tree = await stageTree(context, { ...pending, knownSums }, staging);
    const found = differences(workspace.root, state, tree.files, tree.removed);
    const explained = found.map(async (difference, index) => {
      if (difference.change !== "changed" || index >= FILES_WITH_DIFF) return difference;
      const right = statePath(staging.root, stagedPath(difference.path));
      return { ...difference, diff: await diffLines(right, join(workspace.root, difference.path)) };
    });
    return {
      modules: tree.records.length,
      files: tree.files.size,
      isForeign: foreignPaths(pending).length > 0,
      isEarlierRelease: found.length > 0 && (await isEarlierRelease(pending)),
      differences: await Promise.all(explained),
    };
  });
}

async function isEarlierRelease(pending: PendingWork): Promise<boolean> {
  const stale = await stripCachedActions(pending.actions, pending, { lenient: true });
  return stale.some((action) => hasCause(action, "earlier-release"));
}

async function diffLines(rightFile: string, presentFile: string): Promise<string[] | undefined> {
  const [right, present] = [rightFile, presentFile].map(readSmallText);
  if (right === undefined || present === undefined) return undefined;
  const { structuredPatch } = await import("diff");
  const patch = structuredPatch("", "", right, present, "", "", { context: 0, maxEditLength: MOST_CHANGED_LINES });
  return patch?.hunks.flatMap((hunk) => [`@@ line ${hunk.newStart}`, ...hunk.lines]);
}

function readSmallText(file: string): string | undefined {
  const stats = statIfPresent(file);
  const content = stats?.isFile() && stats.size <= LARGEST_DIFFED_FILE ? readFileSync(file) : undefined;
  return content?.includes(0) ? undefined : content?.toString();
}
