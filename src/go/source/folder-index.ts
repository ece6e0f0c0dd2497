import { baseName, joinPath, parentOf } from "../../base/slash-path.js";

interface Folder {
  readonly files: string[];
  readonly folders: string[];
}

/** A list of paths, arranged so that looking into one folder does not cost a pass over all of them. */
export class FolderIndex {
  private readonly folders = new Map<string, Folder>([["", { files: [], folders: [] }]]);

  constructor(paths: readonly string[]) {
    for (const path of paths) this.folder(parentOf(path)).files.push(baseName(path));
  }

  /** The names of the files directly in `folder`, in no particular order. */
  filesIn(folder: string): readonly string[] {
    return this.folders.get(folder)?.files ?? [];
  }

  /** The names of the folders directly in `folder`, in no particular order. */
  foldersIn(folder: string): readonly string[] {
    return this.folders.get(folder)?.folders ?? [];
  }

  /** The paths of the files at any depth below `folder`, leaving out files and folders whose name fails `admit`. */
  pathsBelow(folder: string, admit: (name: string) => boolean = () => true): string[] {
    const paths: string[] = [];
    const pending = [folder];
    for (const current of pending) {
      for (const name of this.filesIn(current)) if (admit(name)) paths.push(joinPath(current, name));
      for (const name of this.foldersIn(current)) if (admit(name)) pending.push(joinPath(current, name));
    }
    return paths;
  }

  private folder(path: string): Folder {
    const known = this.folders.get(path);
    if (known) return known;
    const created: Folder = { files: [], folders: [] };
    this.folders.set(path, created);
    // A loop, because a zip may nest folders deeper than the stack allows.
    for (let child = path; ; child = parentOf(child)) {
      const parent = this.folders.get(parentOf(child));
      if (parent) {
        parent.folders.push(baseName(child));
        return created;
      }
      this.folders.set(parentOf(child), { files: [], folders: [baseName(child)] });
    }
  }
}
