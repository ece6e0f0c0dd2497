import { parsePatch, type StructuredPatch, type StructuredPatchHunk } from "diff";
import type { Hunk, HunkLine } from "./hunk.js";
import { type LineRange, malformedPatch, type PatchFile, patchBytes, patchError } from "./patch-file.js";
import { type Section, splitSections } from "./sections.js";

/** What a patch does to one file. */
export interface FileDiff extends LineRange {
  /** Counts the commits of a mailbox or a log. */
  readonly commit: number;
  readonly action: "change" | "create" | "delete" | "rename" | "copy";
  /** As written, before `-p`. For a created or deleted file, both are its one name. */
  readonly oldName: string;
  readonly newName: string;
  /** Whether the names start with git's `a/` and `b/`. Those of a rename or copy never do. */
  readonly isPrefixed: boolean;
  /** Undefined when the mode is left alone. */
  readonly executable: boolean | undefined;
  readonly hunks: readonly Hunk[];
}

const NO_FILE = "/dev/null";
const SPACED_TIMESTAMP = / +(?=\d{4}-\d\d-\d\d \d\d:\d\d|[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d)/;
const SPECIAL_MODE = /^(?:.* mode|index \S+) (120000|160000)$/;

export function parsePatchFile(patch: PatchFile): FileDiff[] {
  const sections = splitSections(patch);
  if (sections.length > 0) return sections.map((section) => parseSection(patch.name, section));
  throw withoutDiff(patch.name, patchBytes(patch).toString());
}

function withoutDiff(file: string, text: string): Error {
  if (text.trim() === "") {
    return patchError(file, undefined, "the patch is empty", "Take it out of `patches` in deps.bzl.");
  }
  if (text.includes("\r+++ ")) {
    return patchError(file, undefined, "the patch's lines end in CR alone", "Save it with LF or CRLF line ends.");
  }
  return malformedPatch(file, undefined, "it holds no unified diff");
}

function parseSection(file: string, section: Section): FileDiff {
  const { line, lastLine, commit, gitHeader } = section;
  assertRegularFile(file, section);
  const moves = gitHeader.flatMap((text) => /^(?:rename|copy) (?:from|to) /.exec(text) ?? []).join("");
  if (!["", "rename from rename to ", "copy from copy to "].includes(moves)) {
    throw malformedPatch(file, line, 'a rename or copy needs one "from" line and one "to" line');
  }
  const git = parseLines(gitHeader);
  const body = parseLines([
    ...section.fileHeader.map(tabBeforeTimestamp),
    ...section.hunks.flatMap(({ text }) => text),
  ]);
  const hunks = body.hunks.map((hunk, index) => toHunk(hunk, section.hunks[index]?.line ?? line, section.hadCrlf));
  const action = actionOf(git, body);
  const mode = git.newMode === undefined ? undefined : (Number.parseInt(git.newMode, 8) & 0o100) !== 0;
  // Git gives every new file a mode. Its default must not overrule `executables`.
  const executable = action === "create" && !mode ? undefined : mode;
  if (action === "change" && hunks.length === 0 && executable === undefined) {
    throw malformedPatch(file, line, "no change follows this header");
  }

  if (action === "rename" || action === "copy") {
    // The library puts "a/" and "b/" before these names, whatever the patch uses.
    const [oldName, newName] = [git.oldFileName?.slice(2) ?? "", git.newFileName?.slice(2) ?? ""];
    return { line, lastLine, commit, action, oldName, newName, isPrefixed: false, executable, hunks };
  }
  const written = hunks.length > 0 ? [body.oldFileName, body.newFileName] : gitNames(git, gitHeader[0] ?? "");
  const [oldName, newName = oldName] = written.filter((name) => name && name !== NO_FILE);
  if (oldName === undefined || newName === undefined) throw malformedPatch(file, line, "this header names no file");
  const starts = written.map((name) => (name === NO_FILE ? "" : name?.slice(0, 2))).join(" ");
  const isPrefixed = ["a/ b/", "b/ a/", "a/ ", "b/ ", " a/", " b/"].includes(starts);
  return { line, lastLine, commit, action, oldName, newName, isPrefixed, executable, hunks };
}

function parseLines(lines: readonly string[]): Partial<StructuredPatch> & Pick<StructuredPatch, "hunks"> {
  return parsePatch(`${lines.join("\n")}\n`)[0] ?? { hunks: [] };
}

function assertRegularFile(file: string, { line, gitHeader }: Section): void {
  const mode = gitHeader.map((text) => SPECIAL_MODE.exec(text)?.[1]).find((found) => found !== undefined);
  if (mode === undefined) return;
  const message = `the patch holds a ${mode === "120000" ? "symbolic link" : "submodule"}, which a module cannot have`;
  throw patchError(file, line, message, "Take it out of the patch, or use a plain file.");
}

function tabBeforeTimestamp(header: string): string {
  return header.includes("\t") ? header : header.replace(SPACED_TIMESTAMP, "\t");
}

function actionOf(git: Partial<StructuredPatch>, body: Partial<StructuredPatch>): FileDiff["action"] {
  if (git.isRename) return "rename";
  if (git.isCopy) return "copy";
  const [first] = body.hunks ?? [];
  if (git.isCreate || body.oldFileName === NO_FILE || (first?.oldLines === 0 && isEpoch(body.oldHeader)))
    return "create";
  if (git.isDelete || body.newFileName === NO_FILE || (first?.newLines === 0 && isEpoch(body.newHeader)))
    return "delete";
  return "change";
}

/** `diff -N` dates an absent file at the start of 1970, in the local time zone. */
function isEpoch(timestamp = ""): boolean {
  return /^(?:1970-01-01|1969-12-31) |^(?:Thu Jan +1 .* 1970|Wed Dec 31 .* 1969)/.test(timestamp);
}

/** The library reads only `a/NAME b/NAME`. With other prefixes, or none, the two names meet in the middle. */
function gitNames(git: Partial<StructuredPatch>, diffLine: string): (string | undefined)[] {
  if (git.oldFileName !== undefined) return [git.oldFileName, git.newFileName];
  const words = diffLine.split(" ").slice(2);
  return words.length % 2 === 0 ? [words.splice(0, words.length / 2).join(" "), words.join(" ")] : [];
}

function toHunk(hunk: StructuredPatchHunk, line: number, hadCrlf: boolean): Hunk {
  const lines = hunk.lines.flatMap((text, index): HunkLine[] => {
    const mark = text[0];
    if (mark !== " " && mark !== "+" && mark !== "-") return [];
    return [{ mark, text: text.slice(1) + (hunk.lines[index + 1]?.startsWith("\\") ? "" : "\n") }];
  });
  return { line, oldStart: hunk.oldStart, newStart: hunk.newStart, lines, hadCrlf };
}
