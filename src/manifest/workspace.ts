import type { ModuleSpec } from "./deps/spec.js";
import type { Settings } from "./settings/settings.js";

/** New content for files that a command edits, by path from the workspace root. */
export type Edits = ReadonlyMap<string, Buffer>;

/** A workspace's own files, parsed, as they will be once `edits` are written. */
export interface Workspace {
  /** Absolute. */
  readonly root: string;
  readonly settings: Settings;
  /** Of every kind, in the order of deps.bzl. */
  readonly modules: readonly ModuleSpec[];
  readonly edits: Edits;
  /** A file by its path from the root, with `edits` applied. Undefined when absent. */
  read(path: string): Buffer | undefined;
  /** Each path that `read` was asked for so far, and whether it was there. */
  readonly asked: ReadonlyMap<string, boolean>;
  /** Workspaces that differ only in their edits share this, as a key for what has been read from the disk. */
  readonly firstLoad: object;
}
