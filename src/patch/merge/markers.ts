// Shows two versions of a file as one text with conflict markers, and takes such a text apart again.
import { splitLines } from "../hunk.js";
import { CONFLICT_END, CONFLICT_START } from "../patch-conflict.js";
import { type LineChange, lineChanges } from "./line-diff.js";

/** A file with every conflict settled for upstream, and with every conflict settled for the patches. */
export interface Readings {
  readonly upstream: string;
  readonly patched: string;
}

/** Git joins conflicts that have at most this many lines between them. */
const MAX_GAP = 3;
const CONFLICT = new RegExp(`^${CONFLICT_START} .*\\r?\\n([^]*?)^={7}\\r?\\n([^]*?)^${CONFLICT_END}\\r?\\n`, "gm");

/** The conflicts of a text, with their markers. Empty when it has none. */
export function conflictsIn(text = ""): string {
  return text.match(CONFLICT)?.join("") ?? "";
}

/** `version` is upstream's, for the reader. */
export function markConflicts({ upstream, patched }: Readings, version: string): string {
  const [left, right] = [splitLines(upstream), splitLines(patched)];
  const conflicts: LineChange[] = [];
  for (const change of lineChanges(left, right)) {
    const last = conflicts.at(-1);
    if (last && change.start - last.end <= MAX_GAP) Object.assign(last, { end: change.end, newEnd: change.newEnd });
    else conflicts.push(change);
  }
  const eol = /^[^\n]*\r\n/.test(upstream || patched) ? "\r\n" : "\n";
  const side = (lines: readonly string[]) => lines.map((line) => (line.endsWith("\n") ? line : line + eol)).join("");
  const marked = conflicts.map(
    ({ start, end, newStart, newEnd }, index) =>
      `${side(left.slice(conflicts[index - 1]?.end ?? 0, start))}${CONFLICT_START} ${version}${eol}` +
      `${side(left.slice(start, end))}=======${eol}${side(right.slice(newStart, newEnd))}${CONFLICT_END}${eol}`,
  );
  return marked.join("") + left.slice(conflicts.at(-1)?.end ?? 0).join("");
}

export function readingsOf(text: string): Readings {
  return { upstream: text.replace(CONFLICT, "$1"), patched: text.replace(CONFLICT, "$2") };
}
