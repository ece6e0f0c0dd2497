// Finds copies of a known template in a text, word for word but for harmless differences.
import { isHarmless, LEGAL_TERMS } from "./wording.js";
import { lengthOf, listWords, toProse } from "./words.js";

/** Places in the words of a text. */
export interface Match {
  readonly start: number;
  readonly end: number;
  /** The length of the shared words less that of the differing ones. */
  readonly score: number;
}

/** After a difference, this many equal words in a row show that the two texts are in step again. */
const IN_STEP = 3;
const LONGEST_DIFFERENCE = 24;
/** In characters. */
const LONGEST_HEADING = 360;
/** Only short licences name their authors. The long ones say "Licensor" and "Contributor" in every copy. */
const LONGEST_WITH_NAMES = 6000;
/** Bounds the work on a file that repeats an opening without end. What is then left unread makes it unknown. */
const MOST_FALSE_STARTS = 500;

export class LicenseTemplate {
  /** The words at its start, a title and a copyright line, that a copy may leave out. */
  readonly heading: string;
  /** The first words after those, by which a copy is found. */
  private readonly opening: string;
  /** Most templates are in no text, so each wording is read only when it is needed. */
  private readonly words: string[] = [];

  /** `wordings` all begin alike, and the most usual comes first. */
  constructor(
    private readonly wordings: readonly [string, ...string[]],
    { hasHeading = true } = {},
  ) {
    const [text] = wordings;
    const head = toProse(text.slice(0, 3 * LONGEST_HEADING)).words;
    const firstTerm = hasHeading ? head.search(LEGAL_TERMS) : 0;
    const place = head.lastIndexOf(" ", Math.min(firstTerm, LONGEST_HEADING, text.length >> 2));
    this.heading = head.slice(0, place);
    this.opening = ` ${listWords(head, place, IN_STEP).join(" ")} `;
  }

  matchesIn(words: string): Match[] {
    const copies: Match[] = [];
    let taken = 0;
    let start = words.indexOf(this.opening);
    for (let falseStarts = 0; start !== -1 && falseStarts < MOST_FALSE_STARTS; ) {
      const terms = this.termsAt(words, start);
      if (terms) {
        const title = sharedEnding(this.heading, words.slice(taken, start));
        copies.push({ start: start - title, end: terms.end, score: terms.score + title });
        taken = terms.end;
      } else falseStarts++;
      start = words.indexOf(this.opening, Math.max(start + 1, taken));
    }
    return copies;
  }

  private termsAt(words: string, start: number): Match | undefined {
    for (const [index, text] of this.wordings.entries()) {
      this.words[index] ??= toProse(text).words;
      const copy = follow(this.words[index], this.heading.length, words, start);
      if (copy) return copy;
    }
    return undefined;
  }
}

/** The length of the whole words that both end in. */
function sharedEnding(heading: string, words: string): number {
  let place = 0;
  while (place !== -1 && !words.endsWith(heading.slice(place))) place = heading.indexOf(" ", place + 1);
  // "License" alone ends some other title, which must be judged whole.
  if (place > 0 && heading.startsWith(" license ", place)) place += " license".length;
  return place === -1 ? 0 : heading.length - place;
}

/** Reads both side by side to the end of `known`. Undefined at the first difference that matters. */
function follow(known: string, from: number, words: string, start: number): Match | undefined {
  let [place, end, score] = [from, start, 0];
  for (;;) {
    const shared = sharedLength(known, place, words, end);
    place += shared;
    end += shared;
    score += shared;
    if (place === known.length - 1) return { start, end, score };

    const expected = listWords(known, place, 2 * LONGEST_DIFFERENCE + IN_STEP);
    const found = listWords(words, end, LONGEST_DIFFERENCE + IN_STEP);
    const { missing, added } = untilInStep(expected, found) ?? { missing: expected, added: [] };
    const before = known.slice(known.lastIndexOf(" ", place - 1) + 1, place);
    const difference = { missing, added, before, after: expected[missing.length] ?? "" };
    if (!isHarmless(difference, known.length <= LONGEST_WITH_NAMES)) return undefined;
    place += lengthOf(missing);
    end += lengthOf(added);
    score -= lengthOf(missing) + lengthOf(added);
  }
}

/** The length of the whole words that are the same from both places on. */
function sharedLength(known: string, place: number, words: string, start: number): number {
  let [length, most] = [0, known.length - place];
  // A binary search, whose first guess is the usual answer: all of it.
  for (let guess = most; length < most; guess = (length + most + 1) >> 1) {
    if (known.slice(place + length, place + guess) === words.slice(start + length, start + guess)) length = guess;
    else most = guess - 1;
  }
  return known.lastIndexOf(" ", place + length - 1) - place;
}

/** The fewest words to pass over on either side, for the two to agree again. */
function untilInStep(expected: readonly string[], found: readonly string[]) {
  let best: { missing: string[]; added: string[] } | undefined;
  let distance = 2 * LONGEST_DIFFERENCE;
  for (let added = 0; added < Math.min(distance, LONGEST_DIFFERENCE, found.length); added++) {
    const word = found[added] as string;
    for (let missing = expected.indexOf(word); missing !== -1; missing = expected.indexOf(word, missing + 1)) {
      if (missing + added >= distance) break;
      if (!expected.slice(missing, missing + IN_STEP).every((next, index) => next === found[added + index])) continue;
      best = { missing: expected.slice(0, missing), added: found.slice(0, added) };
      distance = missing + added;
    }
  }
  return best;
}
