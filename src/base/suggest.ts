/** The candidate that `word` is most likely a slip for, if any is near enough. Letter case and "-" for "_" are free. */
export function closestWord(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let bestDistance = Infinity;
  for (const candidate of candidates) {
    const [typed, meant] = withoutCommonFolders(fold(word), fold(candidate));
    const limit = Math.min(bestDistance, Math.max(1, Math.floor(typed.length / 3)) + 1);
    if (Math.abs(meant.length - typed.length) >= limit) continue;
    const distance = editDistance(typed, meant);
    if (distance < limit) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A long start that two paths share does not make their ends alike. */
function withoutCommonFolders(a: string, b: string): [string, string] {
  let start = 0;
  for (let index = 0; index < a.length && a[index] === b[index]; index++) if (a[index] === "/") start = index + 1;
  return [a.slice(start), b.slice(start)];
}

function fold(word: string): string {
  return word.toLowerCase().replaceAll("-", "_");
}

/** Insertions, deletions, substitutions and swaps of neighbours count one each. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let line = 1; line <= a.length; line++) {
    const row = [line];
    for (let column = 1; column <= b.length; column++) {
      const swapped = a[line - 1] === b[column - 2] && a[line - 2] === b[column - 1];
      row[column] = Math.min(
        (above[column] ?? Infinity) + 1,
        (row[column - 1] ?? Infinity) + 1,
        (above[column - 1] ?? Infinity) + (a[line - 1] === b[column - 1] ? 0 : 1),
        swapped ? (twoAbove[column - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [twoAbove, above] = [above, row];
  }
  return above[b.length] ?? 0;
}
