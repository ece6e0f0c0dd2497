// Versions of Go itself, as a go.mod's `go` line spells them: 1.21 < 1.21rc1 < 1.21.0, but 1.20rc1 < 1.20 = 1.20.0.
import { compareText } from "../base/order.js";
import { compareNumerals } from "./version.js";

const LANGUAGE_VERSION = /^([1-9]\d*)\.(0|[1-9]\d*)(?:\.(0|[1-9]\d*)|([a-z]+)(0|[1-9]\d*))?$/;

/** What a go.mod without a `go` line means. */
export const DEFAULT_LANGUAGE_VERSION = "1.16";

export function isLanguageVersion(version: string): boolean {
  return LANGUAGE_VERSION.test(version);
}

function parse(version: string) {
  const [, major = "", minor = "", patch = "", stage = "", stageNumber = ""] = LANGUAGE_VERSION.exec(version) ?? [];
  const namesFirstRelease = major !== "" && patch === "" && stage === "" && compareNumerals(minor, "21") < 0;
  return { major, minor, patch: namesFirstRelease ? "0" : patch, stage, stageNumber };
}

/** Negative when `a` is lower. What is no version is lower than any that is. */
export function compareLanguageVersions(a: string, b: string): number {
  const left = parse(a);
  const right = parse(b);
  return (
    compareNumerals(left.major, right.major) ||
    compareNumerals(left.minor, right.minor) ||
    compareNumerals(left.patch, right.patch) ||
    compareText(left.stage, right.stage) ||
    compareNumerals(left.stageNumber, right.stageNumber)
  );
}

/** Whether a go.mod with that `go` line, or with none, gets the behaviour that came with `release`. */
export function isAtLeastGo(goLine: string | undefined, release: string): boolean {
  return compareLanguageVersions(goLine ?? DEFAULT_LANGUAGE_VERSION, release) >= 0;
}
