// Cuts a patch into one clean section per file, for the `diff` library to parse. The library alone stumbles over what
// GNU patch skips or forgives: commit messages, mail signatures, CRLF headers and trimmed white space.
import { malformedPatch, type PatchFile, patchError, patchLines } from "./patch-file.js";

export interface Section {
  /** Where it starts in the patch, from 1. */
  readonly line: number;
  readonly lastLine: number;
  /** Counts the commits of a mailbox or a log. */
  readonly commit: number;
  /** The `diff --git` line and its extended headers, if any. */
  readonly gitHeader: readonly string[];
  /** The `---` and `+++` lines, if any. */
  readonly fileHeader: readonly string[];
  /** Each from its `@@` line on, with one character per byte. */
  readonly hunks: readonly { readonly line: number; readonly text: readonly string[] }[];
  /** The patch was saved with CRLF line ends, which have been taken off. */
  readonly hadCrlf: boolean;
}

interface Reader {
  readonly file: string;
  readonly lines: readonly string[];
  next: number;
}

const EXTENDED_HEADER =
  /^(?:(?:old|new|new file|deleted file) mode|(?:rename|copy) (?:from|to)|(?:dis)?similarity index|index) /;
const HUNK_HEADER = /^@@ -\d{1,9}(?:,(\d{1,9}))? \+\d{1,9}(?:,(\d{1,9}))? @@/;
const COMMIT_START = /^(?:From|commit) [0-9a-f]{40}/;
const BINARY_NOTE = /^(?:GIT binary patch|Binary files .* differ)\r?$/;
const MAIL_SIGNATURE = /^-- ?\r?$/;

/** Editors drop blank lines at the end of a file. GNU patch puts back this many, as context. */
const MAX_TRIMMED_LINES = 3;

export function splitSections(patch: PatchFile): Section[] {
  const lines = patchLines(patch);
  const reader: Reader = { file: patch.name, lines, next: 0 };
  const sections: Section[] = [];
  let commit = 0;
  while (reader.next < lines.length) {
    if (peek(reader).startsWith("diff --git ") || atFileHeader(reader)) {
      sections.push(readSection(reader, commit));
    } else {
      assertNoLostChange(reader);
      if (COMMIT_START.test(peek(reader))) commit++;
      reader.next++;
    }
  }
  return sections;
}

function peek(reader: Reader, ahead = 0): string {
  return reader.lines[reader.next + ahead] ?? "";
}

function atFileHeader(reader: Reader): boolean {
  return peek(reader).startsWith("--- ") && peek(reader, 1).startsWith("+++ ");
}

/** Text between sections is skipped, unless skipping it would leave out a change. */
function assertNoLostChange(reader: Reader): void {
  const { file } = reader;
  const text = peek(reader);
  const line = reader.next + 1;
  if (BINARY_NOTE.test(text)) {
    const hint = "Take that file out of the patch. To change a binary file, point `replace` at a fork or a folder.";
    throw patchError(file, line, "the patch changes a binary file, which is not supported", hint);
  }
  if (text.startsWith("*** ") && peek(reader, 1).startsWith("--- ") && peek(reader, 2).startsWith("********")) {
    const hint = 'Make it again with `diff -u`, or add "-c" to patch_args to have the `patch` program apply it.';
    throw patchError(file, line, "the patch is a context diff, not a unified one", hint);
  }
  if (/^@@@* -\d/.test(text)) throw malformedPatch(file, line, "this hunk follows neither a file header nor a hunk");
  if (text.startsWith("<<<<<<< ")) throw conflictError(reader);
}

function conflictError({ file, next }: Reader): Error {
  const hint = "Run `vendeps tidy` to merge both sides, or resolve the conflict in the patch file.";
  return patchError(file, next + 1, "the patch holds a merge conflict", hint);
}

function readSection(reader: Reader, commit: number): Section {
  const line = reader.next + 1;
  const hadCrlf = peek(reader).endsWith("\r");
  const takeHeader = () => Buffer.from(take(reader, true), "latin1").toString();
  const gitHeader: string[] = [];
  if (!atFileHeader(reader)) {
    do gitHeader.push(takeHeader());
    while (EXTENDED_HEADER.test(peek(reader)));
  }
  const fileHeader = atFileHeader(reader) ? [takeHeader(), takeHeader()] : [];
  const hunks: Section["hunks"][number][] = [];
  while (fileHeader.length > 0 && skipToHunk(reader)) {
    hunks.push({ line: reader.next + 1, text: readHunk(reader, hadCrlf) });
  }
  assertNoLostChange(reader);
  if (fileHeader.length > 0 && hunks.length === 0) {
    throw malformedPatch(reader.file, reader.next, "no hunk follows this file header");
  }
  return { line, lastLine: reader.next, commit, gitHeader, fileHeader, hunks, hadCrlf };
}

function take(reader: Reader, dropCr: boolean): string {
  const text = peek(reader);
  reader.next++;
  return dropCr && text.endsWith("\r") ? text.slice(0, -1) : text;
}

function skipToHunk(reader: Reader): boolean {
  while (reader.next < reader.lines.length && /^\r?$/.test(peek(reader))) reader.next++;
  return peek(reader).startsWith("@@ ");
}

function readHunk(reader: Reader, dropCr: boolean): string[] {
  const start = reader.next + 1;
  const fail = (line: number, reason: string) => malformedPatch(reader.file, line, reason);
  const header = HUNK_HEADER.exec(take(reader, true));
  if (header === null) throw fail(start, 'a hunk must start with "@@ -LINE,COUNT +LINE,COUNT @@"');
  const text = [header[0]];
  let oldLeft = Number(header[1] ?? 1);
  let newLeft = Number(header[2] ?? 1);
  while (oldLeft > 0 || newLeft > 0) {
    const isPastEnd = reader.next >= reader.lines.length;
    if (isPastEnd && (oldLeft !== newLeft || oldLeft > MAX_TRIMMED_LINES)) {
      throw fail(start, "the file ends in the middle of this hunk");
    }
    if (peek(reader).startsWith("<<<<<<< ")) throw conflictError(reader);
    const line = restoreContextMark(take(reader, dropCr));
    if (!/^[-+ ]/.test(line)) throw fail(reader.next, `the hunk at line ${start} has fewer lines than its header says`);
    if (line[0] !== "+") oldLeft--;
    if (line[0] !== "-") newLeft--;
    if (oldLeft < 0 || newLeft < 0) throw fail(reader.next, `the hunk at line ${start} does not match its header`);
    text.push(line);
    if (peek(reader).startsWith("\\")) text.push(take(reader, true));
  }
  if (hasSurplusChange(reader)) {
    throw fail(reader.next + 1, `the hunk at line ${start} has more lines than its header says`);
  }
  if (!text.some((line) => /^[-+]/.test(line))) throw fail(start, "this hunk changes nothing");
  return text;
}

/** Editors take the leading space off a context line that is empty or goes on with a tab. */
function restoreContextMark(line: string): string {
  return /^(?:\r?$|\t)/.test(line) ? ` ${line}` : line;
}

/** GNU patch skips lines past a hunk's count in silence, and so loses a line that someone added by hand. */
function hasSurplusChange(reader: Reader): boolean {
  let ahead = 0;
  while (peek(reader, ahead).startsWith(" ")) ahead++;
  const line = peek(reader, ahead);
  return /^[-+]/.test(line) && !line.startsWith("--- ") && !MAIL_SIGNATURE.test(line);
}
