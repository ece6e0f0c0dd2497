// How large the workspace's own files may be. Each limit is checked before the file is read.
import { join } from "node:path";
import { MIB, readIfPresent, readStart } from "../base/files.js";
import { baseName } from "../base/slash-path.js";
import { DEPS_FILE } from "./deps/spec.js";
import { MANIFEST_NAME } from "./record/record.js";
import { SETTINGS_FILE } from "./settings/settings.js";

export const SETTINGS_LIMIT = MIB;

const LIMITS = new Map([
  [SETTINGS_FILE, SETTINGS_LIMIT],
  [DEPS_FILE, 32 * MIB],
  [MANIFEST_NAME, 32 * MIB],
  // This is the go command's limit.
  ["go.mod", 16 * MIB],
  ["go.work", 16 * MIB],
]);
const OTHER_LIMIT = 64 * MIB;
const IMPORTS_LIMIT = 16 * MIB;

/** `path` is from the workspace root. */
export function readOwnFile(root: string, path: string): Buffer | undefined {
  return readIfPresent(join(root, path), LIMITS.get(baseName(path)) ?? OTHER_LIMIT, path);
}

/** Nearly every source file fits here, and then takes one read and no new memory. */
const usualFile = Buffer.allocUnsafeSlow(64 * 1024);

/** As much of a source file as is searched for imports. The result is valid only until the next call. */
export function readForImports(root: string, path: string): Buffer {
  const start = readStart(`${root}/${path}`, usualFile);
  return start.length < usualFile.length ? start : readStart(`${root}/${path}`, IMPORTS_LIMIT);
}
