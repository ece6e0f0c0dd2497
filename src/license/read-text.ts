// Splits one file into the known licences that it holds and the remarks between them.
import { sortedUnique } from "../base/order.js";
import type { KnownLicense } from "./known-licenses.js";
import type { Match } from "./template.js";
import { type Prose, textOffsets, toProse } from "./words.js";

export interface Reading {
  /** SPDX identifiers, sorted. */
  readonly ids: readonly string[];
  /** What stands before the first licence, between them and after the last. */
  readonly remarks: readonly string[];
  /** How many texts were found, counting each repetition. */
  readonly copies: number;
  /** The same, without a short notice that stands beside its licence's full text. */
  readonly grants: number;
  /** The words of those texts' own titles, of which a copy may have any part. */
  readonly headings: readonly string[];
}

export function readText(prose: Prose, known: readonly KnownLicense[]): Reading {
  const { original, words } = prose;
  const copies = known.flatMap((license) =>
    license.forms.flatMap((template) => template.matchesIn(words).map((copy) => ({ ...copy, license, template }))),
  );
  // One licence often holds another's whole text, so the closest and longest copy claims its words first.
  const claimed = new Uint8Array(words.length);
  const found = copies.sort((a, b) => b.score - a.score).filter((copy) => claim(claimed, copy));
  found.sort((a, b) => a.start - b.start);

  const licenses = [...new Set(found.map(({ license }) => license))];
  const offsetOf = textOffsets(prose);
  const remarks = [0, ...found.map(({ end }) => end)].map((start, index) => {
    const end = found[index]?.start ?? words.length - 1;
    if (start === end) return "";
    const between = words.slice(start, end + 1);
    const parts = licenses.flatMap((license) =>
      license.surroundings().flatMap((template) => template.matchesIn(between)),
    );
    for (const part of parts) claimed.fill(1, start + part.start, start + part.end);
    const pieces = unclaimed(claimed, start, end).map(([from, to]) => original.slice(offsetOf(from), offsetOf(to)));
    return pieces.join("\n\n");
  });
  const headings = licenses.flatMap(({ forms, title }) => [
    toProse(title).words,
    ...forms.map(({ heading }) => `${heading} `),
  ]);
  const fullTexts = found.filter(({ license, template }) => template === license.forms[0]);
  const grants = fullTexts.length + licenses.length - new Set(fullTexts.map(({ license }) => license)).size;
  return { grants, ids: sortedUnique(licenses.map(({ id }) => id)), remarks, copies: found.length, headings };
}

function claim(claimed: Uint8Array, { start, end }: Match): boolean {
  if (claimed.subarray(start, end).includes(1)) return false;
  claimed.fill(1, start, end);
  return true;
}

function unclaimed(claimed: Uint8Array, start: number, end: number): [from: number, to: number][] {
  const next = (mark: number, from: number) => {
    const index = claimed.subarray(0, end).indexOf(mark, from);
    return index === -1 ? end : index;
  };
  const stretches: [number, number][] = [];
  for (let from = next(0, start); from < end; ) {
    const to = next(1, from);
    stretches.push([from, to]);
    from = next(0, to);
  }
  return stretches;
}
