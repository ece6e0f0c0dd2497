import { lstatSync, realpathSync, statSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { VendepsError } from "../base/error.js";
import { statIfPresent, unlessAbsent } from "../base/files.js";
import { baseName } from "../base/slash-path.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { digestOf } from "./digest.js";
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
}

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
  return { folder, paths: walkFiles(folder, "", skip).filter(isSource) };
}

export function digestLocalFolder(root: string, { folder, paths }: LocalFolder, index: StatIndex): string {
  const fromRoot = relative(root, folder);
  return digestOf(paths.map((path) => [path, index.stateOf(join(fromRoot, path)).hash]));
}
