import { formatPatch, type StructuredPatchHunk, structuredPatch } from "diff";
import { gitBlobId } from "../base/hash.js";
import { sortedBy } from "../base/order.js";
import { splitLines } from "./hunk.js";

export interface FileVersion {
  readonly content: Buffer;
  readonly executable: boolean;
}

/** A file of the module, by its path from the root. A side is undefined where the file does not exist. */
export interface FileEdit {
  readonly path: string;
  readonly before: FileVersion | undefined;
  readonly after: FileVersion | undefined;
}

const CONTEXT_LINES = 3;
const BLOB_ID_LENGTH = 12;

/** The search for the smallest diff is quadratic in its size. Past this many lines, the whole file is replaced. */
const MAX_EDIT_LENGTH = 3000;

/** A patch in git's format that makes `edits` when it is applied with `-p<strip>`. */
export function writePatch(edits: readonly FileEdit[], strip: number): Buffer {
  const sections = sortedBy(edits, ({ path }) => path).map((edit) => writeSection(edit, strip));
  return Buffer.from(sections.join(""), "latin1");
}

function writeSection({ path, before, after }: FileEdit, strip: number): string {
  const mode = (file: FileVersion | undefined) => file && (file.executable ? "100755" : "100644");
  const isModeShown = mode(before) !== mode(after);
  const text = formatPatch({
    isGit: true,
    isCreate: before === undefined,
    isDelete: after === undefined,
    oldFileName: "a/".repeat(strip) + path,
    newFileName: "b/".repeat(strip) + path,
    oldHeader: undefined,
    newHeader: undefined,
    oldMode: isModeShown ? mode(before) : undefined,
    newMode: isModeShown ? mode(after) : undefined,
    hunks: hunksBetween(before?.content.toString("latin1") ?? "", after?.content.toString("latin1") ?? ""),
  });
  // `git apply --3way` needs the index line, and so does GNU patch to delete an empty file.
  const index = blobId(before) === blobId(after) ? "" : `index ${blobId(before)}..${blobId(after)}\n`;
  // As git does: a tab ends a name with spaces, and an absent side is /dev/null.
  const side = (file: FileVersion | undefined, name: string) =>
    file ? name + (name.includes(" ") ? "\t" : "") : "/dev/null";
  return text.replace(/(?<=\n)(?:--- (.*)\n\+\+\+ (.*)\n|$)/, (header, oldName: string, newName: string) =>
    header === "" ? index : `${index}--- ${side(before, oldName)}\n+++ ${side(after, newName)}\n`,
  );
}

/** The start of git's name for the content. */
export function blobId(file: FileVersion | undefined, length = BLOB_ID_LENGTH): string {
  return file ? gitBlobId(file.content).slice(0, length) : "0".repeat(length);
}

export function hunksBetween(before: string, after: string): StructuredPatchHunk[] {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDIT_LENGTH };
  const smallest = structuredPatch("", "", before, after, undefined, undefined, options);
  if (smallest !== undefined) return smallest.hunks;
  const [removed, added] = [splitLines(before), splitLines(after)];
  const marked = (mark: string) => (line: string) =>
    line.endsWith("\n") ? [mark + line.slice(0, -1)] : [mark + line, "\\ No newline at end of file"];
  const lines = [...removed.flatMap(marked("-")), ...added.flatMap(marked("+"))];
  return [{ oldStart: 1, oldLines: removed.length, newStart: 1, newLines: added.length, lines }];
}
