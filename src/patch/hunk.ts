// Text here has one character per byte, so that files in any encoding pass through unchanged.

export interface HunkLine {
  readonly mark: " " | "+" | "-";
  /** With its line end, unless it is a file's last line and has none. */
  readonly text: string;
}

export interface Hunk {
  /** Where it starts in the patch, from 1. */
  readonly line: number;
  /** The line of the file at which it starts or, with no lines on that side, before which it stands. */
  readonly oldStart: number;
  readonly newStart: number;
  readonly lines: readonly HunkLine[];
  /** The patch was saved with CRLF line ends, so the hunk cannot tell which ends its lines had. */
  readonly hadCrlf: boolean;
}

export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/** The lines that the hunk expects to find. */
export function oldLines(hunk: Hunk): string[] {
  return hunk.lines.filter(({ mark }) => mark !== "+").map(({ text }) => text);
}

export function reversed(hunk: Hunk): Hunk {
  const opposite = { " ": " ", "+": "-", "-": "+" } as const;
  const lines = hunk.lines.map(({ mark, text }) => ({ mark: opposite[mark], text }));
  return { ...hunk, oldStart: hunk.newStart, newStart: hunk.oldStart, lines };
}

/** Gives the hunks the line ends of `file`, where an editor or git has converted them all one way or the other. */
export function withLineEndsOf(file: readonly string[], hunks: readonly Hunk[]): readonly Hunk[] {
  const actual = soleLineEnd(file);
  const expected = hunks.flatMap(oldLines);
  const assumed = expected.length === 0 && hunks[0]?.hadCrlf ? "\n" : soleLineEnd(expected);
  if (actual === undefined || assumed === undefined || actual === assumed) return hunks;
  const convert = ({ mark, text }: HunkLine) => ({ mark, text: text.replace(/\r?\n$/, actual) });
  return hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(convert) }));
}

function soleLineEnd(lines: readonly string[]): string | undefined {
  const ended = lines.filter((line) => line.endsWith("\n"));
  const ends = new Set(ended.map((line) => (line.endsWith("\r\n") ? "\r\n" : "\n")));
  return ends.size === 1 ? [...ends][0] : undefined;
}
