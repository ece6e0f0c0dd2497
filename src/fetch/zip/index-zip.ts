import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { crc32 } from "node:zlib";
import { VendepsError } from "../../base/error.js";
import { MIB } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { type ArchiveIndex, buildIndex, type IndexedEntry } from "./archive-index.js";
import { type DirectoryEntry, ZipReader } from "./directory.js";
import { unpack, unpackInChunks } from "./entry.js";
import { type EntryLayout, MalformedZip } from "./format.js";
import { MAX_MODULE_SIZE } from "./limits.js";
import { entryError, zipRules } from "./rules.js";

export interface IndexJob {
  readonly file: string;
  /** "path@version". */
  readonly id: string;
  /** The size of the zip in bytes, as a measure of the work. */
  readonly zipSize: number;
  /** The caller has a hash to compare with, which makes the entries' own CRCs needless. */
  readonly hasExpectedSum: boolean;
}

const LARGEST_HELD_AT_ONCE = 8 * MIB;
/** The main thread also serves the sockets and hands out work to the other threads, so it must not be held long. */
const BYTES_PER_TURN = MIB;
const CRC_FAULT = "its content fails the CRC check";

/** Checks a module zip against Go's rules and hashes every entry. It writes nothing. */
export async function indexZip({ file, id, hasExpectedSum }: IndexJob): Promise<ArchiveIndex> {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    if (size > MAX_MODULE_SIZE) throw new MalformedZip("it is larger than 500 MiB");
    const reader = new ZipReader(descriptor, size);
    const entries = await reader.entries(zipRules(`${id}/`, size));
    return buildIndex(await hashEntries(reader, entries, !hasExpectedSum));
  } catch (error) {
    if (!(error instanceof MalformedZip)) throw error;
    throw new VendepsError("zip", `the zip of ${id} is refused: ${error.message}`, {
      hint: "Choose another version, or tell whoever runs the proxy that served it.",
    });
  } finally {
    closeSync(descriptor);
  }
}

async function hashEntries(reader: ZipReader, entries: DirectoryEntry[], checksCrc: boolean): Promise<IndexedEntry[]> {
  const indexed: IndexedEntry[] = [];
  let sinceTurn = 0;
  for (const entry of entries.sort((a, b) => a.headerOffset - b.headerOffset)) {
    sinceTurn += entry.size;
    if (sinceTurn > BYTES_PER_TURN) {
      sinceTurn = 0;
      await nextTurn();
    }
    try {
      const { name, packedSize, size, method } = entry;
      const layout = { offset: reader.dataOffset(entry), packedSize, size, method };
      const isLarge = Math.max(size, packedSize) > LARGEST_HELD_AT_ONCE;
      // As in Go, zero stands for a CRC that was not recorded.
      const crc = checksCrc && entry.crc32 !== 0 ? entry.crc32 : undefined;
      const hash = isLarge ? await hashInChunks(reader, layout, crc) : hashAtOnce(reader, layout, crc);
      indexed.push({ name, hash, layout });
    } catch (error) {
      throw error instanceof MalformedZip ? entryError(entry, error.message) : error;
    }
  }
  return indexed;
}

function hashAtOnce(reader: ZipReader, layout: EntryLayout, crc: number | undefined): string {
  const packed = reader.view(layout.offset, layout.packedSize);
  const content = unpack(packed, layout);
  if (crc !== undefined && crc32(content) !== crc) throw new MalformedZip(CRC_FAULT);
  return sha256(content);
}

async function hashInChunks(reader: ZipReader, layout: EntryLayout, crc: number | undefined): Promise<string> {
  const hasher = createHash("sha256");
  let actualCrc = 0;
  for await (const chunk of unpackInChunks(reader.descriptor, layout)) {
    hasher.update(chunk);
    if (crc !== undefined) actualCrc = crc32(chunk, actualCrc);
  }
  if (crc !== undefined && actualCrc !== crc) throw new MalformedZip(CRC_FAULT);
  return hasher.digest("hex");
}
