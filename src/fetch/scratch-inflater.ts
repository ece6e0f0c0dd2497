// Hashing a zip inflates thousands of small entries and keeps none. `inflateRawSync` sets up a zlib state and a new
// buffer for each, which with the garbage collection that follows is a sixth of the work. This reuses one of each.
import { constants, createInflateRaw, type InflateRaw } from "node:zlib";

/** What `inflateRawSync` is itself built on. Node does not document it, so its absence must do no harm. */
interface Internals {
  readonly _handle?: { writeSync?(flush: number, ...spans: [Buffer, number, number, Buffer, number, number]): void };
  /** After a write, the room left in the output comes first. */
  readonly _writeState?: Uint32Array;
}

let stream: (InflateRaw & Internals) | undefined;
let scratch = Buffer.alloc(0);

/**
 * The content of `packed`, valid until the next call. Undefined unless it plainly inflates to `size` bytes: the caller
 * then takes the ordinary way, which also says what is wrong.
 */
export function inflateToScratch(packed: Buffer, size: number): Buffer | undefined {
  if (!stream || stream.destroyed) stream = createInflateRaw().on("error", () => {});
  if (!stream._handle?.writeSync || !stream._writeState) return undefined;
  // The spare byte shows an entry that is larger than it claims.
  if (scratch.length <= size) scratch = Buffer.allocUnsafeSlow(2 * size + 1);
  stream.reset();
  stream._handle.writeSync(constants.Z_FINISH, packed, 0, packed.length, scratch, 0, size + 1);
  return !stream.destroyed && stream._writeState[0] === 1 ? scratch.subarray(0, size) : undefined;
}
