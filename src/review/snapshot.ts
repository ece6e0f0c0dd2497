import { lstatSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { MIB, readLimited, statIfPresent } from "../base/files.js";
import { askGit } from "../base/git.js";
import { gitBlobId } from "../base/hash.js";
import type { Host } from "../base/host.js";
import { isClutter, isExecutable, walkFiles } from "../plan/state/file-state.js";

export interface StoredFile {
  /** Git's name for the content. */
  readonly id: string;
  /** Undefined where the disk has no such bit. */
  readonly executable: boolean | undefined;
}

/** Paths are from the workspace root. A link's content is its target, as in git. */
export interface Snapshot {
  /** The files at or below `paths`. */
  list(paths: readonly string[]): Promise<Map<string, StoredFile>>;
  read(files: ReadonlyMap<string, StoredFile>): Promise<Map<string, Buffer>>;
}

/** Go allows no larger module. */
const LARGEST_FILE = 500 * MIB;

export function commitSnapshot(host: Host, root: string, commit: string): Snapshot {
  return {
    async list(paths) {
      const listing = paths.length > 0 ? await askGit(host, root, ["ls-tree", "-r", "-z", commit, "--", ...paths]) : "";
      const entries = [...listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g)].filter(
        ([, , , path = ""]) => !isClutter(path),
      );
      return new Map(entries.map(([, mode, id = "", path = ""]) => [path, { id, executable: mode === "100755" }]));
    },
    async read(files) {
      if (files.size === 0) return new Map();
      const input = [...files.values()].map(({ id }) => `${id}\n`).join("");
      const output = Buffer.from(
        await askGit(host, root, ["cat-file", "--batch"], { input, encoding: "latin1" }),
        "latin1",
      );
      let next = 0;
      return new Map(
        [...files.keys()].map((path) => {
          // Each answer is "ID TYPE SIZE", a line feed, the content and a line feed. A submodule's is "ID missing".
          const start = output.indexOf("\n", next) + 1;
          const size = output.toString("latin1", next, start).split(" ")[2];
          next = size === undefined ? start : start + Number(size) + 1;
          return [path, output.subarray(start, start + Number(size ?? 0))];
        }),
      );
    },
  };
}

/** Reads every file itself, so that neither git's index nor its ignore rules can hide one. */
export function diskSnapshot({ platform }: Host, root: string, hashName: "sha1" | "sha256"): Snapshot {
  function contentOf(path: string): Buffer {
    const stats = lstatSync(join(root, path));
    if (stats.isFile()) return readLimited(join(root, path), LARGEST_FILE, path);
    return Buffer.from(stats.isSymbolicLink() ? readlinkSync(join(root, path)).replaceAll("\\", "/") : "");
  }
  function describe(path: string): StoredFile {
    const id = gitBlobId(contentOf(path), hashName);
    return { id, executable: platform === "win32" ? undefined : isExecutable(lstatSync(join(root, path))) };
  }
  function filesAt(path: string): string[] {
    const stats = statIfPresent(join(root, path));
    return stats?.isDirectory() ? walkFiles(root, path) : stats ? [path] : [];
  }
  return {
    list: async (paths) =>
      new Map(
        paths
          .flatMap(filesAt)
          .filter((path) => !isClutter(path))
          .map((path) => [path, describe(path)]),
      ),
    read: async (files) => new Map([...files.keys()].map((path) => [path, contentOf(path)])),
  };
}
