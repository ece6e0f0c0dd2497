// Finds copies of a known passage in a text, word for word but for harmless differences.
import { isHarmless, isOperative } from "./wording.js";
import { splitWords } from "./words.js";

export interface Passage {
  readonly words: readonly string[];
  readonly positions: ReadonlyMap<string, readonly number[]>;
  /** How many words at its start, a title and a copyright line, a copy may leave out. */
  readonly heading: number;
}

export interface Copy {
  /** The words of the text that it covers; `end` is exclusive. */
  readonly start: number;
  readonly end: number;
  /** Shared words less differing ones. */
  readonly score: number;
}

/** After a difference, this many equal words in a row show that the two texts are in step again. */
const IN_STEP = 3;
const LONGEST_DIFFERENCE = 24;
const LONGEST_HEADING = 60;

export function preparePassage(text: string): Passage {
  const words = splitWords(text).list;
  const positions = new Map<string, number[]>();
  words.forEach((word, index) => {
    const known = positions.get(word);
    if (known) known.push(index);
    else positions.set(word, [index]);
  });
  const firstTerm = Math.max(0, words.findIndex(isOperative));
  return { words, positions, heading: Math.min(firstTerm, LONGEST_HEADING, words.length >> 2) };
}

export function findCopies(passage: Passage, text: readonly string[]): Copy[] {
  const { words, heading } = passage;
  if (text.length < (words.length - heading) * 0.8) return [];
  const copies: Copy[] = [];
  const first = words[heading] as string;
  let taken = 0;
  for (let start = text.indexOf(first); start !== -1; start = text.indexOf(first, Math.max(start + 1, taken))) {
    const terms = inStep(words, heading, text, start) ? follow(passage, heading, text, start) : undefined;
    if (terms === undefined) continue;
    let title = 0;
    while (title < heading && start - title > taken && words[heading - title - 1] === text[start - title - 1]) title++;
    copies.push({ start: start - title, end: terms.end, score: terms.score + title });
    taken = terms.end;
  }
  return copies;
}

/** Reads both texts side by side to the end of the passage. Undefined at the first difference that matters. */
function follow(passage: Passage, from: number, text: readonly string[], start: number): Copy | undefined {
  const { words } = passage;
  let known = from;
  let found = start;
  let score = 0;
  while (known < words.length) {
    if (words[known] === text[found]) {
      known++;
      found++;
      score++;
      continue;
    }
    const next = nextInStep(passage, known, text, found) ?? { known: words.length, found };
    const missing = words.slice(known, next.known);
    const added = text.slice(found, next.found);
    if (!isHarmless({ missing, added, before: words[known - 1] ?? "", after: words[next.known] ?? "" })) {
      return undefined;
    }
    score -= missing.length + added.length;
    ({ known, found } = next);
  }
  return { start, end: found, score };
}

/** The nearest place at which the texts agree again. */
function nextInStep(passage: Passage, known: number, text: readonly string[], found: number) {
  let best: { known: number; found: number } | undefined;
  let distance = 2 * LONGEST_DIFFERENCE;
  for (let skipped = 0; skipped < Math.min(distance, LONGEST_DIFFERENCE); skipped++) {
    for (const position of passage.positions.get(text[found + skipped] ?? "") ?? []) {
      if (position - known + skipped >= distance) break;
      if (position < known || !inStep(passage.words, position, text, found + skipped)) continue;
      best = { known: position, found: found + skipped };
      distance = position - known + skipped;
    }
  }
  return best;
}

function inStep(words: readonly string[], known: number, text: readonly string[], found: number): boolean {
  for (let index = 0; index < IN_STEP && known + index < words.length; index++) {
    if (words[known + index] !== text[found + index]) return false;
  }
  return true;
}
