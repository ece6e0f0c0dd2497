// Where a build constraint holds. Nothing here looks at the machine that runs it.
import { cached, memoized } from "../../base/cached.js";
import { type Constraint, parseConstraint } from "./constraint.js";
import {
  ALL_PLATFORMS,
  ARCHITECTURES,
  isPlatformTag,
  OPERATING_SYSTEMS,
  PLATFORMS,
  type Platform,
  type PlatformSet,
  platformsWhere,
  satisfiesTag,
} from "./platforms.js";

export interface ConstraintMatch {
  /** It can hold under some tags, whatever they are. This is all that `go mod vendor` asks. */
  readonly underAnyTags: boolean;
  /** It can hold with no custom tag but the workspace's, on some compiler, release and reserved platform name. */
  readonly vendored: boolean;
  /** Where a build with rules_go may find that it holds. */
  readonly possible: PlatformSet;
  /** Where it holds with the newest Go, with cgo and with the workspace's tags. */
  readonly usual: PlatformSet;
  /** Where it holds with the newest Go, with or without cgo and the workspace's tags. */
  readonly certain: PlatformSet;
}

/** Undefined leaves the tag open: each mention takes the value that suits the question, as in `go mod vendor`. */
type TagValue = boolean | undefined;

/** `go1.N` up to this holds for every compiler that the generated rules are meant for. */
const OLDEST_GO = 18;

/** Tags that the go command, rules_go or convention define, and that are off unless a build asks for them. */
const OPTIONAL_TAG = /^(purego|race|msan|asan|boringcrypto|goexperiment\..+|fips140v.+)$/;

/** The feature levels that an architecture has by default. */
const DEFAULT_FEATURE =
  /^(386\.sse2|amd64\.v1|arm\.[567]|arm64\.v8\.0|mips.*\.hardfloat|ppc64.*\.power8|.*\.rva20u64)$/;

/** The workspace's custom tags; other custom tags are off. "any" vendors what `go mod vendor` does. */
export type Tags = readonly string[] | "any";

const remembered = new Map<string, ConstraintMatch>();

const matchUnderAnyTags = memoized((constraint): ConstraintMatch => {
  const plain = matchConstraint(constraint, []);
  return { ...plain, vendored: plain.underAnyTags };
});

/** A malformed constraint holds nowhere. */
export function matchConstraint(constraint: string, tags: Tags): ConstraintMatch {
  if (tags === "any") return matchUnderAnyTags(constraint);
  const key = `${tags.join()}\n${constraint}`;
  let match = remembered.get(key);
  if (!match) {
    match = computeMatch(parseConstraint(constraint) ?? { type: "tag", tag: "ignore" }, tags);
    remembered.set(key, match);
  }
  return match;
}

function computeMatch(constraint: Constraint, tags: readonly string[]): ConstraintMatch {
  const isRelease = (tag: string) => /^go1\.\d+$/.test(tag);
  const isChosen = (tag: string) => tag === "cgo" || (tag !== "ignore" && tags.includes(tag));
  const isOptional = (tag: string) => isChosen(tag) || OPTIONAL_TAG.test(tag) || architectureOf(tag) !== undefined;
  const isDefault = (tag: string) => tag === "gc" || isRelease(tag) || DEFAULT_FEATURE.test(tag);

  function withRulesGo(tag: string): TagValue {
    if (isRelease(tag)) return Number(tag.slice("go1.".length)) <= OLDEST_GO ? true : undefined;
    return isOptional(tag) ? undefined : tag === "gc";
  }
  const withAnyGo = (tag: string) => (isOptional(tag) || isDefault(tag) || tag === "gccgo" ? undefined : false);

  return {
    underAnyTags: holdsUnderAnyTags(constraint, true),
    vendored: whereHolds(constraint, reservedPlatforms(), withAnyGo, true) !== 0n,
    possible: whereHolds(constraint, PLATFORMS, withRulesGo, true),
    usual: whereHolds(constraint, PLATFORMS, (tag) => isChosen(tag) || isDefault(tag), true),
    certain: whereHolds(constraint, PLATFORMS, (tag) => (isChosen(tag) ? undefined : isDefault(tag)), false),
  };
}

/** The tags in a constraint, or in a list of tags, that only `-tags` can set. */
export function customTagsIn(text: string): string[] {
  const isBuiltIn = (tag: string) =>
    isPlatformTag(tag) ||
    OPTIONAL_TAG.test(tag) ||
    architectureOf(tag) !== undefined ||
    /^(cgo|gc|gccgo|ignore|go1(\.\d+)?)$/.test(tag);
  return [...new Set(text.match(/[\p{L}\p{Nd}_.]+/gu))].filter((tag) => !isBuiltIn(tag));
}

/** For a feature tag such as `amd64.v3`. */
function architectureOf(tag: string): string | undefined {
  return ARCHITECTURES.find((arch) => tag.startsWith(`${arch}.`));
}

function holdsUnderAnyTags(constraint: Constraint, open: boolean): boolean {
  switch (constraint.type) {
    case "tag":
      return constraint.tag !== "ignore" && open;
    case "not":
      return !holdsUnderAnyTags(constraint.operand, !open);
    case "and":
      return constraint.operands.every((operand) => holdsUnderAnyTags(operand, open));
    case "or":
      return constraint.operands.some((operand) => holdsUnderAnyTags(operand, open));
  }
}

/** `open` is the value of open tags outside a negation: true asks "may it hold?", false "must it?". */
function whereHolds(
  constraint: Constraint,
  among: readonly Platform[],
  tagValue: (tag: string) => TagValue,
  open: boolean,
): PlatformSet {
  const all = among === PLATFORMS ? ALL_PLATFORMS : (1n << BigInt(among.length)) - 1n;
  const within = (operand: Constraint, value = open) => whereHolds(operand, among, tagValue, value);
  switch (constraint.type) {
    case "tag": {
      if (isPlatformTag(constraint.tag)) return platformsWithTag(constraint.tag, among);
      if (!(tagValue(constraint.tag) ?? open)) return 0n;
      const arch = architectureOf(constraint.tag);
      return arch === undefined ? all : platformsWithTag(arch, among);
    }
    case "not":
      return all & ~within(constraint.operand, !open);
    case "and":
      return constraint.operands.reduce((set, operand) => set & within(operand), all);
    case "or":
      return constraint.operands.reduce((set, operand) => set | within(operand), 0n);
  }
}

const tagSets = new Map<string, PlatformSet>();

function platformsWithTag(tag: string, among: readonly Platform[]): PlatformSet {
  const key = `${among.length} ${tag}`;
  return cached(tagSets, key, () => platformsWhere((platform) => satisfiesTag(platform, tag), among));
}

let reserved: readonly Platform[] | undefined;

function reservedPlatforms(): readonly Platform[] {
  reserved ??= OPERATING_SYSTEMS.flatMap((os) => ARCHITECTURES.map((arch) => ({ os, arch })));
  return reserved;
}
