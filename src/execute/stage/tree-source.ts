import { createReadStream, statSync } from "node:fs";
import { Readable } from "node:stream";
import { type FileTree, overlayTree } from "../../base/file-tree.js";
import { readLimited } from "../../base/files.js";
import { type ModuleArchive, openArchive } from "../../fetch/zip/archive.js";
import type { PatchEffect } from "../../patch/apply-patches.js";
import { convertedReader, type LocalFolder } from "../../plan/local-folder.js";

/** A module's files as plain data, which any thread can open. */
export interface TreeSource {
  readonly origin: { readonly archive: ModuleArchive } | LocalFolder;
  /** What patches wrote or deleted. */
  readonly changes?: ReadonlyMap<string, Uint8Array | undefined>;
  /** The modes that patches set. */
  readonly executable?: ReadonlyMap<string, boolean>;
  /** One for each patch. */
  readonly effects?: readonly PatchEffect[];
}

export async function withTree<T>({ origin, changes }: TreeSource, use: (tree: FileTree) => Promise<T>): Promise<T> {
  const base = "archive" in origin ? openArchive(origin.archive) : { ...folderTree(origin), close() {} };
  try {
    // A Buffer arrives on another thread as a plain Uint8Array.
    const buffers = new Map([...(changes ?? [])].map(([path, content]) => [path, content && Buffer.from(content)]));
    return await use(buffers.size > 0 ? overlayTree(buffers, base) : base);
  } finally {
    base.close();
  }
}

export function folderTree(local: LocalFolder): FileTree {
  const { folder, paths } = local;
  const converted = convertedReader(local);
  const known = new Set(paths);
  return {
    paths,
    has: (path) => known.has(path),
    size: (path) => converted(path)?.length ?? statSync(`${folder}/${path}`).size,
    read: (path) => converted(path) ?? readLimited(`${folder}/${path}`),
    chunks(path) {
      const content = converted(path);
      return content ? Readable.from([content]) : createReadStream(`${folder}/${path}`);
    },
    knownHash: () => undefined,
  };
}
