// Judges what a file says beside the known texts in it.
import { sha256 } from "../../base/hash.js";
import type { Reading } from "../read-text.js";
import { toProse } from "../words.js";
import { type FileFacts, isExplained, type SentencePlace } from "./forms.js";
import { takeLicenseNames } from "./license-names.js";
import { paragraphsOf, sentencesOf } from "./sentences.js";

/** Notices and patent grants are free prose, so only the marks of a licence or a ban count there. */
const LICENSE_MARKS = new RegExp(
  "\\b(?:permission (?:is (?:hereby )?granted|to use)|redistribution and use|warrant(?:y|ies)|liable|" +
    "commons clause|non ?commercial|commercial use|(?:may|must|shall) not be (?:sold|used (?:for|by|in))(?! advertising))\\b",
);
const CHOICE =
  /\bat your (?:option|choice)\b|\b(?:under|of) either\b|\bdual[- ]licen[cs]|\bchoose (?:either|between)\b/i;

/** The SHA-256 of the words of each paragraph of SPDX's LLVM-exception, which the list of texts lacks. */
const LLVM_EXCEPTION = [
  "3cb4bba0bb9e5519d3bd45c77e942af8d6a5df53dd354e024fe5be0dd09b0c7b",
  "10edafe397a3747c36a9e339f026fff53fac922095d7839beccfffcf21df8709",
];

/** The sentences that may hold terms of their own. */
export function unexplainedIn({ ids, remarks, headings, copies }: Reading, file: FileFacts): string[] {
  const isKnownTitle = (sentence: string) => headings.some((known) => known.includes(toProse(sentence).words));
  return remarks.flatMap((remark, index) => {
    // That text ends in its holder's name.
    let after: SentencePlace["after"] = index > 0 && ids.includes("BSD-2-Clause-Views") ? "holders" : undefined;
    const unexplained: string[] = [];
    for (const paragraph of paragraphsOf(remark)) {
      for (const sentence of isLlvmException(paragraph) ? [] : sentencesOf(paragraph)) {
        const place = { introduces: index < copies, after };
        if (!isExplained(sentence, file, place) && !isKnownTitle(sentence)) unexplained.push(sentence);
        after = placeAfter(sentence, after);
      }
      if (after !== "changes") after = undefined;
    }
    return unexplained;
  });
}

function placeAfter(sentence: string, before: SentencePlace["after"]): SentencePlace["after"] {
  if (/^(?:changes|modifications)\b.{0,30}:$/i.test(sentence)) return "changes";
  return /copyright|©|\(c\)|(?:authors?|contributors|by):$/i.test(sentence) ? "holders" : (before ?? "sentence");
}

export function hasLlvmException({ remarks }: Reading): boolean {
  return remarks.some((remark) => /exception/i.test(remark) && paragraphsOf(remark).some(isLlvmException));
}

function isLlvmException(paragraph: string): boolean {
  return (
    /^\W*(?:as an exception|in addition)/i.test(paragraph) && LLVM_EXCEPTION.includes(sha256(toProse(paragraph).words))
  );
}

/** The sentences that read like a licence or a ban. */
export function markedIn({ remarks }: Reading): string[] {
  const isMarked = (text: string) => LICENSE_MARKS.test(toProse(text).words);
  return remarks.filter(isMarked).flatMap((remark) => {
    const sentences = paragraphsOf(remark).flatMap(sentencesOf).filter(isMarked);
    return sentences.length > 0 ? sentences : [remark.trim().replace(/\s+/g, " ")];
  });
}

export function namedIn(remark: string): RegExp[] {
  return takeLicenseNames(remark.replace(/\s+/g, " ").replace(/licen[cs]e[-_.]/gi, ""), "").named;
}

/** Whether the remark lets the user choose, and names every one of `ids` as it does so. */
export function offersChoice(remark: string, ids: readonly string[]): boolean {
  if (ids.length < 2 || !CHOICE.test(remark.replace(/\s+/g, " "))) return false;
  const named = namedIn(remark);
  return ids.every((id) => named.some((family) => family.test(id)));
}
