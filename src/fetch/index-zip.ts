import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync } from "node:fs";
import { crc32 } from "node:zlib";
import { VendepsError } from "../base/error.js";
import { sha256 } from "../base/hash.js";
import { type ArchiveIndex, buildIndex, type IndexedEntry } from "./archive-index.js";
import { type DirectoryEntry, ZipReader } from "./zip-directory.js";
import { type EntryLayout, MAX_MODULE_SIZE, MalformedZip, MIB, unpack, unpackInChunks } from "./zip-entry.js";
import { entryFault, zipRules } from "./zip-rules.js";

export interface IndexJob {
  readonly file: string;
  /** "path@version". */
  readonly id: string;
  /** The size of the zip in bytes, as a measure of the work. */
  readonly zipSize: number;
}

export type IndexResult = ArchiveIndex;

const LARGEST_HELD_AT_ONCE = 8 * MIB;

/** Checks a module zip against Go's rules and hashes every entry. It writes nothing. */
export async function indexZip({ file, id }: IndexJob): Promise<IndexResult> {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size > MAX_MODULE_SIZE) throw new MalformedZip("it is larger than 500 MiB");
    const reader = new ZipReader(descriptor, size);
    return buildIndex(await hashEntries(reader, await reader.entries(zipRules(`${id}/`, size))));
  } catch (error) {
    if (!(error instanceof MalformedZip)) throw error;
    throw new VendepsError("zip", `the zip of ${id} is refused: ${error.message}`, {
      hint: "Choose another version, or tell whoever runs the proxy that served it.",
    });
  } finally {
    closeSync(descriptor);
  }
}

async function hashEntries(reader: ZipReader, entries: DirectoryEntry[]): Promise<IndexedEntry[]> {
  const indexed: IndexedEntry[] = [];
  for (const entry of entries.sort((a, b) => a.headerOffset - b.headerOffset)) {
    try {
      const { name, packedSize, size, method } = entry;
      const layout = { offset: reader.dataOffset(entry), packedSize, size, method };
      const isLarge = Math.max(size, packedSize) > LARGEST_HELD_AT_ONCE;
      const { hash, checksum } = isLarge ? await hashInChunks(reader, layout) : hashAtOnce(reader, layout);
      // As in Go, zero stands for a checksum that was not recorded.
      if (entry.crc32 !== 0 && checksum !== entry.crc32) throw new MalformedZip("its content fails the CRC check");
      indexed.push({ name, hash, layout });
    } catch (error) {
      throw error instanceof MalformedZip ? entryFault(entry, error.message) : error;
    }
  }
  return indexed;
}

function hashAtOnce(reader: ZipReader, layout: EntryLayout) {
  const content = unpack(reader.view(layout.offset, layout.packedSize), layout);
  return { hash: sha256(content), checksum: crc32(content) };
}

async function hashInChunks(reader: ZipReader, layout: EntryLayout) {
  const hasher = createHash("sha256");
  let checksum = 0;
  for await (const chunk of unpackInChunks(reader.descriptor, layout)) {
    hasher.update(chunk);
    checksum = crc32(chunk, checksum);
  }
  return { hash: hasher.digest("hex"), checksum };
}
