// The three-way merge of a text, by git's rule: changes conflict when they overlap or touch, unless they are equal.
// The diff3 libraries bring diffs of their own. That of node-diff3 takes seconds for a few thousand lines of Go.
import { splitLines } from "../hunk.js";
import { type LineChange, lineChanges } from "./line-diff.js";

/** `settle` gives the text for each conflict. */
export function mergeText(
  base: string,
  ours: string,
  theirs: string,
  settle: (ours: string, theirs: string) => string,
): string {
  const lines = splitLines(base);
  const sides = [new Side(lines, ours), new Side(lines, theirs)] as const;
  const result: string[] = [];
  for (let done = 0; ; ) {
    const start = Math.min(...sides.map((side) => side.nextStart()));
    result.push(lines.slice(done, start).join(""));
    if (start === Number.POSITIVE_INFINITY) return result.join("");
    const [ourStart, theirStart] = [start + sides[0].shift, start + sides[1].shift];
    done = start;
    const nextTouching = () => sides.find((side) => side.nextStart() <= done);
    for (let side = nextTouching(); side; side = nextTouching()) done = Math.max(done, side.take());
    const old = lines.slice(start, done).join("");
    const [left, right] = [sides[0].text(ourStart, done), sides[1].text(theirStart, done)];
    result.push(left === old || left === right ? right : right === old ? left : settle(left, right));
  }
}

/** One side of a merge, read from the top. */
class Side {
  /** How many more lines than the base it has, up to the last change that was taken. */
  shift = 0;
  private readonly lines: readonly string[];
  private readonly waiting: LineChange[];

  constructor(base: readonly string[], text: string) {
    this.lines = splitLines(text);
    this.waiting = lineChanges(base, this.lines).reverse();
  }

  nextStart(): number {
    return this.waiting.at(-1)?.start ?? Number.POSITIVE_INFINITY;
  }

  /** Passes the next change, and returns where it ends in the base. */
  take(): number {
    const { end = 0, newEnd = 0 } = this.waiting.pop() ?? {};
    this.shift = newEnd - end;
    return end;
  }

  text(start: number, baseEnd: number): string {
    return this.lines.slice(start, baseEnd + this.shift).join("");
  }
}
