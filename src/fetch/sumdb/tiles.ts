// Reads hashes from the log's tiles: https://research.swtch.com/tlog#tiling_a_log. A tile at level L holds up to 256
// hashes, each of 256^L records. The tiles on the right edge are proven together by the signed root, and every other
// tile by its hash in the tile above, so no byte of a tile goes unchecked.

import { oncePerKey } from "../../base/cached.js";
import { VendepsError } from "../../base/error.js";
import { mapSettled } from "../../base/parallel.js";
import { nodeHash, type Range, splitPoint } from "./merkle.js";
import { BadProof, type TreeHead } from "./note.js";

/** Gives the hash of one node of a signed tree, or the root of a smaller tree when the range starts at 0. */
export type ProvenTree = (range: Range) => Promise<Buffer>;

/** Gives the file at a path such as "tile/8/0/001". */
export type TileSource = (path: string) => Promise<Buffer>;

type TileReader = (level: number, index: number) => Promise<Buffer>;

const WIDTH = 256;
const HASH_SIZE = 32;

export function provenTree(head: TreeHead, source: TileSource): ProvenTree {
  const widthOf = (level: number, index: number) =>
    Math.min(WIDTH, Math.floor(head.size / WIDTH ** level) - WIDTH * index);
  const fetched = oncePerKey<Promise<Buffer>>();
  const proven = oncePerKey<Promise<Buffer>>();
  const unproven: TileReader = (level, index) =>
    fetched(`${level}/${index}`, () => fetchTile(source, level, index, widthOf(level, index)));
  let edge: Promise<void> | undefined;

  async function proveEdge(): Promise<void> {
    const root = await rangeHash([0, head.size], unproven);
    if (!root.equals(head.root)) throw new BadProof("its tiles do not add up to the signed tree");
  }

  async function prove(level: number, index: number): Promise<Buffer> {
    if (widthOf(level, index) < WIDTH) {
      edge ??= proveEdge();
      await edge;
      return unproven(level, index);
    }
    const [tile, parent] = await Promise.all([unproven(level, index), read(level + 1, Math.floor(index / WIDTH))]);
    if (hashOfRun(tile, 0, WIDTH).equals(hashOfRun(parent, index % WIDTH, 1))) return tile;
    throw new BadProof(`${tilePath(level, index)} does not fit the signed tree`);
  }

  const read: TileReader = (level, index) => proven(`${level}/${index}`, () => prove(level, index));
  const hashes = oncePerKey<Promise<Buffer>>();
  return (range) => hashes(String(range), () => rangeHash(range, read));
}

async function rangeHash([start, end]: Range, read: TileReader): Promise<Buffer> {
  const middle = splitPoint([start, end]);
  const isComplete = end - start === 1 || middle - start === end - middle;
  if (!isComplete) {
    const halves: Range[] = [
      [start, middle],
      [middle, end],
    ];
    return (await mapSettled(halves, (half) => rangeHash(half, read))).reduce((left, right) => nodeHash(left, right));
  }
  let level = 0;
  while (WIDTH ** (level + 1) <= end - start) level++;
  const first = start / WIDTH ** level;
  return hashOfRun(await read(level, Math.floor(first / WIDTH)), first % WIDTH, (end - start) / WIDTH ** level);
}

/** The hash over `count` neighbours in a tile, which must be a power of two. */
function hashOfRun(tile: Buffer, first: number, count: number): Buffer {
  if (count === 1) return tile.subarray(HASH_SIZE * first, HASH_SIZE * (first + 1));
  return nodeHash(hashOfRun(tile, first, count / 2), hashOfRun(tile, first + count / 2, count / 2));
}

async function fetchTile(source: TileSource, level: number, index: number, width: number): Promise<Buffer> {
  async function exactly(path: string, count: number): Promise<Buffer> {
    const tile = await source(path);
    if (tile.length !== HASH_SIZE * count) throw new BadProof(`${path} has the wrong length`);
    return tile;
  }
  const full = tilePath(level, index);
  if (width === WIDTH) return exactly(full, WIDTH);
  try {
    return await exactly(`${full}.p/${width}`, width);
  } catch (error) {
    // A server may drop a partial tile once the full one exists.
    if (!(error instanceof VendepsError && error.code === "not-found")) throw error;
    return (await exactly(full, WIDTH)).subarray(0, HASH_SIZE * width);
  }
}

function tilePath(level: number, index: number): string {
  const digits = String(index);
  const groups = digits.padStart(3 * Math.ceil(digits.length / 3), "0");
  return `tile/8/${level}/${groups.replace(/\d{3}(?!$)/g, "x$&/")}`;
}
