// The log's hash tree, as in RFC 6962, section 2.1. Sizes may pass 2^32, so there are no bit operations here.
import { hash } from "node:crypto";

/** The records from `start` up to, but not including, `end`. */
export type Range = readonly [start: number, end: number];

function leafHash(record: string): Buffer {
  return hash("sha256", `\0${record}`, "buffer");
}

export function nodeHash(left: Buffer, right: Buffer): Buffer {
  return hash("sha256", Buffer.concat([Buffer.of(1), left, right]), "buffer");
}

/** Where a range of two or more records divides: after the largest power of two below its length. */
export function splitPoint([start, end]: Range): number {
  let length = 1;
  while (2 * length < end - start) length *= 2;
  return start + length;
}

/** The ranges whose hashes lead from record `index` to the root of a tree of `size`, from the leaf upward. */
export function auditRanges(index: number, size: number): Range[] {
  const siblings: Range[] = [];
  for (let [start, end] = [0, size]; end - start > 1; ) {
    const middle = splitPoint([start, end]);
    siblings.unshift(index < middle ? [middle, end] : [start, middle]);
    if (index < middle) end = middle;
    else start = middle;
  }
  return siblings;
}

/** Whether `path`, the hashes of the audit ranges, shows `record` to stand at `index` in the tree. */
export function provesInclusion(
  tree: { readonly size: number; readonly root: Buffer },
  index: number,
  record: string,
  path: readonly Buffer[],
): boolean {
  const ranges = auditRanges(index, tree.size);
  if (index >= tree.size || path.length !== ranges.length) return false;
  const isOnLeft = ranges.map(([start]) => start < index);
  const root = path.reduce(
    (below, sibling, step) => (isOnLeft[step] ? nodeHash(sibling, below) : nodeHash(below, sibling)),
    leafHash(record),
  );
  return root.equals(tree.root);
}
