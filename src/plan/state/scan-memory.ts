import { statSync } from "node:fs";
import { deserialize, serialize } from "node:v8";
import { cached } from "../../base/cached.js";
import { readIfPresent, statIfPresent, writeAtomically } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { stampOf } from "./stat-index.js";
import { statePath } from "./state-path.js";

export interface Topic<T> {
  recall(key: string): T | undefined;
  /** The value is stored as it is when the command ends. */
  keep(key: string, value: T): void;
}

const FILE = "scans";
const HASH_LENGTH = 64;

/**
 * Remembers between commands what scans of source files found. Only the build that wrote the file reads it. A topic that
 * a command adds to loses the keys for which that command did not ask.
 */
export class ScanMemory {
  private stored: Map<string, Uint8Array> | undefined;
  private readonly topics = new Map<string, Topic<unknown>>();
  private readonly changed = new Map<string, Map<string, unknown>>();

  /** `program` is a file of this build. Without it, nothing outlasts the command. */
  constructor(
    private readonly root: string,
    private readonly program: string | undefined,
  ) {}

  topic<T>(name: string): Topic<T> {
    return cached(this.topics, name, () => {
      const bytes = this.load().get(name);
      const known: Map<string, unknown> = bytes ? deserialize(bytes) : new Map();
      const used = new Map<string, unknown>();
      return {
        recall(key) {
          const value = known.get(key);
          if (value !== undefined) used.set(key, value);
          return value;
        },
        keep: (key, value) => {
          known.set(key, value);
          this.changed.set(name, used.set(key, value));
        },
      };
    }) as Topic<T>;
  }

  /** Needs the lock. */
  save(): void {
    if (this.changed.size === 0 || this.program === undefined) return;
    const topics = this.load();
    for (const [name, entries] of this.changed) topics.set(name, serialize(entries));
    const body = serialize(topics);
    writeAtomically(statePath(this.root, FILE), Buffer.concat([Buffer.from(seal(this.program, body)), body]));
  }

  private load(): Map<string, Uint8Array> {
    if (this.stored) return this.stored;
    const path = statePath(this.root, FILE);
    const bytes = this.program && statIfPresent(path)?.isFile() ? readIfPresent(path) : undefined;
    const body = bytes?.subarray(HASH_LENGTH);
    const isSound = this.program && body && bytes?.toString("latin1", 0, HASH_LENGTH) === seal(this.program, body);
    this.stored = (isSound && (deserialize(body) as Map<string, Uint8Array>)) || new Map();
    return this.stored;
  }
}

/** It does not match a damaged file, one of another build, or one that came with a repository. */
function seal(program: string, body: Buffer): string {
  return sha256(`${stampOf(statSync(program))} ${serialize(0).toString("hex")} ${sha256(body)}`);
}
