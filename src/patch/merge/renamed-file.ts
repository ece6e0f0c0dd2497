import { extname } from "node:path/posix";
import type { FileTree } from "../../base/file-tree.js";
import { sortedUnique } from "../../base/order.js";
import { baseName } from "../../base/slash-path.js";
import { splitLines } from "../hunk.js";

/** As in git, a new file is an old one renamed if they share half of their content. */
const LEAST_SHARE = 0.5;

/** The name in `after` of the file `path` of `before`, if upstream has renamed it. */
export function renamedFile(before: FileTree, after: FileTree, path: string): string | undefined {
  if (!before.has(path) || after.has(path)) return undefined;
  const size = before.size(path);
  const lines = linesOf(before, path);
  let best: { path: string; score: number } | undefined;
  for (const other of sortedUnique(after.paths.filter((one) => !before.has(one) && extname(one) === extname(path)))) {
    const largest = Math.max(size, after.size(other));
    if (Math.min(size, after.size(other)) < largest * LEAST_SHARE) continue;
    const share = sharedBytes(lines, linesOf(after, other)) / largest;
    const score = share + Number(baseName(other) === baseName(path));
    if (share >= LEAST_SHARE && score > (best?.score ?? 0)) best = { path: other, score };
  }
  return best?.path;
}

function linesOf(tree: FileTree, path: string): string[] {
  return splitLines(tree.read(path).toString("latin1"));
}

function sharedBytes(left: readonly string[], right: readonly string[]): number {
  const counts = new Map<string, number>();
  for (const line of left) counts.set(line, (counts.get(line) ?? 0) + 1);
  let shared = 0;
  for (const line of right) {
    const count = counts.get(line) ?? 0;
    if (count > 0) shared += line.length;
    counts.set(line, count - 1);
  }
  return shared;
}
