import { fromRandomAccessReaderPromise, RandomAccessReader } from "yauzl";
import { errorMessage, systemErrorCode } from "../../base/error.js";
import { MIB } from "../../base/files.js";
import { readRange } from "./entry.js";
import { MalformedZip } from "./format.js";

export interface DirectoryEntry {
  readonly name: string;
  readonly headerOffset: number;
  readonly packedSize: number;
  readonly size: number;
  readonly method: number;
  readonly crc32: number;
  readonly encrypted: boolean;
}

const LOCAL_HEADER = { size: 30, signature: 0x04034b50, nameLengthAt: 26, extraLengthAt: 28 };

/** Serves a zip's many small, mostly consecutive reads from one buffer. */
export class ZipReader extends RandomAccessReader {
  #window: Buffer;
  #start = 0;
  #end = 0;

  constructor(
    readonly descriptor: number,
    readonly size: number,
  ) {
    super();
    this.#window = Buffer.allocUnsafe(Math.min(size, MIB));
  }

  /** The bytes stay valid until the next call. */
  view(position: number, length: number): Buffer {
    if (position + length > this.size) throw new MalformedZip("the file is cut short");
    if (position < this.#start || position + length > this.#end) {
      if (length > this.#window.length) this.#window = Buffer.allocUnsafe(length);
      const filled = Math.min(Math.max(length, MIB), this.size - position);
      readRange(this.descriptor, position, this.#window.subarray(0, filled));
      this.#start = position;
      this.#end = position + filled;
    }
    return this.#window.subarray(position - this.#start, position - this.#start + length);
  }

  override read(target: Buffer, offset: number, length: number, position: number, done: (error: Error | null) => void) {
    let failure: Error | null = null;
    try {
      target.set(this.view(position, length), offset);
    } catch (error) {
      failure = error as Error;
    }
    done(failure);
  }

  dataOffset({ headerOffset }: DirectoryEntry): number {
    const header = this.view(headerOffset, LOCAL_HEADER.size);
    if (header.readUInt32LE(0) !== LOCAL_HEADER.signature) throw new MalformedZip("its header is missing");
    const variablePart =
      header.readUInt16LE(LOCAL_HEADER.nameLengthAt) + header.readUInt16LE(LOCAL_HEADER.extraLengthAt);
    return headerOffset + LOCAL_HEADER.size + variablePart;
  }

  /** Lists the entries, passing each to `check` before the next is read. */
  async entries(check: (entry: DirectoryEntry) => void): Promise<DirectoryEntry[]> {
    const entries: DirectoryEntry[] = [];
    try {
      // Go takes names as raw bytes, whatever the flags and extra fields say.
      const zip = await fromRandomAccessReaderPromise(this, this.size, { decodeStrings: false, autoClose: false });
      for await (const raw of zip.eachEntry()) {
        const entry = {
          name: raw.fileNameRaw.toString(),
          headerOffset: raw.relativeOffsetOfLocalHeader,
          packedSize: raw.compressedSize,
          size: raw.uncompressedSize,
          method: raw.compressionMethod,
          crc32: raw.crc32,
          encrypted: raw.isEncrypted(),
        };
        check(entry);
        entries.push(entry);
      }
    } catch (error) {
      throw systemErrorCode(error) === undefined ? new MalformedZip(errorMessage(error)) : error;
    }
    return entries;
  }
}
