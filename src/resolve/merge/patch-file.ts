// Two branches that patch one module give their patches the same name, so git finds a conflict in that file.
import type { ConflictedText } from "../../base/conflict.js";
import { type MergeLog, mapSides, type Side } from "./three-way.js";

/**
 * The text of the patch, and of a second one if the sides are two patches. `side` has the version that the module gets.
 * Text has one character for each byte.
 */
export function mergePatchFile(conflict: ConflictedText, side: Side, log: MergeLog): readonly string[] {
  const { ours, theirs, base = [] } = mapSides(conflict, changedLines);
  const isSame = (a: readonly string[], b: readonly string[]) => a.join("\n") === b.join("\n");
  // An update rewrites a patch's context and line numbers, and leaves its changes as they are.
  const taken = isSame(ours, theirs) ? side : isSame(ours, base) ? "theirs" : isSame(theirs, base) ? "ours" : undefined;
  if (taken) {
    log.choices.push(`took the patch of ${conflict.labels[taken]}, which has the changes of both`);
    return [conflict[taken]];
  }
  const isShared = (line: string) => line.startsWith("-") && /\w/.test(line) && theirs.includes(line);
  if (base.length === 0 && !ours.some(isShared)) return [conflict.ours, conflict.theirs];
  const firstOwn = (lines: readonly string[], others: readonly string[]) => {
    const line = lines.find((one) => !others.includes(one));
    return line && JSON.stringify(Buffer.from(line, "latin1").toString());
  };
  log.clash("a line of the patch", { ours: firstOwn(ours, theirs), theirs: firstOwn(theirs, ours), base: undefined });
  return [conflict.ours];
}

function changedLines(patch: string): string[] {
  return patch.match(/^(?!--- |\+\+\+ )[-+].*/gm) ?? [];
}
