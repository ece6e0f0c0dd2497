// Finds where hunks belong, by the rules in GNU patch's manual: the nearest exact match, else the nearest one that
// ignores the outermost one or two context lines. The `diff` library's own fuzz forgives other lines than these, and
// it does not tell which hunk failed.
import { type Hunk, oldLines, reversed } from "./hunk.js";

const MAX_FUZZ = 2;

export interface Placement {
  readonly hunk: Hunk;
  /** The index in the file of the hunk's first line. */
  readonly start: number;
  /** How many of the outermost context lines were ignored. */
  readonly fuzz: number;
}

export type Placing =
  | { readonly fits: true; readonly placements: readonly Placement[] }
  | { readonly fits: false; readonly hunk: Hunk; readonly looksApplied: boolean };

/** Where the previous hunks left off. */
interface Progress {
  /** How far from its stated line the last one was found. */
  readonly offset: number;
  /** The count of lines up to its last change. */
  readonly done: number;
}

export function placeHunks(file: readonly string[], hunks: readonly Hunk[]): Placing {
  const placements: Placement[] = [];
  let progress: Progress = { offset: 0, done: 0 };
  for (const hunk of hunks) {
    const forward = locate(file, hunk, progress);
    const backward = forward?.fuzz === 0 ? undefined : locate(file, reversed(hunk), progress);
    // With fuzz, a hunk that only adds lines fits beside its own result. The closer match tells which it is.
    const looksApplied = backward !== undefined && (forward === undefined || backward.fuzz < forward.fuzz);
    const isRefused = looksApplied && (placements.length === 0 || addsLines(hunk));
    if (forward === undefined || isRefused) return { fits: false, hunk, looksApplied };
    placements.push(forward);
    const done = forward.start + oldLines(hunk).length - contextOf(hunk).after;
    progress = { offset: forward.start - (hunk.oldStart - 1), done };
  }
  return { fits: true, placements };
}

function addsLines(hunk: Hunk): boolean {
  return hunk.lines.some(({ mark }) => mark === "+");
}

function contextOf({ lines }: Hunk): { before: number; after: number } {
  const before = lines.findIndex(({ mark }) => mark !== " ");
  return { before, after: lines.length - 1 - lines.findLastIndex(({ mark }) => mark !== " ") };
}

function locate(file: readonly string[], hunk: Hunk, { offset, done }: Progress): Placement | undefined {
  const expected = oldLines(hunk);
  const guess = hunk.oldStart - 1 + offset;
  if (expected.length === 0) return guess < done ? undefined : { hunk, start: Math.min(guess, file.length), fuzz: 0 };
  const { before, after } = contextOf(hunk);
  const context = Math.max(before, after);
  for (let fuzz = 0; fuzz <= Math.min(MAX_FUZZ, context); fuzz++) {
    // Less context on one side means that the file ended there. That side is tied down until the fuzz makes up for it.
    const skipBefore = fuzz - (context - before);
    const skipAfter = fuzz - (context - after);
    const lastStart = file.length - expected.length + Math.max(0, skipAfter);
    let starts: Iterable<number> = nearestFirst(guess, Math.min(done, Math.max(guess, done - before)), lastStart);
    if (skipBefore < 0 && hunk.oldStart <= 1) starts = done <= before ? [0] : [];
    else if (skipAfter < 0) starts = lastStart >= done ? [lastStart] : [];
    const end = expected.length - Math.max(0, skipAfter);
    for (const start of starts) {
      let index = Math.max(0, skipBefore);
      while (index < end && file[start + index] === expected[index]) index++;
      if (index >= end) return { hunk, start, fuzz };
    }
  }
  return undefined;
}

/** The numbers from `lowest` to `highest`, by distance from `guess`, the higher of two first. */
function* nearestFirst(guess: number, lowest: number, highest: number): Generator<number> {
  let up = Math.max(lowest, Math.min(guess, highest + 1));
  let down = Math.min(up - 1, highest);
  while (up <= highest || down >= lowest) {
    yield up <= highest && (down < lowest || up - guess <= guess - down) ? up++ : down--;
  }
}

/** The file with the hunks in their places. Context lines come from the file, since fuzz may have let them differ. */
export function spliceHunks(file: readonly string[], placements: readonly Placement[]): string {
  const result: string[] = [];
  let copied = 0;
  const copyUpTo = (end: number) => {
    for (; copied < end; copied++) result.push(file[copied] ?? "");
  };
  for (const { hunk, start } of placements) {
    let position = start;
    for (const { mark, text } of hunk.lines) {
      if (mark !== " ") copyUpTo(Math.min(position, file.length));
      if (mark === "+") result.push(text);
      else position++;
      if (mark === "-") copied = position;
    }
  }
  copyUpTo(file.length);
  // A line that was last, and had no end, may be last no more.
  return result
    .map((line, index) => (line.endsWith("\n") || index === result.length - 1 ? line : `${line}\n`))
    .join("");
}
