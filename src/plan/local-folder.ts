import { lstatSync, realpathSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { cached } from "../base/cached.js";
import { VendepsError } from "../base/error.js";
import { readLimited, statIfPresent, unlessAbsent } from "../base/files.js";
import { sha256 } from "../base/hash.js";
import { withLfEnds } from "../base/line-ends.js";
import { baseName } from "../base/slash-path.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { digestOf } from "./digest.js";
import { fixedLineEnds } from "./fixed-line-ends.js";
import { managedFolders } from "./layout.js";
import { isClutter, walkFiles } from "./state/file-state.js";
import type { StatIndex } from "./state/stat-index.js";
import { STATE_FOLDER } from "./state/state-path.js";

/** The folder that replaces a module. */
export interface LocalFolder {
  /** Absolute. */
  readonly folder: string;
  /** From that folder. */
  readonly paths: readonly string[];
  /** Those of `paths` that .gitattributes gives fixed line ends. The others are read with LF. Absent, none is converted. */
  readonly verbatim?: readonly string[];
}

const LARGEST_TEXT = 64 << 20;
const NOT_SOURCE = new Set([".git", ".hg", ".svn", ".bzr", STATE_FOLDER]);

/** Lists the files that a module zip made from the folder would hold: no links, and no nested modules. */
export function listLocalFolder(workspace: Workspace, module: ModuleSpec, written: string): LocalFolder {
  const folder = resolve(workspace.root, written);
  if (!unlessAbsent(() => statSync(folder))?.isDirectory()) {
    throw new VendepsError("manifest", `${module.name} is replaced by ${written}, which is not a folder`, {
      at: module.at,
      hint: "Give `replace` a folder from the workspace's root.",
    });
  }
  const real = realpathSync(folder);
  const root = realpathSync(workspace.root);
  const ours = new Set([root, ...[...managedFolders(workspace.settings).values()].map((path) => join(root, path))]);
  const skip = (path: string) =>
    NOT_SOURCE.has(baseName(path)) ||
    path === "vendor" ||
    ours.has(join(real, path)) ||
    statIfPresent(join(folder, path, "go.mod")) !== undefined;
  const isSource = (path: string) =>
    !isClutter(path) && !NOT_SOURCE.has(baseName(path)) && lstatSync(join(folder, path)).isFile();
  const paths = walkFiles(folder, "", skip).filter(isSource);
  return { folder, paths, verbatim: module.link ? undefined : paths.filter(fixedLineEnds(root, real)) };
}

/** Gives a file's content with LF, and undefined where that is the content on disk. */
export function convertedReader({ folder, verbatim }: LocalFolder): (path: string) => Buffer | undefined {
  const kept = new Set(verbatim);
  const contents = new Map<string, Buffer | undefined>();
  return (path) =>
    cached(contents, path, () => {
      if (verbatim === undefined || kept.has(path) || statSync(join(folder, path)).size > LARGEST_TEXT)
        return undefined;
      const content = readLimited(join(folder, path), LARGEST_TEXT);
      const converted = withLfEnds(content);
      return converted === content ? undefined : converted;
    });
}

/** The same in every clone. For a folder without CRLF, it is the digest of the bytes on disk. */
export function digestLocalFolder(root: string, local: LocalFolder, index: StatIndex): string {
  const convertedOf = convertedReader({ ...local, verbatim: [] });
  const kept = new Set(local.verbatim);
  return digestOf(
    hashesOnDisk(root, local, index).map(([path, hash]) => {
      const converted = convertedOf(path);
      if (converted === undefined) return [path, hash];
      // The mark lets a change of .gitattributes show.
      return kept.has(path) ? [`${path} verbatim`, hash] : [path, sha256(converted)];
    }),
  );
}

/** The bytes on disk are tried first: they need no reading, and release 1 recorded their digest. */
export function hasDigest(root: string, local: LocalFolder, index: StatIndex, digest: string | undefined): boolean {
  return digestOf(hashesOnDisk(root, local, index)) === digest || digestLocalFolder(root, local, index) === digest;
}

function hashesOnDisk(root: string, { folder, paths }: LocalFolder, index: StatIndex): [path: string, hash: string][] {
  const fromRoot = relative(root, folder);
  return paths.map((path) => [path, index.stateOf(join(fromRoot, path)).hash]);
}
