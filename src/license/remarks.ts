// What a file says beside the known texts in it: titles, copyright lines, and sometimes terms of its own.
import { isOperative } from "./wording.js";
import { splitWords } from "./words.js";

/** How people name a licence in passing, and the SPDX identifiers that they may mean by it. */
const FAMILIES: readonly (readonly [name: RegExp, ids: RegExp])[] = [
  [/\bapache(?! software foundation| org)\b/, /^Apache-/],
  [/\bmit\b/, /^(?:MIT|X11|JSON)/],
  [/\b0?bsd\b/, /BSD/],
  [/\bisc\b/, /^(?:ISC|0BSD)/],
  [/\bmpl\b|mozilla public/, /^MPL-/],
  [/\bagpl|affero/, /^AGPL-/],
  [/\blgpl|(?:lesser|library) general public/, /^LGPL-/],
  [/\bgpl|gnu general public/, /GPL-/],
  [/\bepl\b|eclipse public/, /^EPL-/],
  [/\bcddl\b/, /^CDDL-/],
  [/\beupl\b/, /^EUPL-/],
  [/\bcc by\b|\bcc0\b|creative commons/, /^CC/],
  [/\bunlicense\b/, /^Unlicense/],
  [/\bsspl\b|server side public/, /^SSPL-/],
  [/\bbusl\b|business source/, /^BUSL-/],
  [/\belastic license/, /^Elastic-/],
  [/\bpolyform\b/, /^PolyForm-/],
  [/\b(?:enterprise|community|source available) (?:edition|license)|\beula\b/, /^$/],
];

/** Set phrases whose words would otherwise be taken for terms. */
const INNOCENT = new RegExp(
  "\\b(?:(?:\\d|zero|two|three|four) clause|terms and conditions|subject to (?:the following|the terms)|do not edit|" +
    "(?:unless|except (?:as|where|when)) (?:otherwise )?(?:noted|stated|specified|indicated|marked))\\b",
  "g",
);

const COPYRIGHT_LINE =
  /^[^\p{L}\n]{0,80}(?:portions |parts |original work |modified work )?(?:copyright\b|\(c\)|©).*$/gmu;
const ATTRIBUTION = /licens|copyright|author|contribut|reserved|written by|based on|derived from/;
const CHOICE = /\bat your (?:option|choice)\b|\b(?:under|of) either\b|\bdual licens|\bchoose (?:either|between)\b/;

/** Notices and patent grants are free prose, so only the marks of a licence or a ban count there. */
const LICENSE_MARKS = new RegExp(
  "\\b(?:permission (?:is (?:hereby )?granted|to use)|redistribution and use|warrant(?:y|ies)|liable|" +
    "commons clause|non ?commercial|commercial use)\\b",
);

const LONGEST_REMARK = 200;

function plain(text: string): string {
  return splitWords(text).list.join(" ");
}

/** Whether text outside the known passages of a licence file may add terms. `isLast` when no licence follows it. */
export function addsTerms(remark: string, isLast: boolean): boolean {
  if (plain(remark).replace(INNOCENT, "").split(" ").some(isOperative)) return true;
  const prose = remark.replace(COPYRIGHT_LINE, "");
  if (splitWords(prose).list.length > LONGEST_REMARK) return true;
  // The words above are English. In any language, a sentence is suspect when it introduces nothing and credits no one.
  if (/[\u0370-\u1dff\u3040-\ud7ff][^\n]{6,12}[.。]/.test(prose)) return true;
  return isLast && prose.split(/\n\s*\n/).some((paragraph) => isSentence(paragraph) && !ATTRIBUTION.test(paragraph));
}

function isSentence(paragraph: string): boolean {
  return /(?:\p{L}+[,;]?\s+){3}\p{L}/u.test(paragraph.slice(0, 500));
}

export function hasMarksOfLicense(remark: string): boolean {
  return LICENSE_MARKS.test(plain(remark));
}

/** For each licence that the text names, a test for the identifiers that it may mean. */
export function namedLicenses(remark: string): RegExp[] {
  const words = plain(remark.replace(COPYRIGHT_LINE, ""));
  return FAMILIES.filter(([name]) => name.test(words)).map(([, ids]) => ids);
}

/** Whether the text lets the user choose, and names every one of `ids` as it does so. */
export function offersChoice(remark: string, ids: readonly string[]): boolean {
  if (ids.length < 2 || !CHOICE.test(plain(remark))) return false;
  const named = namedLicenses(remark);
  return ids.every((id) => named.some((family) => family.test(id)));
}
