// Rewrites one list or call of a parsed file, leaving alone the text of all that does not change.
import {
  commentIn,
  type Gap,
  gapBefore,
  gapText,
  marginAt,
  openingOf,
  reindent,
  type Sequence,
  sourceOf,
} from "./layout.js";
import { type Expression, printExpression } from "./print.js";
import type { Binding, Span } from "./syntax.js";

/** An item of the edited sequence. */
export type Item = KeptItem | NewItem;

interface KeptItem {
  /** Its place in the sequence as it was. Kept items stay in their order. */
  readonly index: number;
  readonly source: string;
}

export interface NewItem {
  readonly index?: undefined;
  /** Laid out as if it started a line at the left edge. */
  readonly source: string;
  readonly commentsAbove?: readonly string[];
  readonly commentAfter?: string;
}

export class Editor {
  /** `step` is one level of indentation in this file. */
  constructor(
    private readonly text: string,
    private readonly step: string,
  ) {}

  source(span: Span): string {
    return sourceOf(this.text, span);
  }

  /** `span` with the text of some of its parts, given in order, replaced. */
  replace(span: Span, parts: readonly (readonly [part: Span, source: string])[]): string {
    let done = span.start;
    const pieces = parts.map(([part, source]) => {
      const before = this.text.slice(done, part.start);
      done = part.end;
      return before + source;
    });
    return pieces.join("") + this.text.slice(done, span.end);
  }

  withValue(binding: Binding, source: string): string {
    return this.replace(binding, [[binding.value, source]]);
  }

  print(expression: Expression): string {
    return printExpression(expression, "", this.step);
  }

  /** A list of new items, one a line. */
  printList(items: readonly NewItem[]): string {
    return `[${this.block(items)}]`;
  }

  printCall(name: string, fields: readonly NewItem[]): string {
    return `${name}(${this.block(fields)})`;
  }

  private block(items: readonly NewItem[]): string {
    return items.length === 0 ? "" : `\n${items.flatMap((item) => newLines(item, this.step)).join("\n")}\n`;
  }

  /** An item with its comments, ready to go into another sequence. */
  lift(sequence: Sequence, index: number): NewItem {
    const item = sequence.items[index] ?? sequence;
    return {
      source: reindent(this.source(item), marginAt(this.text, item.start), ""),
      commentsAbove: gapBefore(this.text, sequence, index).above.flatMap((line) => commentIn(line) ?? []),
      commentAfter: commentIn(gapBefore(this.text, sequence, index + 1).tail),
    };
  }

  /** The text of `sequence` with `items` in it. An item that is left out takes its own comments with it. */
  rewrite(sequence: Sequence, items: readonly Item[]): string {
    const old: readonly Span[] = sequence.items;
    if (items.length === old.length && items.every((item) => item.index !== undefined)) {
      return this.replace(
        sequence,
        items.map((item, index) => [old[index] ?? sequence, item.source]),
      );
    }
    const opening = this.text.slice(sequence.start, openingOf(sequence) + 1);
    const inside = this.fitsOneLine(sequence, items) ? this.oneLine(sequence, items) : this.lines(sequence, items);
    return opening + inside + this.text.charAt(sequence.end - 1);
  }

  /** What was on one line stays so, except that a list which grows gets one item a line. */
  private fitsOneLine(sequence: Sequence, items: readonly Item[]): boolean {
    if (sequence.type === "list" && items.some((item) => item.index === undefined)) return false;
    const hasNoBreak = (index: number) => !gapText(this.text, sequence, index).includes("\n");
    return hasNoBreak(sequence.items.length) && sequence.items.every((_, index) => hasNoBreak(index));
  }

  private oneLine(sequence: Sequence, items: readonly Item[]): string {
    const margin = marginAt(this.text, sequence.start);
    return items.map((item) => (item.index === undefined ? reindent(item.source, "", margin) : item.source)).join(", ");
  }

  private lines(sequence: Sequence, items: readonly Item[]): string {
    const gaps = this.gapsOfLines(sequence);
    const gap = (index: number) => gaps[index] ?? NO_GAP;
    const count = sequence.items.length;
    const indent = (count > 0 ? gap(0).indent : undefined) ?? marginAt(this.text, sequence.start) + this.step;
    const lines: string[] = [];
    let passed = 0;
    // Headings outlive the items below them, without piling up blank lines.
    function passHeadings(upTo: number): void {
      for (; passed <= upTo; passed++) {
        const { heading, above } = gap(passed);
        const onlyPrecedesComments = above.length > 0 && heading.every((line) => line.trim() === "");
        if (onlyPrecedesComments && passed < count && !kept.has(passed)) continue;
        const followsRemoval = passed > 0 && !kept.has(passed - 1);
        const hasSpace = (lines.at(-1) ?? "").trim() === "";
        lines.push(...(followsRemoval && hasSpace && heading[0]?.trim() === "" ? heading.slice(1) : heading));
      }
    }

    const kept = new Set(items.map((item) => item.index));
    if (gap(0).heading.some(commentIn)) passHeadings(0);
    for (const [place, item] of items.entries()) {
      if (item.index === undefined) {
        lines.push(...newLines(item, indent));
        continue;
      }
      passHeadings(item.index);
      const { above, indent: own = indent } = gap(item.index);
      const { tail } = gap(item.index + 1);
      const comma = place < items.length - 1 && !/^[^#]*,/.test(tail) ? "," : "";
      const margin = marginAt(this.text, sequence.items[item.index]?.start ?? 0);
      lines.push(...above, own + reindent(item.source, margin, own) + comma + tail);
    }
    passHeadings(count);
    const closing = gap(count);
    lines.push(...closing.above);
    while (!kept.has(count - 1) && lines.at(-1)?.trim() === "") lines.pop();
    if (lines.length === 0 && commentIn(gap(0).tail) === undefined) return "";
    return [gap(0).tail, ...lines, closing.indent].join("\n");
  }

  /** The gaps as they are if every item has its own line, else as they would be then. */
  private gapsOfLines(sequence: Sequence): Gap[] {
    const count = sequence.items.length;
    const gaps = Array.from({ length: count + 1 }, (_, index) => gapBefore(this.text, sequence, index));
    const margin = marginAt(this.text, sequence.start);
    const first = count > 0 ? gaps[0]?.indent : undefined;
    const indent = first ?? margin + this.step;
    const tidy = (lines: readonly string[]) =>
      lines.flatMap((line) => (line.trim() === "" ? "" : (commentIn(line)?.replace(/^/, indent) ?? [])));
    return gaps.map((gap, index) => {
      if (gap.indent !== undefined) return gap;
      const tail = (index > 0 ? "," : "") + suffix(commentIn(gap.tail));
      return { tail, heading: tidy(gap.heading), above: tidy(gap.above), indent: index < count ? indent : margin };
    });
  }
}

const NO_GAP: Gap = { tail: "", heading: [], above: [], indent: undefined };

function newLines(item: NewItem, indent: string): string[] {
  const above = (item.commentsAbove ?? []).map((comment) => indent + comment);
  return [...above, `${indent}${reindent(item.source, "", indent)},${suffix(item.commentAfter)}`];
}

function suffix(comment: string | undefined): string {
  return comment === undefined ? "" : `  ${comment}`;
}
