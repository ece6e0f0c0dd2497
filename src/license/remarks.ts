// What a file says beside the known texts in it: titles, copyright lines, and sometimes terms of its own.
import { LEGAL_TERMS } from "./wording.js";
import { LETTERS, listWords, type Prose, wordsOf } from "./words.js";

/** How people name a licence in passing, and the SPDX identifiers that they may mean. A space marks a word's edge. */
const FAMILIES: readonly (readonly [names: readonly string[], ids: RegExp])[] = [
  [[" apache "], /^Apache-/],
  [[" mit "], /^(?:MIT|X11|JSON)/],
  [[" bsd ", " 0bsd "], /BSD/],
  [[" isc "], /^(?:ISC|0BSD)/],
  [[" mpl ", " mozilla public "], /^MPL-/],
  [[" agpl", " affero "], /^AGPL-/],
  [[" lgpl", " lesser general public ", " library general public "], /^LGPL-/],
  [[" gpl", " gnu general public "], /GPL-/],
  [[" epl ", " eclipse public "], /^EPL-/],
  [[" cddl "], /^CDDL-/],
  [[" eupl "], /^EUPL-/],
  [[" cc by ", " cc0 ", " creative commons "], /^CC/],
  [[" unlicense "], /^Unlicense/],
  [[" sspl ", " server side public "], /^SSPL-/],
  [[" busl ", " business source "], /^BUSL-/],
  [[" elastic license"], /^Elastic-/],
  [[" polyform "], /^PolyForm-/],
  [[" enterprise edition", " enterprise license", " community edition", " community license"], /^$/],
  [[" source available edition", " source available license", " eula "], /^$/],
];

/** Set phrases whose words would otherwise be taken for terms. */
const INNOCENT = new RegExp(
  "\\b(?:(?:\\d|zero|two|three|four) clause|terms and conditions|subject to (?:the following|the terms)|do not edit|" +
    "(?:unless|except (?:as|where|when)) (?:otherwise )?(?:noted|stated|specified|indicated|marked))\\b",
  "g",
);

const COPYRIGHT_LINE = new RegExp(
  `^[^${LETTERS}\\n]{0,80}(?:portions |parts |original work |modified work )?(?:copyright\\b|\\(c\\)|©).*$`,
  "gm",
);
const SENTENCE = new RegExp(`[${LETTERS}](?:[,;]?\\s+[${LETTERS}]+){3}`);
const NON_LATIN_SENTENCE = /[\u0370-\u1dff\u3040-\ud7ff][^\n]{6,12}[.。]/;
const ATTRIBUTION = /licens|copyright|author|contribut|reserved|written by|based on|derived from/;
const CHOICE = /\bat your (?:option|choice)\b|\b(?:under|of) either\b|\bdual licens|\bchoose (?:either|between)\b/;

/** Notices and patent grants are free prose, so only the marks of a licence or a ban count there. */
const LICENSE_MARKS = new RegExp(
  "\\b(?:permission (?:is (?:hereby )?granted|to use)|redistribution and use|warrant(?:y|ies)|liable|" +
    "commons clause|non ?commercial|commercial use)\\b",
);

const LONGEST_REMARK = 200;

/** Whether a remark in a licence file may add terms. `isLast` when no licence follows it. */
export function addsTerms({ text, words }: Prose, isLast: boolean): boolean {
  if (LEGAL_TERMS.test(words.replace(INNOCENT, ""))) return true;
  const rest = text.replace(COPYRIGHT_LINE, "");
  if (listWords(wordsOf(rest), 0, LONGEST_REMARK + 1).length > LONGEST_REMARK) return true;
  // The words above are English. In any language, a sentence is suspect when it introduces nothing and credits no one.
  if (NON_LATIN_SENTENCE.test(rest)) return true;
  return isLast && rest.split(/\n\s*\n/).some((paragraph) => SENTENCE.test(paragraph) && !ATTRIBUTION.test(paragraph));
}

export function hasMarksOfLicense({ words }: Prose): boolean {
  return LICENSE_MARKS.test(words);
}

/** For each licence that the remark names, a test for the identifiers that it may mean. */
export function namedLicenses({ text }: Prose): RegExp[] {
  const words = wordsOf(text.replace(COPYRIGHT_LINE, "")).replace(/ apache(?= software foundation | org )/g, "");
  return FAMILIES.filter(([names]) => names.some((name) => words.includes(name))).map(([, ids]) => ids);
}

/** Whether the remark lets the user choose, and names every one of `ids` as it does so. */
export function offersChoice(remark: Prose, ids: readonly string[]): boolean {
  if (ids.length < 2 || !CHOICE.test(remark.words)) return false;
  const named = namedLicenses(remark);
  return ids.every((id) => named.some((family) => family.test(id)));
}
