// Splits one file into the known licences that it holds and the remarks between them.
import { sortedUnique } from "../base/order.js";
import type { KnownLicense } from "./known-licenses.js";
import { type Copy, findCopies } from "./passage.js";
import { type Words, wordOffsets } from "./words.js";

export interface Reading {
  /** SPDX identifiers, sorted. */
  readonly ids: readonly string[];
  /** The text before the first licence, between them and after the last, in lower case. */
  readonly remarks: readonly string[];
}

export function readText(words: Words, known: readonly KnownLicense[]): Reading {
  const joined = words.list.join(" ");
  const copies = known
    .filter((license) => license.samples.some((sample) => joined.includes(sample)))
    .flatMap((license) =>
      license.wordings().flatMap((passage) => findCopies(passage, words.list).map((copy) => ({ ...copy, license }))),
    );

  // One licence often holds another's whole text, so the closest and longest copy claims its words first.
  const claimed = new Uint8Array(words.list.length);
  const found = copies.sort((a, b) => b.score - a.score).filter((copy) => claim(claimed, copy));
  const licenses = new Set(found.map(({ license }) => license));
  const ends = found.map(({ end }) => end).sort((a, b) => a - b);
  const surroundings = [...licenses].flatMap((license) => license.surroundings());
  const offsets = wordOffsets(words);
  const remarks = [0, ...ends].map((start, index) => {
    const end = ends[index] ?? words.list.length;
    const rest = claimed.indexOf(1, start);
    const free = words.list.slice(start, rest === -1 ? end : Math.min(rest, end));
    for (const copy of surroundings.flatMap((passage) => findCopies(passage, free))) {
      claimed.fill(1, start + copy.start, start + copy.end);
    }
    return unclaimedText(words.text, offsets, claimed, start, end);
  });
  return { ids: sortedUnique([...licenses].map(({ id }) => id)), remarks };
}

function claim(claimed: Uint8Array, { start, end }: Copy): boolean {
  if (claimed.subarray(start, end).includes(1)) return false;
  claimed.fill(1, start, end);
  return true;
}

function unclaimedText(text: string, offsets: Uint32Array, claimed: Uint8Array, start: number, end: number): string {
  const pieces: string[] = [];
  for (let index = start; index < end; index++) {
    if (claimed[index]) continue;
    const first = index;
    while (index < end && !claimed[index]) index++;
    pieces.push(text.slice(first === 0 ? 0 : offsets[first], offsets[index]));
  }
  return pieces.join("\n\n");
}
