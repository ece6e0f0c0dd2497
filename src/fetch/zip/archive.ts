import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync } from "node:fs";
import { VendepsError } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { unlessAbsent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { type ArchiveIndex, type IndexedEntry, indexedFiles } from "./archive-index.js";
import { readRange, unpack, unpackInChunks } from "./entry.js";
import { MalformedZip } from "./format.js";

/** A module zip on disk, with an index that has been checked against `sum`. Plain data. */
export interface ModuleArchive extends ArchiveIndex {
  /** "path@version". */
  readonly id: string;
  readonly file: string;
}

/** The module's files. Only those that are read get inflated, and each is then checked against the index. */
export function openArchive(archive: ModuleArchive): FileTree & { close(): void } {
  const { files, descriptor } = open(archive);
  const zipSize = fstatSync(descriptor).size;

  function entryOf(path: string): IndexedEntry {
    const entry = files.get(path);
    if (!entry) throw new Error(`${archive.id} has no file ${path}`);
    return entry;
  }

  function expectHash(entry: IndexedEntry, hash: string): void {
    if (hash !== entry.hash) throw new MalformedZip(`${entry.name} does not have its recorded hash`);
  }

  return {
    paths: [...files.keys()],
    has: (path) => files.has(path),
    size: (path) => entryOf(path).layout.size,
    knownHash: (path) => files.get(path)?.hash,
    read(path) {
      const entry = entryOf(path);
      const { offset, packedSize } = entry.layout;
      try {
        if (offset + packedSize > zipSize) throw new MalformedZip("the file is cut short");
        const content = unpack(readRange(descriptor, offset, Buffer.allocUnsafe(packedSize)), entry.layout);
        expectHash(entry, sha256(content));
        return content;
      } catch (error) {
        throw explainDamage(archive, error);
      }
    },
    async *chunks(path) {
      const entry = entryOf(path);
      const hasher = createHash("sha256");
      try {
        for await (const chunk of unpackInChunks(descriptor, entry.layout)) {
          hasher.update(chunk);
          yield chunk;
        }
        expectHash(entry, hasher.digest("hex"));
      } catch (error) {
        throw explainDamage(archive, error);
      }
    },
    close: () => closeSync(descriptor),
  };
}

function open(archive: ModuleArchive) {
  try {
    const files = indexedFiles(archive, archive.id);
    const descriptor = unlessAbsent(() => openSync(archive.file, "r"));
    if (descriptor === undefined) throw new MalformedZip("the file is gone");
    return { files, descriptor };
  } catch (error) {
    throw explainDamage(archive, error);
  }
}

function explainDamage({ id, file }: ModuleArchive, error: unknown): unknown {
  if (!(error instanceof MalformedZip)) return error;
  return new VendepsError("damaged-cache", `the cached zip of ${id} (${file}) is damaged: ${error.message}`, {
    hint: "Run `vendeps cache clean`. If it happens again, check the disk.",
  });
}
