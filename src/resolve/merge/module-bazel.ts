// Resolves the conflicts of MODULE.bazel that lie in the lines which vendeps keeps. Resolving rewrites those lines
// afterwards, so they only have to parse and to lose no name.
import { conflictRegions, RESOLVE_HINT, type Region } from "../../base/conflict.js";
import { sortedUnique } from "../../base/order.js";
import type { MergeLog } from "./three-way.js";

const EXTENSION =
  /^(\w+) *= *use_extension\(\s*["'](?:@[\w.-]*)?\/\/[^"']*:(repos|extensions)\.bzl["'],\s*["'](\w+)["']/gm;

/** Any other conflict is the user's own, and a clash. */
export function mergeModuleBazel(text: string, log: MergeLog): string {
  const regions = conflictRegions(text);
  const variableOf = (file: string, name: string) =>
    [...text.matchAll(EXTENSION)].find((match) => match[2] === file && match[3] === name)?.[1] ?? name;
  const kept = [`use_repo ${variableOf("repos", "vendored")}`, `override_repo ${variableOf("extensions", "go_deps")}`];
  let merged = "";
  for (const [index, region] of regions.entries()) {
    const after = regions[index + 1]?.ours.join("") ?? "";
    if (region.labels && ![region.ours, region.theirs].every((side) => isGenerated(merged, side, after, kept))) {
      const at = { file: log.file, line: lineOf(regions, index) };
      log.clashes.push({ message: "this conflict is not in the lines that vendeps keeps", at, hint: RESOLVE_HINT });
    }
    merged += (region.labels ? bothSides(region) : region.ours).join("");
  }
  return merged;
}

/** Whether each statement that the lines touch is one of the `kept` calls, or names their extension. */
function isGenerated(before: string, lines: readonly string[], after: string, kept: readonly string[]): boolean {
  const text = (before + lines.join("") + after).replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const generated = text
    .replace(/^(use_repo|override_repo)\(\s*(\w+)[^()]*\)/gm, (call, name, variable) =>
      kept.includes(`${name} ${variable}`) ? " ".repeat(call.length) : call,
    )
    .replace(/^\w+ *= *use_extension\([^()]*["'](?:vendored|go_deps)["'],?\s*\)/gm, (call) => " ".repeat(call.length));
  return generated.slice(before.length, before.length + lines.join("").length).trim() === "";
}

/** Theirs follow ours where both are whole calls, or both only names. Otherwise ours keep their comments. */
function bothSides({ ours, theirs }: Region): readonly string[] {
  const code = (lines: readonly string[]) => lines.join("").replace(/#.*/g, "");
  const areNames = [ours, theirs].every((side) => /^(?:\s*["'][^"'\n]*["'],)*\s*$/.test(code(side)));
  const areCalls = [ours, theirs].every((side) => /^(?:\s*(?:\w+ *= *)?\w+\([^()]*\))*\s*$/.test(code(side)));
  const isRepeated = (line: string) =>
    ours.includes(line) && (areNames || /^\w+ *= *use_extension\(.*\)|^#/.test(line));
  const both = [...ours, ...theirs.filter((line) => !isRepeated(line))];
  if (areNames) return both.every((line) => /^\s*["']/.test(line)) ? both.sort() : both;
  if (areCalls) return joinCalls(both);
  const comments = theirs.flatMap((line) => /#.*\n/.exec(line)?.[0] ?? []);
  return [...comments.filter((comment) => !ours.join("").includes(comment)), ...ours];
}

/** Makes one call of those that stand on one line each and differ only in their names. */
function joinCalls(lines: readonly string[]): string[] {
  const calls = lines.map((line) => /^(\w+\(\w+)((?:, "[^",]*")*)\)\n$/.exec(line) ?? []);
  return calls.flatMap(([, head], index) => {
    if (head === undefined) return lines[index] ?? [];
    if (calls.findIndex((other) => other[1] === head) < index) return [];
    const names = calls.flatMap(([, other, rest = ""]) => (other === head ? rest.split(", ").slice(1) : []));
    return `${[head, ...sortedUnique(names)].join(", ")})\n`;
  });
}

/** The line of a conflict's first marker. */
function lineOf(regions: readonly Region[], index: number): number {
  const size = ({ ours, theirs, base, labels }: Region) =>
    labels ? ours.length + theirs.length + (base ? base.length + 4 : 3) : ours.length;
  return regions.slice(0, index).reduce((line, region) => line + size(region), 1);
}
