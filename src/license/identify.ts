// Names the licences in a module's notice files. A text is a licence only when every word of it is accounted for.

import { oncePerKey } from "../base/cached.js";
import { sha256 } from "../base/hash.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { baseName, parentOf } from "../base/slash-path.js";
import type { LicenseFile } from "../manifest/record/record.js";
import { allLicenses, commonLicenses } from "./known-licenses.js";
import { decodeNotice, isNoticeFile, promisesLicense, UNKNOWN_LICENSE } from "./license-files.js";
import { NO_REMARK, type Reading, readText } from "./read-text.js";
import { addsTerms, hasMarksOfLicense, namedLicenses, offersChoice } from "./remarks.js";
import { toProse } from "./words.js";

interface Identification extends Reading {
  /** Whether the remarks may hold terms of their own. */
  readonly hasOwnTerms: boolean;
  /** The licences that the remarks name. */
  readonly named: readonly RegExp[];
  /** What its `SPDX-License-Identifier` lines say, with any licence text that they leave out. */
  readonly declared: string | undefined;
}

const SPDX_TAG = /SPDX-License-Identifier:[ \t]*([\w.+() -]*[\w+)])/g;

/** A larger file is unknown: its words would take more memory than all the rest of a sync. */
const LARGEST_FILE = 4 << 20;

/** By content: many modules share a licence file byte for byte. */
const oncePerContent = oncePerKey<Promise<Identification>>();

/** The licence files among a module's notice files, sorted by path. The result depends on nothing but `files`. */
export async function identifyLicenses(files: readonly { path: string; content: Buffer }[]): Promise<LicenseFile[]> {
  const notices = files.filter(({ path }) => isNoticeFile(baseName(path)));
  const judged = await Promise.all(
    sortedBy(notices, ({ path }) => path).map(async ({ path, content }) => {
      const isLicense = promisesLicense(baseName(path));
      const verdict = await oncePerContent(`${isLicense} ${sha256(content)}`, () => judge(content, isLicense));
      return { path, isLicense, verdict };
    }),
  );
  const idsByFolder = new Map<string, string[]>();
  for (const { path, verdict } of judged) {
    idsByFolder.set(parentOf(path), sortedUnique([...(idsByFolder.get(parentOf(path)) ?? []), ...verdict.ids]));
  }
  return judged.flatMap(({ path, isLicense, verdict }) => {
    const license = expressionOf(verdict, isLicense, idsByFolder.get(parentOf(path)) ?? []);
    return license === undefined ? [] : [{ path, license }];
  });
}

/** Undefined for a file that adds nothing to the licences `beside` it, in the same folder. */
function expressionOf(verdict: Identification, isLicense: boolean, beside: readonly string[]): string | undefined {
  const { ids, named, declared, remarks } = verdict;
  if (verdict.hasOwnTerms || !allAmong(named, beside)) return UNKNOWN_LICENSE;
  const opening = remarks[0] ?? NO_REMARK;
  if (declared !== undefined) return declared;
  if (ids.length > 0) return ids.join(offersChoice(opening, ids) ? " OR " : " AND ");
  if (offersChoice(opening, beside)) return beside.join(" OR ");
  return isLicense && named.length === 0 ? UNKNOWN_LICENSE : undefined;
}

function allAmong(named: readonly RegExp[], ids: readonly string[]): boolean {
  return named.every((family) => ids.some((id) => family.test(id)));
}

async function judge(content: Buffer, isLicense: boolean): Promise<Identification> {
  if (content.length > LARGEST_FILE) return { ids: [], remarks: [], hasOwnTerms: true, named: [], declared: undefined };
  const text = decodeNotice(content);
  const prose = toProse(text.replace(SPDX_TAG, ""));
  const common = readText(prose, await commonLicenses());
  const { ids, remarks } = mayHoldRareLicense(common, isLicense) ? readText(prose, await allLicenses()) : common;
  const last = ids.length > 0 ? remarks.length - 1 : -1;
  return {
    ids,
    remarks,
    hasOwnTerms: remarks.some((remark, index) =>
      isLicense ? addsTerms(remark, index === last) : hasMarksOfLicense(remark),
    ),
    named: isLicense ? remarks.flatMap(namedLicenses) : [],
    declared: await declaredIn(text, ids),
  };
}

/** Whether the whole list could explain more: some of the text reads like a licence, or like a clause added to one. */
function mayHoldRareLicense({ ids, remarks }: Reading, isLicense: boolean): boolean {
  if (remarks.some(hasMarksOfLicense)) return true;
  return isLicense && (ids.length === 0 || addsTerms(remarks.at(-1) ?? NO_REMARK, true));
}

async function declaredIn(text: string, ids: readonly string[]): Promise<string | undefined> {
  const tags = sortedUnique([...text.matchAll(SPDX_TAG)].map((match) => match[1] as string));
  if (tags.length === 0) return undefined;
  const { allOf, parseExpression, printExpression, termsOf, textOf } = await import("./expression.js");
  const parsed = tags.map(parseExpression);
  if (!parsed.every((tag) => tag !== undefined)) return UNKNOWN_LICENSE;
  const tagged = parsed.flatMap(termsOf).map(({ license }) => textOf(license));
  const others = ids.filter((id) => !tagged.includes(textOf(id))).flatMap((id) => parseExpression(id) ?? []);
  return printExpression(allOf([...parsed, ...others]));
}
