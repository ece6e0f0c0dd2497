// An index says what a zip holds and where. Its listing is the very text that the h1 hash is taken over, so one
// SHA-256 proves every name and content hash in it. The layout is unproven: a wrong one shows when an entry is read.
import { hashListing } from "../../base/hash.js";
import { sortedBy } from "../../base/order.js";
import { listingSum } from "../h1.js";
import { type EntryLayout, MalformedZip } from "./format.js";
import { MAX_MODULE_SIZE } from "./limits.js";

export interface ArchiveIndex {
  readonly sum: string;
  readonly unpackedSize: number;
  readonly listing: string;
  /** For each line of the listing: offset, packed size, size and method. */
  readonly layout: Uint32Array;
}

export interface IndexedEntry {
  readonly name: string;
  readonly hash: string;
  readonly layout: EntryLayout;
}

const FIELDS = 4;
const HASH_LENGTH = 64;
const NAME_COLUMN = HASH_LENGTH + 2;

export function buildIndex(entries: readonly IndexedEntry[]): ArchiveIndex {
  const sorted = sortedBy(entries, (entry) => entry.name);
  const listing = hashListing(sorted.map(({ name, hash }) => [name, hash]));
  const layout = new Uint32Array(FIELDS * sorted.length);
  sorted.forEach(({ layout: { offset, packedSize, size, method } }, row) => {
    layout.set([offset, packedSize, size, method], FIELDS * row);
  });
  return { sum: listingSum(listing), unpackedSize: totalSize(layout), listing, layout };
}

/** The file form: the number of entries and the layout, as 32-bit numbers, then the listing. */
export function encodeIndex({ layout, listing }: ArchiveIndex): Buffer {
  const numbers = [Uint32Array.of(layout.length / FIELDS), layout];
  return Buffer.concat([...numbers.map(({ buffer }) => new Uint8Array(buffer)), Buffer.from(listing)]);
}

/** Undefined unless `bytes` are an index whose listing has the hash `sum`. */
export function decodeIndex(bytes: Buffer, sum: string): ArchiveIndex | undefined {
  const numbersAt = (start: number, count: number) =>
    new Uint32Array(Uint8Array.prototype.slice.call(bytes, 4 * start, 4 * (start + count)).buffer);
  if (bytes.length < 4) return undefined;
  const count = FIELDS * (numbersAt(0, 1)[0] ?? 0);
  const listingStart = 4 * (1 + count);
  if (listingStart > bytes.length || listingSum(bytes.subarray(listingStart)) !== sum) return undefined;
  const layout = numbersAt(1, count);
  const unpackedSize = totalSize(layout);
  if (unpackedSize > MAX_MODULE_SIZE) return undefined;
  return { sum, unpackedSize, listing: bytes.toString("utf8", listingStart), layout };
}

/** The files of the module `id`, by their path from its root. */
export function indexedFiles({ listing, layout }: ArchiveIndex, id: string): Map<string, IndexedEntry> {
  // `indexZip` made the full checks. These keep an index of any other making from naming a place outside the module.
  if (/\/\.{0,2}\/|\/\.\.?\n|\\/.test(listing)) throw new MalformedZip("its index has a name that leaves the module");
  const prefix = `${id}/`;
  const files = new Map<string, IndexedEntry>();
  for (let start = 0, at = 0; start < listing.length; at += FIELDS) {
    const end = listing.indexOf("\n", start);
    const name = listing.slice(start + NAME_COLUMN, end);
    if (end < 0 || !name.startsWith(prefix)) throw new MalformedZip("its index is that of another module");
    if (!name.endsWith("/")) {
      const hash = listing.slice(start, start + HASH_LENGTH);
      files.set(name.slice(prefix.length), { name, hash, layout: layoutAt(layout, at) });
    }
    start = end + 1;
  }
  return files;
}

function layoutAt(layout: Uint32Array, at: number): EntryLayout {
  return {
    offset: layout[at] ?? 0,
    packedSize: layout[at + 1] ?? 0,
    size: layout[at + 2] ?? 0,
    method: layout[at + 3] ?? 0,
  };
}

function totalSize(layout: Uint32Array): number {
  let total = 0;
  for (let at = 0; at < layout.length; at += FIELDS) total += layoutAt(layout, at).size;
  return total;
}
