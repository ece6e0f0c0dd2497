// go.sum and go.work.sum: lines of "<path> <version>[/go.mod] <hash>".
import { conflictHint } from "../base/conflict.js";
import { VendepsError } from "../base/error.js";
import { compareText } from "../base/order.js";
import { compareVersions } from "./version.js";

export const GO_MOD_SUFFIX = "/go.mod";

export interface SumLine {
  readonly path: string;
  /** Ends in "/go.mod" for the hash of that file alone. */
  readonly version: string;
  readonly sum: string;
}

/** `line` counts from 1. */
export function parseGoSum(text: string, file: string): (SumLine & { readonly line: number })[] {
  return text.split("\n").flatMap((content, index) => {
    const [path, version, sum, ...rest] = content.trim().split(/\s+/);
    if (!path) return [];
    if (version !== undefined && sum !== undefined && rest.length === 0 && !/^[<>|]{7}$/.test(path)) {
      return [{ path, version, sum, line: index + 1 }];
    }
    const at = { file, line: index + 1 };
    if (/^([<=>|])\1{6}$/.test(path)) {
      const hint = conflictHint(text, file);
      throw new VendepsError("go-mod", `${file} has a merge-conflict marker`, { at, hint });
    }
    const hint = "Correct or delete that line. `vendeps tidy` adds the hashes that are missing.";
    throw new VendepsError("go-mod", `a line of ${file} must hold a module, a version and a hash`, { at, hint });
  });
}

/** In the go command's order: by path, then version, with the zip first. */
export function printGoSum(lines: readonly SumLine[]): string {
  const bare = ({ version }: SumLine) => version.replace(GO_MOD_SUFFIX, "");
  const sorted = lines.toSorted(
    (a, b) =>
      compareText(a.path, b.path) ||
      compareVersions(bare(a), bare(b)) ||
      compareText(a.version, b.version) ||
      compareText(a.sum, b.sum),
  );
  return [...new Set(sorted.map(({ path, version, sum }) => `${path} ${version} ${sum}\n`))].join("");
}
