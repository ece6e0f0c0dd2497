// Which vendored files differ between two trees, and by how many lines.
import { sortedUnique } from "../base/order.js";
import { splitLines } from "../patch/hunk.js";
import { lineChanges } from "../patch/merge/line-diff.js";
import type { LineCount } from "./revisions.js";
import type { VendoredTree } from "./vendored-tree.js";

export interface ChangedFile extends LineCount {
  /** From the workspace root. */
  readonly path: string;
  /** "mode": only its executable bit changed. */
  readonly change: "added" | "removed" | "changed" | "mode";
  /** It has no lines to count. */
  readonly binary: boolean;
}

/** Git takes a file for binary if it has a NUL among this many first bytes. */
const BINARY_PROBE = 8000;

export function isBinary(content: Buffer): boolean {
  return content.subarray(0, BINARY_PROBE).includes(0);
}

export function changedPaths(before: VendoredTree, after: VendoredTree): string[] {
  return sortedUnique([...before.files.keys(), ...after.files.keys()]).filter((path) => {
    const [old, now] = [before.files.get(path), after.files.get(path)];
    return old?.id !== now?.id || (now?.executable !== undefined && old?.executable !== now.executable);
  });
}

/** The content of those of `paths` that the tree has. */
export function readFiles({ snapshot, files }: VendoredTree, paths: readonly string[]): Promise<Map<string, Buffer>> {
  return snapshot.read(
    new Map(
      paths.flatMap((path) => {
        const file = files.get(path);
        return file ? [[path, file] as const] : [];
      }),
    ),
  );
}

/** `counted` is git's count, which is missing or wrong for a file that git does not track. */
export function describeChange(
  path: string,
  old: Buffer | undefined,
  now: Buffer | undefined,
  counted: LineCount | undefined,
): ChangedFile {
  const change = old === undefined ? "added" : now === undefined ? "removed" : old.equals(now) ? "mode" : "changed";
  const binary = [old, now].some((content) => content && isBinary(content));
  if (binary || change === "mode") return { path, change, binary, added: 0, removed: 0 };
  const linesOf = (content: Buffer | undefined) => splitLines(content?.toString("latin1") ?? "");
  const [before, after] = [linesOf(old), linesOf(now)];
  const isRight = counted && counted.added - counted.removed === after.length - before.length;
  const changes = () =>
    lineChanges(before, after).map(({ start, end, newStart, newEnd }) => ({
      added: newEnd - newStart,
      removed: end - start,
    }));
  return { path, change, binary, ...(isRight ? counted : sumOfLines(changes())) };
}

export function sumOfLines(counts: readonly LineCount[]): LineCount {
  return {
    added: counts.reduce((sum, { added }) => sum + added, 0),
    removed: counts.reduce((sum, { removed }) => sum + removed, 0),
  };
}
