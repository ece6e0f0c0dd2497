// The one place that renames, removes and flushes. On Windows, virus scanners, indexers and editors hold files open
// for a moment, so a blocked rename or removal is tried again for two seconds, as in cmd/go's robustio.
import { closeSync, fsyncSync, lstatSync, openSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { platform, uptime } from "node:os";
import { systemErrorCode } from "./error.js";
import { pause } from "./parallel.js";

const RETRY_DELAYS_MS = [1, 3, 10, 30, 60, 100, 200, 300, 500, 800];
const BLOCKED = ["EPERM", "EACCES", "EBUSY"];
/** What Windows and some network disks say of a folder or a read-only file that they cannot flush. */
const NOT_FLUSHABLE = [...BLOCKED, "EISDIR", "EINVAL", "ENOTSUP", "EBADF"];

export function rename(from: string, to: string): void {
  // Windows also says EPERM for a folder that is in the way, and waiting does not help with that.
  const isTaken = () => lstatSync(to, { throwIfNoEntry: false })?.isDirectory() === true;
  persist(
    () => renameSync(from, to),
    (code) => BLOCKED.includes(code) && !isTaken(),
  );
}

/** Removes a file, a link or a whole folder, if it is there. */
export function remove(path: string): void {
  // A deleted file keeps its folder from being empty until the last program closes it.
  persist(
    () => rmSync(path, { force: true, recursive: true }),
    (code) => BLOCKED.includes(code) || code === "ENOTEMPTY",
  );
}

/** Whether the folder is gone now. */
export function removeIfEmpty(folder: string): boolean {
  try {
    persist(
      () => rmdirSync(folder),
      (code) => BLOCKED.includes(code),
    );
    return true;
  } catch (error) {
    const code = systemErrorCode(error);
    if (code === "ENOTEMPTY" || code === "EEXIST" || code === "ENOTDIR") return false;
    if (code === "ENOENT") return true;
    throw error;
  }
}

/** Returns once a file's content, or the names in a folder, would outlast a power cut. */
export function flush(path: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, platform() === "win32" ? "r+" : "r");
    fsyncSync(descriptor);
  } catch (error) {
    if (!NOT_FLUSHABLE.includes(systemErrorCode(error) ?? "")) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** When the machine last started. A file that was written earlier, and not flushed, may have lost its content. */
export function bootTime(): number {
  return Date.now() - uptime() * 1000;
}

function persist(work: () => void, mayPass: (code: string) => boolean): void {
  for (const delay of platform() === "win32" ? RETRY_DELAYS_MS : []) {
    try {
      work();
      return;
    } catch (error) {
      if (!mayPass(systemErrorCode(error) ?? "")) throw error;
      pause(delay);
    }
  }
  work();
}
