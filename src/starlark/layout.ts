// How the items of a list or call stand in the text, and which comments are whose.
import type { Span } from "./syntax.js";

/** A list, or a call with the offset of its "(". */
export type Sequence = Span & { readonly items: readonly Span[] } & (
    | { readonly type: "list" }
    | { readonly type: "call"; readonly open: number }
  );

/** What stands between two items, or an item and a bracket. */
export interface Gap {
  /** The rest of the line of what comes before: its comma and comment. */
  readonly tail: string;
  /** Whole lines up to the last blank one. Comments there are headings, which belong to no item. */
  readonly heading: readonly string[];
  /** The comment lines right above what comes after. */
  readonly above: readonly string[];
  /** What precedes it on its own line. Undefined when it does not start a line. */
  readonly indent: string | undefined;
}

export function openingOf(sequence: Sequence): number {
  return sequence.type === "call" ? sequence.open : sequence.start;
}

/** The text of the gap before the item at `index`, or before the closing bracket when that is the item count. */
export function gapText(text: string, sequence: Sequence, index: number): string {
  const { items } = sequence;
  return text.slice(items[index - 1]?.end ?? openingOf(sequence) + 1, items[index]?.start ?? sequence.end - 1);
}

export function gapBefore(text: string, sequence: Sequence, index: number): Gap {
  const [tail = "", ...lines] = gapText(text, sequence, index).split("\n");
  const last = lines.pop();
  const headingEnd = lines.findLastIndex((line) => line.trim() === "") + 1;
  const isPlain =
    /^[ \t]*$/.test(last ?? ",") && !/^[^#]*\\/.test(tail) && lines.every((line) => /^\s*(?:#|$)/.test(line));
  return {
    tail,
    heading: lines.slice(0, headingEnd),
    above: lines.slice(headingEnd),
    indent: isPlain ? last : undefined,
  };
}

export function commentIn(line: string): string | undefined {
  const start = line.indexOf("#");
  return start < 0 ? undefined : line.slice(start);
}

/** The indentation of the line that holds `offset`. */
export function marginAt(text: string, offset: number): string {
  const blanks = /[ \t]*/y;
  blanks.lastIndex = offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
  return blanks.exec(text)?.[0] ?? "";
}

export function sourceOf(text: string, span: Span): string {
  return text.slice(span.start, span.end);
}

const OPAQUE_OR_LINE_START =
  /#.*|"""(?:[^\\]|\\[\s\S])*?"""|'''(?:[^\\]|\\[\s\S])*?'''|"(?:[^"\\]|\\[\s\S])*"|'(?:[^'\\]|\\[\s\S])*'|\n[ \t]*(?=\S)/g;

/** Moves the later lines of `source` from one margin to another. Lines inside strings stay. */
export function reindent(source: string, from: string, to: string): string {
  if (from === to) return source;
  return source.replace(OPAQUE_OR_LINE_START, (token) => {
    if (!token.startsWith("\n")) return token;
    return `\n${to}${token.startsWith(from, 1) ? token.slice(from.length + 1) : ""}`;
  });
}
