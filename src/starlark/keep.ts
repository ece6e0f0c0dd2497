import type { Span, StarlarkFile } from "./syntax.js";

const KEEP = /^#\s*keep\s*(?:$|[:,;(-])/i;
const UP_TO_CODE = /(?:\s|#[^\n]*)*/y;

/** Where the `# keep` comments of a file point. As with Gazelle, a reason may follow: `# keep: used by a script`. */
export class KeepMarks {
  /** The offsets at which code starts right below such a comment. */
  private readonly starts = new Set<number>();
  /** The offsets at which code ends, commas aside, with such a comment after it on its line. */
  private readonly ends = new Set<number>();

  constructor({ text, comments }: StarlarkFile) {
    for (const comment of comments) {
      if (!KEEP.test(text.slice(comment.start, comment.end))) continue;
      let end = comment.start;
      while (end > 0 && " \t,".includes(text.charAt(end - 1))) end--;
      if (end > 0 && text[end - 1] !== "\n") {
        this.ends.add(end);
      } else {
        UP_TO_CODE.lastIndex = comment.end;
        UP_TO_CODE.test(text);
        this.starts.add(UP_TO_CODE.lastIndex);
      }
    }
  }

  /** Whether one stands above `span`, or after it. */
  marks(span: Span): boolean {
    return this.starts.has(span.start) || this.ends.has(span.end);
  }

  /** Whether one follows the opening bracket at `offset`. */
  follows(offset: number): boolean {
    return this.ends.has(offset + 1);
  }
}
