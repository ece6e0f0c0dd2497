// Lists that differ by platform, as `select` expressions. No two keys of one select ever match together.
import { sortedBy, sortedUnique } from "../base/order.js";
import {
  ALL_PLATFORMS,
  hasPlatform,
  PLATFORMS,
  type Platform,
  type PlatformSet,
  platformsWhere,
} from "../go/source/platforms.js";
import { call, dict, type Expression, sum } from "../starlark/print.js";
import type { Conditional } from "./analyze/analysis.js";

/**
 * Keys that rules_go 0.34 lacks, the most used first. Naming one would break every build there, so these platforms
 * share the default branch.
 */
const MISSING_KEYS = ["linux_loong64", "loong64", "wasip1", "freebsd_riscv64", "openbsd_riscv64", "openbsd_ppc64"];

/** For labels, whose order is free and of which one too many does little harm. Undefined when there are none. */
export function selectSet(items: readonly Conditional[], rulesGo: string): Expression | undefined {
  if (items.length === 0) return undefined;
  if (items.every(({ platforms }) => platforms === ALL_PLATFORMS)) return sortedUnique(items.map(({ value }) => value));

  const merged = new Map<string, PlatformSet>();
  for (const { value, platforms } of items) merged.set(value, (merged.get(value) ?? 0n) | platforms);

  // One select for each kind of key keeps an `amd64` dependency from spelling out every system for a `windows` one.
  const groups: Record<Shape, Conditional[]> = { all: [], os: [], arch: [], both: [] };
  for (const [value, platforms] of merged) if (platforms !== 0n) groups[shapeOf(platforms)].push({ value, platforms });
  const { all, ...partial } = groups;
  const selects = Object.values(partial)
    .filter((group) => group.length > 0)
    .map((group) =>
      select(
        sortedBy(group, ({ value }) => value),
        rulesGo,
        (lists) => sortedUnique(lists.flat()),
      ),
    );
  return joined(all.length > 0 ? [sortedUnique(all.map(({ value }) => value)), ...selects] : selects);
}

/** For options, which keep their order and repeats. Undefined when there are none. */
export function selectList(items: readonly Conditional[], rulesGo: string): Expression | undefined {
  const runs: { isPlain: boolean; items: Conditional[] }[] = [];
  for (const item of items) {
    const isPlain = item.platforms === ALL_PLATFORMS;
    const last = runs.at(-1);
    if (last?.isPlain === isPlain) last.items.push(item);
    else runs.push({ isPlain, items: [item] });
  }
  return joined(
    runs.map((run) =>
      run.isPlain ? run.items.map(({ value }) => value) : select(run.items, rulesGo, (lists) => lists[0] ?? []),
    ),
  );
}

function joined(terms: readonly Expression[]): Expression | undefined {
  return terms.length > 1 ? sum(...terms) : terms[0];
}

/** `chooseDefault` gets the lists of the platforms that have no key. */
function select(
  items: readonly Conditional[],
  rulesGo: string,
  chooseDefault: (lists: readonly string[][]) => string[],
): Expression {
  const keyOf = keying(items.map((item) => item.platforms));
  const branches = new Map<string, string[]>();
  for (const [index, platform] of PLATFORMS.entries()) {
    const key = keyOf(platform);
    if (branches.has(key)) continue;
    branches.set(
      key,
      items.filter((item) => hasPlatform(item.platforms, index)).map((item) => item.value),
    );
  }
  const fallback = chooseDefault(MISSING_KEYS.map((key) => branches.get(key)).filter((list) => list !== undefined));
  const named = sortedBy(branches, ([key]) => key)
    .filter(([key, list]) => !MISSING_KEYS.includes(key) && list.join("\n") !== fallback.join("\n"))
    .map(([key, list]) => [`@${rulesGo}//go/platform:${key}`, list] as const);
  return call("select", {}, dict([...named, ["//conditions:default", fallback]]));
}

/** The widest keys within each of which every one of `sets` is the same. */
function keying(sets: readonly PlatformSet[]): (platform: Platform) => string {
  const isWhole = (group: PlatformSet) => sets.every((set) => (set & group) === 0n || (set & group) === group);
  const split = new Set([...groupsBy("os")].filter(([, group]) => !isWhole(group)).map(([os]) => os));
  if (split.size > 0 && [...groupsBy("arch").values()].every(isWhole)) return ({ arch }) => arch;
  return ({ os, arch }) => (split.has(os) ? `${os}_${arch}` : os);
}

type Shape = "all" | "os" | "arch" | "both";

function shapeOf(set: PlatformSet): Shape {
  if (set === ALL_PLATFORMS) return "all";
  const isWhole = (group: PlatformSet) => (set & group) === 0n || (set & group) === group;
  return (["os", "arch"] as const).find((part) => [...groupsBy(part).values()].every(isWhole)) ?? "both";
}

const groupings: Partial<Record<keyof Platform, ReadonlyMap<string, PlatformSet>>> = {};

/** The platforms of each system, or of each architecture. */
function groupsBy(part: keyof Platform): ReadonlyMap<string, PlatformSet> {
  groupings[part] ??= new Map(
    PLATFORMS.map((platform) => [platform[part], platformsWhere((other) => other[part] === platform[part])]),
  );
  return groupings[part];
}
