const LINE_END = /\r\n?|\n/g;

/** Text with LF for each CRLF, as git would commit it. Git takes a file with a NUL or a lone CR for binary. */
export function withLfEnds(content: Buffer): Buffer {
  if (!content.includes("\r\n") || content.includes(0)) return content;
  const text = content.toString("latin1");
  return /\r(?!\n)/.test(text) ? content : Buffer.from(text.replaceAll("\r\n", "\n"), "latin1");
}

/**
 * Gives `edited`, whose lines end in LF, the line ends of `original`. Where those are mixed, a line that stayed keeps
 * its own, and a new line takes that of the line it replaces, or else of the line above.
 */
export function restoreLineEnds(edited: string, original: string): string {
  if (!original.includes("\r")) return edited;
  const ends: string[] = original.match(LINE_END) ?? [];
  let end = ends[0] ?? "\n";
  if (ends.every((other) => other === end)) return edited.replaceAll("\n", end);

  const before = original.split(LINE_END);
  if (before.at(-1) === "") before.pop();
  const after = edited.split("\n");
  const unended = after.pop() ?? "";
  const sources = alignLines(before, after);
  const taken = new Set(sources.values());
  let next = 0;
  const lines = after.map((line, index) => {
    const source = sources.get(index) ?? (before[next] === line && !taken.has(next) ? next : undefined);
    const replaced = taken.has(next) ? undefined : next;
    end = ends[source ?? replaced ?? -1] ?? end;
    if (source !== undefined) next = source + 1;
    return line + end;
  });
  return lines.join("") + unended;
}

/** For each line of `after` that stayed, its index in `before`. Matches spread from lines that occur once in both. */
function alignLines(before: readonly string[], after: readonly string[]): Map<number, number> {
  const sources = new Map<number, number>();
  const taken = new Set<number>();
  function spread(from: number, to: number, step: number): void {
    for (let old = from, now = to; before[old] !== undefined && before[old] === after[now]; old += step, now += step) {
      if (taken.has(old) || sources.has(now)) return;
      taken.add(old);
      sources.set(now, old);
    }
  }
  spread(0, 0, 1);
  spread(before.length - 1, after.length - 1, -1);
  const uniqueBefore = uniqueLines(before);
  for (const [line, now] of uniqueLines(after)) {
    const old = uniqueBefore.get(line);
    if (old === undefined) continue;
    spread(old, now, 1);
    spread(old - 1, now - 1, -1);
  }
  return sources;
}

function uniqueLines(lines: readonly string[]): Map<string, number> {
  const places = new Map<string, number>();
  for (const [index, line] of lines.entries()) places.set(line, places.has(line) ? -1 : index);
  return new Map([...places].filter(([, index]) => index >= 0));
}
