// Puts the user's resolution of a conflict into the patch that brought the conflict in, as `git rebase --continue` would.
import type { FileTree } from "../../base/file-tree.js";
import { CONFLICT_END, CONFLICT_START } from "../patch-conflict.js";
import { isBazelPart } from "../patch-parts.js";
import { conflictsIn } from "./markers.js";
import { mergeText } from "./merge-text.js";
import { type PatchStack, type RewrittenPatch, StackFiles, type StackPart, type Trial } from "./patch-stack.js";

/** `resolved` has the wanted text of each file in which the patches leave a conflict, or undefined for no file. */
export async function foldResolutions(
  stack: PatchStack,
  tree: FileTree,
  resolved: ReadonlyMap<string, string | undefined>,
): Promise<RewrittenPatch[]> {
  const files = new StackFiles(tree);
  const steps: [StackPart, Trial][] = [];
  for (const part of stack.parts.filter((one) => !isBazelPart(one))) {
    const trial = await stack.attempt(part, files);
    if (trial === undefined) continue;
    files.take(part, trial);
    steps.push([part, trial]);
  }
  const wanted = new Map(resolved);
  for (const [part, was] of steps.toReversed()) {
    if (!wanted.has(was.to)) continue;
    const after = wanted.get(was.to);
    wanted.delete(was.to);
    const isInherited = conflictsIn(was.before) !== "";
    const before = isInherited ? withoutPart(was, after) : was.before;
    if (isInherited) wanted.set(was.from, before);
    stack.rewrite(part, was, { ...was, before, after });
  }
  return stack.rewrittenPatches();
}

/** The resolved file less this part's own change. A change inside an earlier part's conflict goes to that part. */
function withoutPart({ before = "", after = "" }: Trial, resolved: string | undefined): string | undefined {
  if (resolved === undefined) return undefined;
  const hasMarker = (text: string) =>
    [CONFLICT_START, CONFLICT_END].some((marker) => text.includes(marker)) || /^={7}\r?$/m.test(text);
  const text = mergeText(after, resolved, before, (ours, theirs) => (hasMarker(theirs) ? ours : theirs));
  return text.includes(CONFLICT_START) || text.includes(CONFLICT_END) ? resolved : text;
}
