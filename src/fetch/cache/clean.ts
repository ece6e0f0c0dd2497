import { readdirSync } from "node:fs";
import { join } from "node:path";
import { remove } from "../../base/disk.js";
import { statIfPresent, unlessAbsent } from "../../base/files.js";

/**
 * Deletes what was downloaded, and returns how many bytes that was. The folder may be one that the user named, so
 * only our own entries go. Each checksum database's tree head stays: it is what exposes a forked log.
 */
export function cleanCache(folder: string): number {
  const proofs = namesIn(join(folder, "sumdb")).map((database) => join("sumdb", database, "proofs"));
  let bytes = 0;
  for (const name of ["modules", "tmp", "vulndb", ...proofs]) {
    bytes += sizeOf(join(folder, name));
    remove(join(folder, name));
  }
  return bytes;
}

function sizeOf(path: string): number {
  const stats = statIfPresent(path);
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return namesIn(path).reduce((total, name) => total + sizeOf(join(path, name)), 0);
}

function namesIn(folder: string): string[] {
  return unlessAbsent(() => readdirSync(folder)) ?? [];
}
