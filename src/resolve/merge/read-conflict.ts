// Finds the sides of a conflicted file. Its markers are enough, but git knows better where it is at hand: the merge
// style shows no base, and git's merge by lines can hand one module's field to its neighbour.
import { type ConflictedText, parseConflict } from "../../base/conflict.js";
import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { hasTool, runTool } from "../../base/programs/tools.js";
import { decodeText } from "../../base/text.js";

/** `text` is the file's, with LF line ends. Undefined when it has no conflict. */
export async function readConflict(
  host: Host,
  root: string,
  file: string,
  text: string,
): Promise<ConflictedText | undefined> {
  const marked = parseConflict(text);
  if (marked === undefined) return undefined;
  const [base = marked.base, ours, theirs, merged] = await Promise.all(
    [":1", ":2", ":3", "AUTO_MERGE"].map((revision) => readFromGit(host, root, revision, file)),
  );
  // Someone may have resolved a part by hand since git stopped.
  const isUntouched = merged === text && ours !== undefined && theirs !== undefined;
  return isUntouched ? { ...marked, ours, theirs, base } : { ...marked, base };
}

async function readFromGit(host: Host, root: string, revision: string, file: string): Promise<string | undefined> {
  try {
    if (!hasTool(host, "git")) return undefined;
    const { stdout } = await runTool(host, "git", ["cat-file", "blob", `${revision}:./${file}`], { cwd: root });
    return decodeText(Buffer.from(stdout), file).text;
  } catch (error) {
    if (error instanceof VendepsError && error.code !== "interrupted") return undefined;
    throw error;
  }
}
