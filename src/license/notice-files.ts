// Finds the files that must travel with a module's code: terms, notices and credits.
import { oncePerKey } from "../base/cached.js";
import type { FileTree } from "../base/file-tree.js";
import { sha256 } from "../base/hash.js";
import { baseName, cleanRelative, joinPath, parentOf } from "../base/slash-path.js";
import {
  decodeNotice,
  isCreditFile,
  isInLicensesFolder,
  isNoticeFile,
  isProse,
  promisesLicense,
} from "./license-files.js";

export type Files = Pick<FileTree, "paths" | "has" | "read">;

export function someFiles(paths: readonly string[], read: (path: string) => Buffer): Files {
  return { paths, has: (path) => paths.includes(path), read };
}

/** A path after a word that refers to it, as a link's target, or alone on its line at the start of the file. */
const POINTER = new RegExp(
  "(?:\\b(?:[Ss]ee|SEE|in|at|to|under|of|file|and):?\\s+(?:the\\s+)?[`\"'*[]*|\\]\\(|^)" +
    "((?:\\.{0,2}/)*(?:[\\w.-]+/)*(?:[\\w.-]+\\.(?:txt|md|rst|html?)\\b|[A-Z]{4}[\\w.-]*|(?<=[sS]/)[\\w.-]*))",
  "g",
);
/** A licence file that points elsewhere says so early or late, and is not long. */
const LARGEST_POINTING_FILE = 1 << 18;

/** Many modules share a licence file byte for byte. */
const oncePerContent = oncePerKey<ReadonlySet<string>>();

/** Those of the `folders`, of a `LICENSES/` in one of them, and those that the licence files point to. */
export function noticeFilesOf(files: Files, folders: ReadonlySet<string>): string[] {
  const packages = new Set<string>();
  const candidates = files.paths.filter((path) => {
    const folder = parentOf(path);
    if (folders.has(folder) && (isNoticeFile(baseName(path)) || isCreditFile(baseName(path)))) return true;
    if (!isInLicensesFolder(path) || !folders.has(parentOf(folder))) return false;
    if (path.endsWith(".go")) packages.add(folder);
    return isProse(baseName(path));
  });
  // A Go package that is named "licenses" holds data about licences.
  const found = new Set(
    candidates.filter(
      (path) => !packages.has(parentOf(path)) || (folders.has(parentOf(path)) && isNoticeFile(baseName(path))),
    ),
  );
  for (const path of [...found]) {
    if (!isNoticeFile(baseName(path)) || !promisesLicense(baseName(path))) continue;
    for (const target of pointersIn(path, files)) found.add(target);
  }
  return [...found];
}

/** The text files that the licence file at `path` refers to, from its own folder or from the module's root. */
export function pointersIn(path: string, files: Files): string[] {
  const content = files.read(path);
  if (content.length > LARGEST_POINTING_FILE) return [];
  const written = oncePerContent(
    sha256(content),
    () => new Set(Array.from(decodeNotice(content).matchAll(POINTER), (match) => match[1] as string)),
  );
  return [...written].flatMap((pointer) => {
    const relative = pointer.replace(/^\/|\.+$/g, "");
    const places = [joinPath(parentOf(path), relative), relative].flatMap((place) => cleanRelative(place) ?? []);
    if (/(?:^|\/)licen[cs]es\/$/i.test(relative)) {
      return files.paths.filter((file) => places.includes(parentOf(file)) && isProse(baseName(file)));
    }
    const target = places.find((place) => place !== path && files.has(place));
    return target !== undefined && isProse(baseName(target)) ? [target] : [];
  });
}
