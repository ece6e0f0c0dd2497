import { mkdirSync, readdirSync } from "node:fs";
import { removeIfEmpty, rename } from "../../base/disk.js";
import { VendepsError } from "../../base/error.js";
import { statIfPresent } from "../../base/files.js";
import { parentOf, selfAndParents } from "../../base/slash-path.js";

/** Moves files about in the workspace, by paths from its root. It never goes through a link. */
export class FileMover {
  /** A removal clears this whole, because a disk that ignores case knows one folder by several names. */
  private readonly realFolders = new Set<string>();

  constructor(private readonly root: string) {}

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
    rename(this.absolute(from), this.absolute(to));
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
      if (this.isFolder(folder)) removeIfEmpty(this.absolute(folder));
    }
    this.realFolders.clear();
  }

  /** Clears away a folder at `path` that holds only empty folders, to make room for a file. */
  pruneAt(path: string): void {
    if (!this.isFolder(path)) return;
    for (const name of readdirSync(this.absolute(path))) this.pruneAt(`${path}/${name}`);
    if (removeIfEmpty(this.absolute(path))) this.realFolders.clear();
  }

  private isFolder(path: string): boolean {
    if (path === "" || this.realFolders.has(path)) return true;
    const isFolder = this.isFolder(parentOf(path)) && statIfPresent(this.absolute(path))?.isDirectory() === true;
    if (isFolder) this.realFolders.add(path);
    return isFolder;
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
