import {
  type Dirent,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { systemErrorCode } from "./error.js";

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

export function readIfPresent(path: string): Buffer | undefined {
  return unlessAbsent(() => readFileSync(path));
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
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}
