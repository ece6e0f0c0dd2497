// Carries a module's patches from one version to another, as `git rebase` would. Each part is applied to the old version,
// and the result is merged into the new one. A part is rewritten only if it would not give that result by itself.
import { type FileTree, overlayTree } from "../../base/file-tree.js";
import { isBazelPart } from "../patch-parts.js";
import { conflictsIn, markConflicts, readingsOf } from "./markers.js";
import { mergeText } from "./merge-text.js";
import { type PatchStack, type RewrittenPatch, StackFiles, type StackPart, type Trial } from "./patch-stack.js";
import { renamedFile } from "./renamed-file.js";
import { changesNothing, type PartEdit } from "./write-part.js";

/**
 * - merged: the patch's change now stands among upstream's.
 * - upstream: the new version has the change already.
 * - conflict: the patch now adds conflict markers.
 * - dropped: the change was given up, as the caller asked.
 */
export type FileOutcome = "merged" | "upstream" | "conflict" | "dropped";

export interface MergedPatch extends RewrittenPatch {
  /** The files whose hunks changed, from the module's root. */
  readonly files: readonly { readonly path: string; readonly outcome: FileOutcome }[];
}

export interface Merge {
  readonly patches: readonly MergedPatch[];
  /** The new version, patched. */
  readonly tree: FileTree;
}

export interface MergeVersions {
  readonly oldTree: FileTree;
  readonly newTree: FileTree;
  /** The name of the new version in conflict markers. */
  readonly version: string;
  /** The files in which a part that conflicts is given up. */
  readonly expendable?: ReadonlySet<string>;
}

/** Undefined when a part fits neither version. */
export async function mergePatches(stack: PatchStack, versions: MergeVersions): Promise<Merge | undefined> {
  const [old, now] = [new StackFiles(versions.oldTree), new StackFiles(versions.newTree)];
  const outcomes: { part: StackPart; path: string; outcome: FileOutcome }[] = [];
  for (const part of stack.parts.filter((one) => !isBazelPart(one))) {
    const was = await stack.attempt(part, old);
    const direct = await stack.attempt(part, now);
    if (was) old.take(part, was);
    // Someone may have brought the patch up to date by hand.
    if (was === undefined || (!was.isExact && direct?.isExact)) {
      if (direct === undefined) return undefined;
      now.take(part, direct);
      continue;
    }
    const { edit, isConflict } = mergePart(part, was, now, versions);
    if (
      direct?.isExact &&
      (isConflict ? hasOnePlace(part, was) : direct.to === edit.to && direct.after === edit.after)
    ) {
      now.take(part, direct);
      continue;
    }
    const isDropped = isConflict && versions.expendable?.has(edit.to);
    const done = isDropped ? { ...edit, from: edit.to, before: undefined, after: undefined } : edit;
    stack.rewrite(part, was, done);
    if (!isDropped) now.take(part, edit);
    const outcome = isDropped ? "dropped" : isConflict ? "conflict" : changesNothing(edit) ? "upstream" : "merged";
    outcomes.push({ part, path: edit.to, outcome });
  }
  const patches = stack.rewrittenPatches().map((patch) => ({
    ...patch,
    files: outcomes.flatMap(({ part, ...file }) => (part.patch.name === patch.name ? file : [])),
  }));
  return { patches, tree: overlayTree(now.changes, versions.newTree) };
}

/** If the old file had each hunk's lines only once, an exact match in the new file is the same code, moved. */
function hasOnePlace({ hunks }: StackPart, { before = "" }: Trial): boolean {
  return hunks.every((lines) => {
    const expected = lines.flatMap(({ mark, text }) => (mark === "+" ? [] : text)).join("");
    return before.indexOf(expected) === before.lastIndexOf(expected);
  });
}

function mergePart(part: StackPart, was: Trial, now: StackFiles, { oldTree, newTree, version }: MergeVersions) {
  const isMove = was.from !== was.to;
  // Where upstream has a file under the new name, the patch's version is merged into that one.
  const isTaken = isMove && now.get(was.to) !== undefined;
  const from = isTaken ? was.to : (renamedFile(oldTree, newTree, was.from) ?? was.from);
  const before = now.source(part, from);
  const base = isTaken && now.get(was.from) !== undefined && part.action === "rename" ? undefined : was.before;
  const { text, isConflict } = mergeFile(base, was.after, before, version);
  const to = isMove ? was.to : from;
  const edit: PartEdit = {
    from: before === undefined ? to : from,
    to,
    before,
    after: text,
    executable: was.executable,
  };
  return { edit, isConflict };
}

function mergeFile(
  base: string | undefined,
  patched: string | undefined,
  current: string | undefined,
  version: string,
) {
  if (patched === base || patched === current) return { text: current, isConflict: false };
  if (current === base) return { text: patched, isConflict: false };
  // An earlier patch may have left a conflict. Both of its readings are carried on, so that markers never nest.
  const earlier = readingsOf(current ?? "");
  const readings =
    patched === undefined || current === undefined
      ? { upstream: earlier.upstream, patched: patched ?? "" }
      : {
          upstream: mergeText(base ?? "", patched, earlier.upstream, (_, theirs) => theirs),
          patched: mergeText(base ?? "", patched, earlier.patched, (ours) => ours),
        };
  const text = markConflicts(readings, version);
  return { text, isConflict: conflictsIn(text) !== conflictsIn(current) };
}
