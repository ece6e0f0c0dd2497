// Writes one part of a patch anew, in the style of the old one, so that the module's `patch_args` still read it.
import type { StructuredPatchHunk } from "diff";
import { relativeTo } from "../../base/slash-path.js";
import type { PatchOptions } from "../patch-args.js";
import { startFolder } from "../patch-parts.js";
import { blobId, type FileEdit, hunksBetween, writePatch } from "../write-patch.js";
import type { StackPart } from "./patch-stack.js";

/** The file `from`, which holds `before`, becomes the file `to`, which holds `after`. */
export interface PartEdit {
  readonly from: string;
  readonly to: string;
  readonly before: string | undefined;
  readonly after: string | undefined;
  /** Undefined when the mode is left alone. */
  readonly executable: boolean | undefined;
}

export function changesNothing({ from, to, before, after, executable }: PartEdit): boolean {
  return before === after && (after === undefined || (from === to && executable === undefined));
}

/** The text that does `edit`, for a part that did `was`. */
export function writePart(part: StackPart, options: PatchOptions, was: PartEdit, edit: PartEdit): string {
  if (changesNothing(edit)) return "";
  const isReversed = options.others.includes("--reverse");
  const isContext = options.others.includes("--context");
  const shape = ({ from, to, before, after }: PartEdit) => [from, to, before === undefined, after === undefined].join();
  const headerEnd = part.lines.findIndex((line) => /^(?:@@ |\*{8})/.test(line));
  const [before, after] = isReversed ? [edit.after, edit.before] : [edit.before, edit.after];
  const hunks = hunksBetween(before ?? "", after ?? "");
  const body = hunks.flatMap(isContext ? contextHunk : unifiedHunk);

  let lines: string[];
  if (shape(was) === shape(edit) && headerEnd >= 0 && hunks.length > 0) {
    const id = (text: string | undefined, old: string) => blobId(versionOf(text), old.length);
    const newIndex = (_: string, from: string, to: string) => `index ${id(before, from)}..${id(after, to)}`;
    const header = part.lines
      .slice(0, headerEnd)
      .map((line) => line.replace(/\r$/, "").replace(/^index (\w+)\.\.(\w+)/, newIndex));
    lines = [...header, ...body];
  } else {
    const edits = fileEdits(part, edit).map(({ path, before, after }) => ({
      path: relativeTo(path, startFolder(options)),
      ...(isReversed ? { before: after, after: before } : { before, after }),
    }));
    lines = writePatch(edits, part.strip).toString("latin1").split("\n").slice(0, -1);
    const name = (start: string) => lines.find((line) => line.startsWith(start))?.slice(start.length);
    if (isContext) lines = [`*** ${name("--- ")}`, `--- ${name("+++ ")}`, ...body];
  }
  const eol = part.lines[0]?.endsWith("\r") ? "\r\n" : "\n";
  return lines.map((line) => line + eol).join("");
}

function versionOf(text: string | undefined, executable = false) {
  return text === undefined ? undefined : { content: Buffer.from(text, "latin1"), executable };
}

function fileEdits({ action }: StackPart, { from, to, before, after, executable }: PartEdit): FileEdit[] {
  const [old, now] = [versionOf(before, executable === false), versionOf(after, executable)];
  if (from === to) return [{ path: to, before: old, after: now }];
  const added = now ? [{ path: to, before: undefined, after: now }] : [];
  return action === "rename" && old ? [{ path: from, before: old, after: undefined }, ...added] : added;
}

function unifiedHunk({ oldStart, oldLines, newStart, newLines, lines }: StructuredPatchHunk): string[] {
  const range = (start: number, count: number) => `${count === 0 ? start - 1 : start},${count}`;
  return [`@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`, ...lines];
}

function contextHunk({ oldStart, oldLines, newStart, newLines, lines }: StructuredPatchHunk): string[] {
  const range = (start: number, count: number) => (count === 0 ? start - 1 : `${start},${start + count - 1}`);
  const side = (other: string) =>
    lines
      .filter((line, index) => !(line.startsWith("\\") ? lines[index - 1] : line)?.startsWith(other))
      .map((line) => (line.startsWith("\\") ? line : `${line.charAt(0)} ${line.slice(1)}`));
  return [
    "*".repeat(15),
    `*** ${range(oldStart, oldLines)} ****`,
    ...side("+"),
    `--- ${range(newStart, newLines)} ----`,
    ...side("-"),
  ];
}
