// The markers that git leaves in a file that it could not merge.
import type { Problem } from "./error.js";

const MARKER = /^(<{7,}|\|{7,}|={7,}|>{7,})(?: (.*\S)?)?[ \t]*\r?$/m;
const MERGED_BY_TIDY = /(?:^|\/)(?:deps\.bzl|go\.(?:mod|sum|work|work\.sum)|(?:.*\.)?MODULE\.bazel)$/;

const MERGE_HINT = "Run `vendeps tidy` to merge both sides, or resolve the conflict by hand.";
export const RESOLVE_HINT =
  "Keep the lines you want, delete the <<<<<<<, ======= and >>>>>>> lines, and run `vendeps tidy`.";

/** One thing as each branch has it, and as it was before they parted. */
export interface Sides<T> {
  readonly ours: T;
  readonly theirs: T;
  /** Undefined when it was absent then, or nothing tells. */
  readonly base: T | undefined;
}

/** A whole file on each side. Only the diff3 and zdiff3 styles show a base. */
export interface ConflictedText extends Sides<string> {
  /** What the markers call the branches. */
  readonly labels: { readonly ours: string; readonly theirs: string };
}

/** The first conflict marker in `text`, whose lines end in LF. */
export function conflictProblem(text: string, file: string): Problem | undefined {
  const offset = text.search(MARKER);
  if (offset < 0) return undefined;
  return {
    message: "this line is a merge-conflict marker",
    at: { file, line: text.slice(0, offset).split("\n").length, column: 1 },
    hint: conflictHint(text, file),
  };
}

export function conflictHint(text: string, file: string): string {
  return MERGED_BY_TIDY.test(file) && parseConflict(text) ? MERGE_HINT : RESOLVE_HINT;
}

/** Undefined when there is no conflict, or when someone has deleted some of its markers. */
export function parseConflict(text: string): ConflictedText | undefined {
  return MARKER.test(text) ? joinRegions(conflictRegions(text)) : undefined;
}

/** The text as each branch had it, ours first. Empty when there is no conflict. */
export function splitConflict(text: string): string[] {
  const conflict = parseConflict(text);
  return conflict ? [conflict.ours, conflict.theirs] : [];
}

/** A run of lines that git merged, or one conflict. Each line keeps its end. */
export interface Region {
  readonly ours: string[];
  readonly theirs: string[];
  base: string[] | undefined;
  /** Undefined for merged lines, which every side has. */
  readonly labels: { ours: string; theirs: string } | undefined;
}

/** Empty when a conflict lacks one of its markers. */
export function conflictRegions(text: string): Region[] {
  const regions: Region[] = [];
  const startMerged = () => {
    const merged: string[] = [];
    regions.push({ ours: merged, theirs: merged, base: merged, labels: undefined });
    return merged;
  };
  let lines = startMerged();
  let size = 0;
  for (const line of text.split(/(?<=\n)/)) {
    const [, marker = "", label] = MARKER.exec(line) ?? [];
    const open = regions.at(-1);
    // A base that is itself a merge holds longer markers, which are only text here.
    const sign = size === 0 || marker.length === size ? marker.charAt(0) : "";
    if (open?.labels === undefined && sign === "<") {
      size = marker.length;
      lines = [];
      regions.push({ ours: lines, theirs: [], base: undefined, labels: { ours: label ?? "ours", theirs: "theirs" } });
    } else if (open?.labels === undefined || sign === "") {
      if (sign === ">") return [];
      lines.push(line);
    } else if (sign === "|" && lines === open.ours) {
      open.base = [];
      lines = open.base;
    } else if (sign === "=" && lines !== open.theirs) {
      lines = open.theirs;
    } else if (sign === ">" && lines === open.theirs) {
      open.labels.theirs = label ?? "theirs";
      size = 0;
      lines = startMerged();
    } else {
      return [];
    }
  }
  return size === 0 ? regions : [];
}

function joinRegions(regions: readonly Region[]): ConflictedText | undefined {
  const labels = regions.find((region) => region.labels)?.labels;
  const side = (name: keyof Sides<string>) => regions.flatMap((region) => region[name] ?? []).join("");
  const base = regions.every((region) => region.base) ? side("base") : undefined;
  return labels && { ours: side("ours"), theirs: side("theirs"), base, labels };
}
