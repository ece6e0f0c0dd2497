import { createHash } from "node:crypto";
import { chmodSync, closeSync, mkdirSync, openSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { remove } from "../../base/disk.js";
import { sha256 } from "../../base/hash.js";
import { baseName } from "../../base/slash-path.js";
import { statePath } from "../../plan/state/state-path.js";
import { TRANSACTION } from "../transaction/journal.js";

/** Staged files lie here as they will in the workspace, so that a new folder moves in with one rename. */
export const MIRROR = `${TRANSACTION}/new`;
const ASIDE = `${TRANSACTION}/aside`;

/** Where the new content of `path` waits, from `.vendeps/`. */
export function stagedPath(path: string): string {
  // Bazel descends into dot folders, and a killed run leaves its staging behind: nothing there may look like a package.
  return /^build(\.bazel)?$/i.test(baseName(path)) ? `${ASIDE}/${sha256(path)}` : `${MIRROR}/${path}`;
}

/** Writes files into the transaction's folder. Paths are from the workspace root. Threads may each have their own. */
export class Staging {
  private readonly folders = new Set<string>();
  private readonly base: string;
  private isUmaskStrict: boolean | undefined;

  constructor(readonly root: string) {
    this.base = statePath(root);
  }

  write(path: string, content: Uint8Array | string, executable = false): void {
    const file = this.prepare(path);
    writeFileSync(file, content, { mode: 0o644 });
    this.fixMode(file, executable);
  }

  /** Resolves to the content's hash. */
  async writeChunks(path: string, chunks: AsyncIterable<Buffer>, executable: boolean): Promise<string> {
    const file = this.prepare(path);
    const hash = createHash("sha256");
    const descriptor = openSync(file, "w", 0o644);
    try {
      for await (const chunk of chunks) {
        hash.update(chunk);
        writeFileSync(descriptor, chunk);
      }
    } finally {
      closeSync(descriptor);
    }
    this.fixMode(file, executable);
    return hash.digest("hex");
  }

  link(path: string, target: string): void {
    symlinkSync(target, this.prepare(path), "file");
  }

  setMode(path: string, mode: number): void {
    chmodSync(this.prepare(path), mode);
  }

  discard(path: string): void {
    remove(this.prepare(path));
  }

  private fixMode(file: string, executable: boolean): void {
    this.isUmaskStrict ??= (statSync(file).mode & 0o644) !== 0o644;
    if (executable || this.isUmaskStrict) chmodSync(file, executable ? 0o755 : 0o644);
  }

  private prepare(path: string): string {
    const file = `${this.base}/${stagedPath(path)}`;
    const folder = dirname(file);
    if (!this.folders.has(folder)) mkdirSync(folder, { recursive: true });
    this.folders.add(folder);
    return file;
  }
}
