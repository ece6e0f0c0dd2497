import {
  closeSync,
  type Dirent,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { remove, rename } from "./disk.js";
import { systemErrorCode, VendepsError } from "./error.js";

/** Undefined when the path does not exist. Any other failure, such as a missing permission, is thrown. */
export function unlessAbsent<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch (error) {
    const code = systemErrorCode(error);
    if (code === "ENOENT" || code === "ENOTDIR") return undefined;
    throw error;
  }
}

/** A folder's entries. One that is absent, or closed to this user, holds nothing of theirs. */
export function listIfReadable(folder: string): Dirent[] {
  try {
    return unlessAbsent(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  } catch (error) {
    if (isForbidden(error)) return [];
    throw error;
  }
}

export function isForbidden(error: unknown): boolean {
  return ["EACCES", "EPERM", "EROFS"].includes(systemErrorCode(error) ?? "");
}

export const MIB = 2 ** 20;

/** The limit of a file that has none of its own. It is half of the longest string that Node can hold. */
const DEFAULT_LIMIT = 256 * MIB;

/** Refuses a file above `limit` bytes before reading it. The error calls the file `name`. */
export function readLimited(path: string, limit = DEFAULT_LIMIT, name = path): Buffer {
  const content = withOpenFile(path, (descriptor) => {
    const stats = fstatSync(descriptor);
    return stats.size > limit ? undefined : readUpTo(descriptor, stats, limit + 1);
  });
  if (content !== undefined && content.length <= limit) return content;
  throw new VendepsError("file-system", `${name} is larger than its limit of ${limit / MIB} MiB`, {
    hint: "Check that it is the right file, and restore it from version control if it is damaged.",
  });
}

export function readIfPresent(path: string, limit?: number, name?: string): Buffer | undefined {
  return unlessAbsent(() => readLimited(path, limit, name));
}

/** The start of a file, up to a size or to the end of a buffer that takes it. An absent file is empty. */
export function readStart(path: string, room: number | Buffer): Buffer {
  const read = (descriptor: number) =>
    typeof room === "number"
      ? readUpTo(descriptor, fstatSync(descriptor), room)
      : room.subarray(0, readSync(descriptor, room, 0, room.length, null));
  return unlessAbsent(() => withOpenFile(path, read)) ?? Buffer.alloc(0);
}

function withOpenFile<T>(path: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, "r");
  try {
    return use(descriptor);
  } catch (error) {
    // An error from a descriptor does not name its file.
    if (error instanceof Error && systemErrorCode(error)) error.message += ` '${path}'`;
    throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** A pipe or a device has no size, and may never end. */
function readUpTo(descriptor: number, stats: Stats, most: number): Buffer {
  const buffer = Buffer.allocUnsafe(stats.isFile() ? Math.min(stats.size, most) : most);
  let filled = 0;
  while (filled < buffer.length) {
    const count = readSync(descriptor, buffer, filled, buffer.length - filled, null);
    if (count === 0) break;
    filled += count;
  }
  return buffer.subarray(0, filled);
}

/** Describes the path itself, not what it links to. */
export function statIfPresent(path: string): Stats | undefined {
  return unlessAbsent(() => lstatSync(path, { throwIfNoEntry: false }));
}

/** A name that no other process or thread picks. */
export function uniqueName(): string {
  return Math.random().toString(36).slice(2) + Math.random().toString(36).slice(2);
}

/** Readers see the old content or the new, never a part. */
export function writeAtomically(path: string, content: Uint8Array | string): void {
  const temporary = `${path}.${uniqueName()}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(temporary, content);
    rename(temporary, path);
  } catch (error) {
    remove(temporary);
    throw error;
  }
}
