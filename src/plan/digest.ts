import { statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { explainSystemError, VendepsError } from "../base/error.js";
import { hashListing, sha256 } from "../base/hash.js";
import { cleanRelative, joinPath, relativeTo } from "../base/slash-path.js";
import { hashFile, readFileState, walkFiles } from "./state/file-state.js";

/** The digest of named contents, each given by its hex SHA-256. */
export function digestOf(files: readonly (readonly [name: string, sha256: string])[]): string {
  const broken = files.find(([name]) => name.includes("\n"));
  if (broken) {
    throw new VendepsError("file-system", `cannot digest ${JSON.stringify(broken[0])}: the name has a newline`, {
      hint: "Rename or remove that file.",
    });
  }
  return `sha256:${sha256(hashListing(files))}`;
}

/** The digest of plain data, such as the fields that a module was built from. */
export function digestOfData(data: unknown): string {
  return `sha256:${sha256(JSON.stringify(data))}`;
}

/**
 * The digest of all files below `dir`, each named from the base name of `dir` down. `dir` and the files to `ignore`
 * are given from `root`. Links are not followed.
 */
export async function digestDirectory(root: string, dir: string, ignore: Iterable<string> = []): Promise<string> {
  try {
    const folder = cleanRelative(dir) ?? dir;
    const absolute = resolve(root, folder);
    // A missing folder is an error here, while a walk would find it empty.
    statSync(`${absolute}/`);
    const ignored = new Set([...ignore].map((path) => cleanRelative(path)));
    const files = walkFiles(absolute, "").filter((path) => !ignored.has(joinPath(folder, path)));
    return digestOf(files.map((path) => [`${basename(absolute)}/${path}`, readFileState(join(absolute, path)).hash]));
  } catch (error) {
    throw explainSystemError(error);
  }
}

/** The digest of the files `names`, which are given from `root`. Their order does not count. */
export async function digestFiles(root: string, names: Iterable<string>): Promise<string> {
  try {
    return digestOf([...names].map((name) => [name, hashFile(resolve(root, name))]));
  } catch (error) {
    throw explainSystemError(error);
  }
}

/** What `digestDirectory` gives for `folder` when it holds just `files`, which are given from the workspace root. */
export function digestInFolder(folder: string, files: Iterable<string>, hashOf: (file: string) => string): string {
  const base = basename(folder);
  return digestOf([...files].map((file) => [joinPath(base, relativeTo(file, folder)), hashOf(file)]));
}
