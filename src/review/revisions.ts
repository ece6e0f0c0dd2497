// From what the user typed to the two snapshots, and git's line counts between them.
import { VendepsError } from "../base/error.js";
import { askGit } from "../base/git.js";
import type { Host } from "../base/host.js";
import { hasTool } from "../base/programs/tools.js";
import { commitSnapshot, diskSnapshot, type Snapshot } from "./snapshot.js";

export interface LineCount {
  readonly added: number;
  readonly removed: number;
}

export interface Comparison {
  /** The commits. `to` is undefined for the files on disk. */
  readonly from: string;
  readonly to: string | undefined;
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** As `git diff --numstat` gives them, for the files at or below `paths` that git compares as text. */
  lineCounts(paths: readonly string[]): Promise<ReadonlyMap<string, LineCount>>;
}

const SHA1_LENGTH = 40;

/** `revision` is one commit, to compare with the disk, or `A..B` or `A...B` as `git diff` reads them. */
export async function openComparison(host: Host, root: string, revision: string): Promise<Comparison> {
  const git = (...args: string[]) => askGit(host, root, args);
  async function commitOf(...args: string[]): Promise<string> {
    try {
      return (await git(...args)).trim();
    } catch (error) {
      if (!(error instanceof VendepsError) || error.code !== "tool" || !hasTool(host, "git")) throw error;
      throw new VendepsError("usage", `git finds no commit for "${revision}"; ${error.message}`, {
        hint: "Name a commit of the repository that holds the workspace. A shallow clone must fetch it first.",
        cause: error,
      });
    }
  }
  const named = (name: string) => commitOf("rev-parse", "--verify", "--end-of-options", `${name || "HEAD"}^{commit}`);
  const [, left = revision, dots, right = ""] = /^(.*?)(\.{2,3})(.*)$/s.exec(revision) ?? [];
  const start = await named(left);
  const to = dots === undefined ? undefined : await named(right);
  const from = dots === "..." && to ? await commitOf("merge-base", start, to) : start;
  return {
    from,
    to,
    before: commitSnapshot(host, root, from),
    after: to
      ? commitSnapshot(host, root, to)
      : diskSnapshot(host, root, from.length > SHA1_LENGTH ? "sha256" : "sha1"),
    async lineCounts(paths) {
      // The user's configuration must not change the numbers.
      const options = [
        "--numstat",
        "-z",
        "--relative",
        "--no-renames",
        "--no-ext-diff",
        "--no-textconv",
        "--diff-algorithm=myers",
      ];
      const output = await git("diff", ...options, from, ...(to ? [to] : []), "--", ...paths);
      const rows = [...output.matchAll(/(?<=^|\0)(\d+)\t(\d+)\t([^\0]*)\0/g)];
      return new Map(
        rows.map(([, added, removed, path = ""]) => [path, { added: Number(added), removed: Number(removed) }]),
      );
    },
  };
}
