import type { FileTree } from "../../base/file-tree.js";

const MOST_BYTES = 32 << 20;

/** Scanning and staging both read a module's files. This tree inflates each once, as far as its memory limit allows. */
export function withReadCache(tree: FileTree): FileTree {
  const contents = new Map<string, Buffer>();
  let held = 0;
  return {
    ...tree,
    read(path) {
      const known = contents.get(path);
      if (known) return known;
      const content = tree.read(path);
      held += content.length;
      if (held <= MOST_BYTES) contents.set(path, content);
      return content;
    },
  };
}
