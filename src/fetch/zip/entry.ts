// Reads one entry's bytes, given where they lie. It needs no zip library.
import { readSync } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { constants, createInflateRaw, inflateRawSync } from "node:zlib";
import { MIB } from "../../base/files.js";
import { DEFLATED, type EntryLayout, MalformedZip } from "./format.js";

export function readRange(descriptor: number, position: number, target: Buffer): Buffer {
  for (let filled = 0; filled < target.length; ) {
    const count = readSync(descriptor, target, filled, target.length - filled, position + filled);
    if (count === 0) throw new MalformedZip("the file is cut short");
    filled += count;
  }
  return target;
}

/** The result may be `packed` itself. */
export function unpack(packed: Buffer, { method, size }: EntryLayout): Buffer {
  let content = packed;
  try {
    // With one spare byte, zlib finishes in a single buffer and does not allocate a second.
    const chunkSize = Math.max(size + 1, constants.Z_MIN_CHUNK);
    if (method === DEFLATED) content = inflateRawSync(packed, { chunkSize, maxOutputLength: Math.max(size, 1) });
  } catch (error) {
    throw explainInflateError(error, size);
  }
  if (content.length !== size) throw wrongSize(size);
  return content;
}

/** Like `unpack`, holding little at a time. It stops as soon as the entry outgrows its declared size. */
export async function* unpackInChunks(descriptor: number, layout: EntryLayout): AsyncGenerator<Buffer> {
  const packed = packedChunks(descriptor, layout);
  const chunks: Iterable<Buffer> | AsyncIterable<Buffer> =
    layout.method === DEFLATED
      ? // A failure reaches the loop below through the last stream.
        pipeline(Readable.from(packed, { highWaterMark: 1 }), createInflateRaw({ chunkSize: MIB }), () => {})
      : packed;
  let seen = 0;
  try {
    for await (const chunk of chunks) {
      seen += chunk.length;
      if (seen > layout.size) break;
      yield chunk;
    }
  } catch (error) {
    throw explainInflateError(error, layout.size);
  } finally {
    packed.return();
  }
  if (seen !== layout.size) throw wrongSize(layout.size);
}

function* packedChunks(descriptor: number, { offset, packedSize }: EntryLayout): Generator<Buffer, void> {
  for (let done = 0; done < packedSize; done += MIB) {
    yield readRange(descriptor, offset + done, Buffer.allocUnsafe(Math.min(MIB, packedSize - done)));
  }
}

function wrongSize(size: number): MalformedZip {
  return new MalformedZip(`its content does not have the declared size of ${size} bytes`);
}

function explainInflateError(error: unknown, size: number): unknown {
  if (!(error instanceof Error && "code" in error)) return error;
  if (error.code === "ERR_BUFFER_TOO_LARGE") return wrongSize(size);
  return String(error.code).startsWith("Z_") ? new MalformedZip(`it does not inflate: ${error.message}`) : error;
}
