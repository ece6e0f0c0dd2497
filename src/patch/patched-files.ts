import type { FileTree } from "../base/file-tree.js";

/** What patches did to a module, by path from its root. */
export interface PatchResult {
  /** New content, or undefined for a deleted file. */
  readonly changes: Map<string, Buffer | undefined>;
  /** The files whose mode a patch set. */
  readonly executable: Map<string, boolean>;
}

export interface PatchedFile {
  readonly content: Buffer;
  /** Undefined unless a patch set the mode. */
  readonly executable: boolean | undefined;
}

/** A module's files while patches are applied. The tree itself is never changed. */
export class PatchedFiles implements PatchResult {
  readonly changes = new Map<string, Buffer | undefined>();
  readonly executable = new Map<string, boolean>();

  constructor(readonly tree: FileTree) {}

  has(path: string): boolean {
    return this.changes.has(path) ? this.changes.get(path) !== undefined : this.tree.has(path);
  }

  get(path: string): PatchedFile | undefined {
    if (!this.has(path)) return undefined;
    return { content: this.changes.get(path) ?? this.tree.read(path), executable: this.executable.get(path) };
  }

  write(path: string, content: Buffer, executable: boolean | undefined): void {
    this.changes.set(path, content);
    if (executable !== undefined) this.executable.set(path, executable);
  }

  delete(path: string): void {
    if (this.tree.has(path)) this.changes.set(path, undefined);
    else this.changes.delete(path);
    this.executable.delete(path);
  }

  /** The module's own files that are still there. */
  keptPaths(): string[] {
    return this.tree.paths.filter((path) => this.has(path));
  }

  addedPaths(): string[] {
    return [...this.changes.keys()].filter((path) => !this.tree.has(path));
  }
}
