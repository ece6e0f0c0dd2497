// A module has thousands of small entries. `inflateRawSync` sets up a zlib state and a new buffer for each, which with
// the garbage collection that follows is a sixth of the work. This reuses one state, and the caller's buffer.
import { constants, createInflateRaw, type InflateRaw } from "node:zlib";

/** What `inflateRawSync` is itself built on. Node does not document it, so its absence must do no harm. */
interface Internals {
  readonly _handle?: { writeSync?(flush: number, ...spans: [Buffer, number, number, Buffer, number, number]): void };
  /** After a write, the room left in the output comes first. */
  readonly _writeState?: Uint32Array;
}

let stream: (InflateRaw & Internals) | undefined;

/**
 * Whether `packed` plainly inflates to `size` bytes, which are then at the start of `target`. If not, the caller takes
 * the ordinary way, which also says what is wrong. `target` needs a spare byte, to show an entry that is too large.
 */
export function inflateInto(packed: Buffer, size: number, target: Buffer): boolean {
  if (!stream || stream.destroyed) stream = createInflateRaw().on("error", () => {});
  if (!stream._handle?.writeSync || !stream._writeState || target.length <= size) return false;
  stream.reset();
  stream._handle.writeSync(constants.Z_FINISH, packed, 0, packed.length, target, 0, size + 1);
  return !stream.destroyed && stream._writeState[0] === 1;
}
