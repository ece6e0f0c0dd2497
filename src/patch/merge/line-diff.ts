import { diffArrays } from "diff";

/** The lines `[start, end)` of one text give way to the lines `[newStart, newEnd)` of another. */
export interface LineChange {
  start: number;
  end: number;
  newStart: number;
  newEnd: number;
}

/** The search for the smallest diff is quadratic in its size. Past this many lines, one change covers them all. */
const MAX_EDIT_LENGTH = 5000;

/** The smallest changes from `before` to `after`, each as far down as it can stand, as git places them. */
export function lineChanges(before: readonly string[], after: readonly string[]): LineChange[] {
  const [removed, added] = changedLines(before, after);
  slideDown(before, removed, added);
  slideDown(after, added, removed);
  const changes: LineChange[] = [];
  for (let old = 0, now = 0; old < before.length || now < after.length; old++, now++) {
    const [start, newStart] = [old, now];
    while (removed[old]) old++;
    while (added[now]) now++;
    if (old > start || now > newStart) changes.push({ start, end: old, newStart, newEnd: now });
  }
  return changes;
}

/** For each line of each text, whether the other text lacks it. */
function changedLines(before: readonly string[], after: readonly string[]): [boolean[], boolean[]] {
  const [removed, added] = [before.map(() => true), after.map(() => true)];
  // Lines that only one text has can match nothing. The search is much shorter without them.
  const matchable = (lines: readonly string[], others: ReadonlySet<string>) =>
    [...lines.entries()].filter(([, line]) => others.has(line));
  const [left, right] = [matchable(before, new Set(after)), matchable(after, new Set(before))];
  const textOf = (entries: typeof left) => entries.map(([, line]) => line);
  let [old, now] = [0, 0];
  for (const run of diffArrays(textOf(left), textOf(right), { maxEditLength: MAX_EDIT_LENGTH }) ?? []) {
    if (!run.added && !run.removed) {
      for (const [index] of left.slice(old, old + run.count)) removed[index] = false;
      for (const [index] of right.slice(now, now + run.count)) added[index] = false;
    }
    if (!run.added) old += run.count;
    if (!run.removed) now += run.count;
  }
  return [removed, added];
}

/**
 * A run of changed lines can move while the line that it takes in equals the one that it gives up. Each run goes to the
 * last place where the other text changes too, else to the lowest. So equal edits look equal on both sides of a merge.
 */
function slideDown(lines: readonly string[], changed: boolean[], otherChanged: readonly boolean[]): void {
  // The places at which the other text changes, each as the count of unchanged lines above it.
  const otherPlaces = new Set<number>();
  let place = 0;
  for (const isChanged of otherChanged) isChanged ? otherPlaces.add(place) : place++;
  place = 0;
  for (let start = 0; start < lines.length; start++, place++) {
    if (!changed[start]) continue;
    let end = start;
    while (changed[end]) end++;
    const up = () => {
      [changed[--start], changed[--end]] = [true, false];
      place--;
      while (changed[start - 1]) start--;
    };
    let best: number | undefined;
    // A run that has joined its neighbour may move further.
    for (let size = 0; size !== end - start; ) {
      size = end - start;
      while (start > 0 && lines[start - 1] === lines[end - 1]) up();
      best = otherPlaces.has(place) ? place : undefined;
      while (end < lines.length && lines[start] === lines[end]) {
        [changed[start++], changed[end++]] = [false, true];
        while (changed[end]) end++;
        if (otherPlaces.has(++place)) best = place;
      }
    }
    while (best !== undefined && place > best) up();
    start = end;
  }
}
