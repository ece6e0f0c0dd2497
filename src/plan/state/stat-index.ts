import { lstatSync, type Stats } from "node:fs";
import { bootTime } from "../../base/disk.js";
import { readIfPresent, statIfPresent, writeAtomically } from "../../base/files.js";
import { type FileState, isExecutable, readFileState } from "./file-state.js";
import { statePath } from "./state-path.js";

const HEADER = "vendeps stat index 1\n";

type IndexEntry = readonly [stamp: string, hash: string];

/**
 * Remembers each file's hash with its size, inode, mtime and ctime, as git's index does, so that a sync reads only the
 * files that were touched. Programs can set an mtime back but not a ctime.
 */
export class StatIndex {
  private readonly current = new Map<string, IndexEntry>();
  private changed = false;

  private constructor(
    private readonly root: string,
    private readonly known: ReadonlyMap<string, IndexEntry>,
    /** When the index was written. A file changed in that same clock tick may have changed again unseen. */
    private readonly writtenAt: number,
  ) {}

  /** An index that knows nothing, so that every file is read. */
  static empty(root: string): StatIndex {
    return new StatIndex(root, new Map(), 0);
  }

  static load(root: string): StatIndex {
    const stats = statIfPresent(indexPath(root));
    const text = stats?.isFile() ? readIfPresent(indexPath(root))?.toString() : undefined;
    if (!stats || !text?.startsWith(HEADER)) return StatIndex.empty(root);
    const fields = text.slice(HEADER.length).split("\0");
    const known = new Map<string, IndexEntry>();
    for (let at = 0; at + 3 < fields.length; at += 3) {
      known.set(fields[at] ?? "", [fields[at + 1] ?? "", fields[at + 2] ?? ""]);
    }
    // After a power cut, a file may have all its stat data and none of its content.
    return new StatIndex(root, known, stats.mtimeMs < bootTime() ? 0 : stats.mtimeMs);
  }

  knownPaths(): string[] {
    return [...this.known.keys()];
  }

  /** `path` is from the workspace root. */
  stateOf(path: string): FileState {
    const absolute = `${this.root}/${path}`;
    const stats = lstatSync(absolute);
    const stamp = stampOf(stats);
    const entry = this.known.get(path);
    if (entry?.[0] === stamp && stats.ctimeMs < this.writtenAt) {
      this.current.set(path, entry);
      return { hash: entry[1], executable: isExecutable(stats) };
    }
    const state = readFileState(absolute, stats);
    this.current.set(path, [stamp, state.hash]);
    this.changed = true;
    return state;
  }

  /** Takes the hash of a file that was written before `writtenBy`, unless something has written to it since. */
  remember(path: string, hash: string, writtenBy: number): void {
    const stats = statIfPresent(`${this.root}/${path}`);
    if (stats && stats.mtimeMs < writtenBy) this.current.set(path, [stampOf(stats), hash]);
    else this.current.delete(path);
    this.changed = true;
  }

  /** Stores the entries that this run used. */
  save(): void {
    if (!this.changed) return;
    let text = HEADER;
    for (const [path, [stamp, hash]] of this.current) text += `${path}\0${stamp}\0${hash}\0`;
    writeAtomically(indexPath(this.root), text);
    this.changed = false;
  }
}

function indexPath(root: string): string {
  return statePath(root, "index");
}

export function stampOf({ size, ino, mtimeMs, ctimeMs }: Stats): string {
  // Whole microseconds print much faster than fractions do.
  return `${size} ${ino} ${Math.round(mtimeMs * 1000)} ${Math.round(ctimeMs * 1000)}`;
}
