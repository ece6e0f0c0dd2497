import { mkdirSync, readdirSync, renameSync } from "node:fs";
import { systemErrorCode, VendepsError } from "../../base/error.js";
import { statIfPresent } from "../../base/files.js";
import { pause } from "../../base/parallel.js";
import { parentOf, selfAndParents } from "../../base/slash-path.js";
import { removeIfEmpty } from "./state-folder.js";

const WINDOWS_RETRY_DELAYS_MS = [10, 30, 100, 300, 1000];

/** Moves files about in the workspace, by paths from its root. It never goes through a link. */
export class FileMover {
  private readonly realFolders = new Set([""]);

  constructor(
    private readonly root: string,
    private readonly platform: string,
  ) {}

  /** Whether there is a file or link at `path`, reached through real folders only. */
  hasFile(path: string): boolean {
    return this.isFolder(parentOf(path)) && statIfPresent(this.absolute(path))?.isDirectory() === false;
  }

  /** The highest folder above `path` that does not exist yet. */
  missingAbove(path: string): string | undefined {
    if (this.realFolders.has(parentOf(path))) return undefined;
    return [...selfAndParents(parentOf(path))].reverse().find((folder) => !this.isFolder(folder));
  }

  /** Renames a file or folder, making the folders that lead to its new place. */
  move(from: string, to: string): void {
    if (!this.isFolder(parentOf(from))) throw notAFolder(parentOf(from));
    for (let folder = this.missingAbove(to); folder !== undefined; folder = this.missingAbove(to)) {
      if (statIfPresent(this.absolute(folder))) throw notAFolder(folder);
      mkdirSync(this.absolute(folder));
    }
    this.rename(this.absolute(from), this.absolute(to));
    this.realFolders.delete(from);
  }

  /** Removes the folders above `files` that are empty now. */
  pruneAbove(files: Iterable<string>): void {
    const folders = new Set<string>();
    for (const file of files) {
      for (let folder = parentOf(file); folder !== "" && !folders.has(folder); folder = parentOf(folder))
        folders.add(folder);
    }
    for (const folder of [...folders].sort((a, b) => b.length - a.length)) {
      if (this.isFolder(folder) && removeIfEmpty(this.absolute(folder))) this.realFolders.delete(folder);
    }
  }

  /** Clears away a folder at `path` that holds only empty folders, to make room for a file. */
  pruneAt(path: string): void {
    if (!this.isFolder(path)) return;
    for (const name of readdirSync(this.absolute(path))) this.pruneAt(`${path}/${name}`);
    if (removeIfEmpty(this.absolute(path))) this.realFolders.delete(path);
  }

  private isFolder(path: string): boolean {
    if (this.realFolders.has(path)) return true;
    const isFolder = this.isFolder(parentOf(path)) && statIfPresent(this.absolute(path))?.isDirectory() === true;
    if (isFolder) this.realFolders.add(path);
    return isFolder;
  }

  /** On Windows, virus scanners and indexers hold new files open for a moment, which fails a rename. */
  private rename(from: string, to: string): void {
    for (const delay of this.platform === "win32" ? WINDOWS_RETRY_DELAYS_MS : []) {
      try {
        renameSync(from, to);
        return;
      } catch (error) {
        if (!["EPERM", "EACCES", "EBUSY"].includes(systemErrorCode(error) ?? "")) throw error;
        pause(delay);
      }
    }
    renameSync(from, to);
  }

  private absolute(path: string): string {
    return `${this.root}/${path}`;
  }
}

function notAFolder(path: string): VendepsError {
  return new VendepsError("workspace", `${path} is a link or a file, where a folder is needed`, {
    hint: "Remove it. vendeps never writes through a link.",
  });
}
