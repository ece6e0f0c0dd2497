import { VendepsError } from "../base/error.js";
import { decodeText } from "../base/text.js";

export interface PatchFile {
  /** From the workspace root. */
  readonly name: string;
  readonly content: Buffer;
}

const UTF8_MARK = Buffer.from([0xef, 0xbb, 0xbf]);

/**
 * The patch as its author made it, before an editor or a shell added a byte-order mark, turned it into UTF-16 or took
 * its last newline. All else stays as it is, because a patch holds bytes of files in any encoding.
 */
export function patchBytes({ name, content }: PatchFile): Buffer {
  const isWide = /^(?:fffe|feff|(?:..)*00)/.test(content.toString("hex", 0, 4));
  const bytes = isWide ? Buffer.from(decodeText(content, name, "patch").text) : content;
  const body = bytes.subarray(0, UTF8_MARK.length).equals(UTF8_MARK) ? bytes.subarray(UTF8_MARK.length) : bytes;
  return body.at(-1) === 0x0a ? body : Buffer.concat([body, Buffer.from("\n")]);
}

/** Without their LF, and with one character per byte. */
export function patchLines(patch: PatchFile): string[] {
  return patchBytes(patch).toString("latin1").split("\n").slice(0, -1);
}

/** The lines of a patch from `line` to `lastLine`, which count from 1. */
export interface LineRange {
  readonly line: number;
  readonly lastLine: number;
}

/** The patch with new text, of one character per byte, in place of each range. The ranges are in order. */
export function replaceLines(patch: PatchFile, replacements: readonly (readonly [LineRange, string])[]): PatchFile {
  const lines = patchLines(patch).map((line) => `${line}\n`);
  for (const [{ line, lastLine }, text] of replacements.toReversed()) lines.splice(line - 1, lastLine - line + 1, text);
  return { name: patch.name, content: Buffer.from(lines.join(""), "latin1") };
}

export function patchError(file: string, line: number | undefined, message: string, hint: string): VendepsError {
  return new VendepsError("patch", message, { at: { file, line }, hint });
}

export function malformedPatch(file: string, line: number | undefined, reason: string): VendepsError {
  const hint =
    "Make it again in the module's folder, with `git diff --relative` or `diff -u`. Or take it out of `patches`, run `vendeps sync`, edit the vendored files, and run `vendeps patch MODULE`.";
  return patchError(file, line, `the patch is malformed: ${reason}`, hint);
}
