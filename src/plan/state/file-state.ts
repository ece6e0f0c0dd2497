import { createHash } from "node:crypto";
import { closeSync, lstatSync, openSync, readdirSync, readlinkSync, readSync, type Stats } from "node:fs";
import { unlessAbsent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { baseName, joinPath } from "../../base/slash-path.js";

/** What tells two files apart. */
export interface FileState {
  /** The hex SHA-256 of its content. For a link, a hash of where it points. */
  readonly hash: string;
  readonly executable: boolean;
}

const CHUNK_SIZE = 1 << 20;
let chunk: Buffer | undefined;

/** What Finder and Explorer leave behind. */
export function isClutter(path: string): boolean {
  const name = baseName(path);
  return name === ".DS_Store" || name === "Thumbs.db";
}

/** Everything below `folder` but folders, by path from `root`. Links are listed, never followed. */
export function walkFiles(root: string, folder: string, skipFolder?: (path: string) => boolean): string[] {
  const files: string[] = [];
  const pending = [folder];
  for (let current = pending.pop(); current !== undefined; current = pending.pop()) {
    const entries = unlessAbsent(() => readdirSync(`${root}/${current}`, { withFileTypes: true })) ?? [];
    for (const entry of entries) {
      const path = joinPath(current, entry.name);
      if (!entry.isDirectory()) files.push(path);
      else if (!skipFolder?.(path)) pending.push(path);
    }
  }
  return files;
}

export function readFileState(path: string, stats: Stats = lstatSync(path)): FileState {
  if (stats.isFile()) return { hash: hashFile(path), executable: isExecutable(stats) };
  // Opening a pipe or a device could block for ever.
  return linkState(stats.isSymbolicLink() ? readlinkSync(path) : "");
}

export function isExecutable(stats: Stats): boolean {
  return stats.isFile() && (stats.mode & 0o100) !== 0;
}

export function linkState(target: string): FileState {
  // Reversed, so that no content has the hash of a link.
  return { hash: [...sha256(target.replaceAll("\\", "/"))].reverse().join(""), executable: false };
}

export function hashFile(path: string): string {
  chunk ??= Buffer.allocUnsafe(CHUNK_SIZE);
  const descriptor = openSync(path, "r");
  try {
    let size = readSync(descriptor, chunk);
    // Most files end here, and one call hashes them much faster than a stream does.
    const more = size < CHUNK_SIZE ? readSync(descriptor, chunk, size, CHUNK_SIZE - size, null) : undefined;
    if (more === 0) return sha256(chunk.subarray(0, size));
    const hash = createHash("sha256");
    for (size += more ?? 0; size > 0; size = readSync(descriptor, chunk)) hash.update(chunk.subarray(0, size));
    return hash.digest("hex");
  } finally {
    closeSync(descriptor);
  }
}

/** Windows has no executable bit, so modes are compared only elsewhere. */
export function sameState(a: FileState | undefined, b: FileState | undefined, platform: string): boolean {
  return a?.hash === b?.hash && (platform === "win32" || a?.executable === b?.executable);
}
