// Finds the sides of a conflicted file. Its markers are enough, but git knows better where it is at hand: the merge
// style shows no base, and git's merge by lines can hand one module's field to its neighbour.
import { type ConflictedText, parseConflict } from "../../base/conflict.js";
import { askGit } from "../../base/git.js";
import type { Host } from "../../base/host.js";
import { decodeText } from "../../base/text.js";
import { unlessFails } from "../attempt.js";

/** The commit that a stopped merge, rebase or cherry-pick brings in. */
const INCOMING = ["MERGE_HEAD", "CHERRY_PICK_HEAD", "REBASE_HEAD"];

/** `text` is the file's, with LF line ends. Undefined when it has no conflict. */
export async function readConflict(
  host: Host,
  root: string,
  file: string,
  text: string,
): Promise<ConflictedText | undefined> {
  const marked = parseConflict(text);
  if (marked === undefined) return undefined;
  const [base = marked.base, ours, theirs, merged] = await readRevisions(host, root, file, [
    ":1",
    ":2",
    ":3",
    "AUTO_MERGE",
  ]);
  // Someone may have resolved a part by hand since git stopped.
  const isUntouched = merged === text && ours !== undefined && theirs !== undefined;
  return isUntouched ? { ...marked, ours, theirs, base } : { ...marked, base };
}

/** The sides of a file that both branches changed and git merged without a conflict, while the merge is unfinished. */
export async function readCleanMerge(
  host: Host,
  root: string,
  file: string,
  text: string,
): Promise<ConflictedText | undefined> {
  const git = (...args: string[]) => unlessFails(["tool"], () => askGit(host, root, args));
  if (!(await git("ls-files", "--unmerged"))) return undefined;
  for (const head of INCOMING) {
    if (!(await git("rev-parse", "--verify", "--quiet", head))) continue;
    const parent = head === "MERGE_HEAD" ? (await git("merge-base", "HEAD", head))?.trim() : `${head}^`;
    const [base, ours, theirs, merged] = await readRevisions(host, root, file, [
      parent ?? head,
      "HEAD",
      head,
      "AUTO_MERGE",
    ]);
    if (merged !== text || ours === undefined || theirs === undefined || base === ours || base === theirs) break;
    return { ours, theirs, base, labels: { ours: "HEAD", theirs: head } };
  }
  return undefined;
}

function readRevisions(host: Host, root: string, file: string, revisions: readonly string[]) {
  const read = async (revision: string) =>
    decodeText(Buffer.from(await askGit(host, root, ["cat-file", "blob", `${revision}:./${file}`])), file).text;
  return Promise.all(revisions.map((revision) => unlessFails(["tool", "workspace"], () => read(revision))));
}
