import type { ConflictedText } from "../../base/conflict.js";
import { formatModule } from "../../go/module-version.js";
import { parseGoSum, printGoSum } from "../../go/sum-file.js";
import type { MergeLog } from "./three-way.js";

/** The hashes of both sides of a go.sum. Resolving then drops those that nothing needs. */
export function mergeSumFile(conflict: ConflictedText, log: MergeLog): string {
  const [ours, theirs] = [parseGoSum(conflict.ours, log.file), parseGoSum(conflict.theirs, log.file)];
  const isH1 = ({ sum }: { sum: string }) => sum.startsWith("h1:");
  const known = new Map(ours.filter(isH1).map((line) => [formatModule(line), line.sum]));
  for (const line of theirs.filter(isH1)) {
    const sums = { ours: known.get(formatModule(line)) ?? line.sum, theirs: line.sum, base: undefined };
    if (sums.ours !== sums.theirs) log.clash(`the hash of ${formatModule(line)}`, sums);
  }
  return printGoSum([...ours, ...theirs]);
}
