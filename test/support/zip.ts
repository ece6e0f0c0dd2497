import { crc32, deflateRawSync } from "node:zlib";

/**
 * Writes a zip from `{ name, content }` entries, checking nothing, so that tests can also make broken ones:
 * `size` overrides the declared size, `stored` turns compression off, and `mode` sets Unix mode bits.
 */
export function zipOf(entries) {
  const bodies = [];
  const directory = [];
  let offset = 0;
  for (const entry of entries) {
    const name = Buffer.from(entry.name);
    const content = Buffer.from(entry.content ?? "");
    const data = entry.stored ? content : deflateRawSync(content);
    const shared = Buffer.concat([
      shorts(20, 0x800, entry.stored ? 0 : 8, 0, 0x21),
      longs(crc32(content), data.length, entry.size ?? content.length),
      shorts(name.length, 0),
    ]);
    const attributes = (entry.mode ?? 0o100644) * 0x10000;
    directory.push(longs(0x02014b50), shorts(0x314), shared, shorts(0, 0, 0), longs(attributes, offset), name);
    bodies.push(longs(0x04034b50), shared, name, data);
    offset += 4 + shared.length + name.length + data.length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    longs(0x06054b50),
    shorts(0, 0, entries.length, entries.length),
    longs(listing.length, offset),
    shorts(0),
  ];
  return Buffer.concat([...bodies, listing, ...end]);
}

function shorts(...values) {
  return Buffer.from(Uint16Array.from(values).buffer);
}

function longs(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}
