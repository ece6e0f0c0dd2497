import type { FileTree } from "../../base/file-tree.js";

const ARENA_SIZE = 32 << 20;

/** Kept from one module to the next: fresh memory for every file costs more than inflating it. */
let spareArena: Buffer | undefined;

/**
 * Lends `use` a tree that inflates each file once, though scanning and staging both read it. What it reads is valid
 * only until `use` settles.
 */
export async function withReadCache<T>(tree: FileTree, use: (tree: FileTree) => Promise<T>): Promise<T> {
  const arena = spareArena ?? Buffer.allocUnsafeSlow(ARENA_SIZE);
  spareArena = undefined;
  const contents = new Map<string, Buffer>();
  let used = 0;

  function read(path: string): Buffer {
    const known = contents.get(path);
    if (known) return known;
    if (used + tree.size(path) >= ARENA_SIZE) return tree.read(path);
    const content = tree.read(path, arena.subarray(used));
    used += content.length;
    contents.set(path, content);
    return content;
  }

  try {
    return await use({ ...tree, read });
  } finally {
    spareArena = arena;
  }
}
