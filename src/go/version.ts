// Module versions. Their order is semantic versioning's, but "v1" and "v1.2" are valid, and numbers have no limit.

import { memoized } from "../base/cached.js";

const VERSION = /^v(0|[1-9]\d*)(?:\.(0|[1-9]\d*)(?:\.(0|[1-9]\d*)(?:-([0-9A-Za-z.-]+))?(?:\+([0-9A-Za-z.-]+))?)?)?$/;
const DIGITS = /^\d+$/;
const INCOMPATIBLE = "+incompatible";

interface Parts {
  readonly numbers: readonly [major: string, minor: string, patch: string];
  readonly prerelease: readonly string[];
}

/** Selection compares the same few versions again and again. */
const parse = memoized((version): Parts | undefined => {
  const match = VERSION.exec(version);
  if (match === null) return undefined;
  const [, major = "0", minor = "0", patch = "0", prereleaseText, build] = match;
  const prerelease = prereleaseText?.split(".") ?? [];
  if (prerelease.some((word) => word === "" || /^0\d+$/.test(word)) || build?.split(".").includes("")) return undefined;
  return { numbers: [major, minor, patch], prerelease };
});

/** "v1.2" becomes "v1.2.0", and build metadata other than "+incompatible" goes. Undefined for what is no version. */
export function canonicalVersion(version: string): string | undefined {
  const parts = parse(version);
  if (parts === undefined) return undefined;
  const prerelease = parts.prerelease.length > 0 ? `-${parts.prerelease.join(".")}` : "";
  return `v${parts.numbers.join(".")}${prerelease}${isIncompatible(version) ? INCOMPATIBLE : ""}`;
}

export function isCanonicalVersion(version: string): boolean {
  return canonicalVersion(version) === version;
}

/** Orders decimal numbers of any length that have no leading zeros. The empty string is lowest. */
export function compareNumerals(a: string, b: string): number {
  return a.length - b.length || compareWords(a, b);
}

function compareWords(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Negative when `a` is lower. Build metadata does not count, and what is no version is lower than any that is. */
export function compareVersions(a: string, b: string): number {
  if (a === b) return 0;
  const left = parse(a);
  const right = parse(b);
  if (left === undefined || right === undefined) return Number(left !== undefined) - Number(right !== undefined);
  return (
    compareNumerals(left.numbers[0], right.numbers[0]) ||
    compareNumerals(left.numbers[1], right.numbers[1]) ||
    compareNumerals(left.numbers[2], right.numbers[2]) ||
    comparePrereleases(left.prerelease, right.prerelease)
  );
}

function comparePrereleases(left: readonly string[], right: readonly string[]): number {
  if (left.length === 0 || right.length === 0) return right.length - left.length;
  for (const [index, a] of left.entries()) {
    const b = right[index];
    if (b === undefined) break;
    if (a === b) continue;
    if (DIGITS.test(a) !== DIGITS.test(b)) return DIGITS.test(a) ? -1 : 1;
    return DIGITS.test(a) ? compareNumerals(a, b) : compareWords(a, b);
  }
  return left.length - right.length;
}

/** "v2" for "v2.1.0". */
export function majorOf(version: string): string | undefined {
  const parts = parse(version);
  return parts && `v${parts.numbers[0]}`;
}

/** "v2.1" for "v2.1.0". */
export function majorMinorOf(version: string): string | undefined {
  const parts = parse(version);
  return parts && `v${parts.numbers[0]}.${parts.numbers[1]}`;
}

/** Pseudo-versions are prereleases too. */
export function isPrerelease(version: string): boolean {
  return (parse(version)?.prerelease.length ?? 0) > 0;
}

export function isIncompatible(version: string): boolean {
  return version.endsWith(INCOMPATIBLE);
}

export function isPseudoVersion(version: string): boolean {
  return pseudoVersionStamp(version) !== undefined;
}

/** The time of the commit that a pseudo-version names. */
export function pseudoVersionTime(version: string): Date | undefined {
  const stamp = pseudoVersionStamp(version)?.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z");
  const time = new Date(stamp ?? Number.NaN);
  return Number.isNaN(time.getTime()) ? undefined : time;
}

/** The stamp and commit follow either "vN.0.0-" or a prerelease word "0". */
function pseudoVersionStamp(version: string): string | undefined {
  const parts = parse(version);
  if (parts === undefined) return undefined;
  const { numbers, prerelease } = parts;
  const hasBase = prerelease.length === 1 ? numbers[1] === "0" && numbers[2] === "0" : prerelease.at(-2) === "0";
  return hasBase ? /^(\d{14})-[A-Za-z0-9]+$/.exec(prerelease.at(-1) ?? "")?.[1] : undefined;
}
