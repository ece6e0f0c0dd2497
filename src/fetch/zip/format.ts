// What all readers of zips share. It loads nothing, so that a command with no zip to read does not pay for zlib.
export const STORED = 0;
export const DEFLATED = 8;

export interface EntryLayout {
  /** Where the data starts, after the local header. */
  readonly offset: number;
  readonly packedSize: number;
  readonly size: number;
  readonly method: number;
}

/** The bytes are not what the zip's directory or index says. Callers decide whose fault that is. */
export class MalformedZip extends Error {}
