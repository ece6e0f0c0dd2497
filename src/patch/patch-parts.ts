// Lists what a patch does to which file, in whichever format and direction its `patch_args` read it.
import { baseName, joinPath } from "../base/slash-path.js";
import { defaultStrip, diffPaths } from "./diff-paths.js";
import { type HunkLine, reversed } from "./hunk.js";
import { type FileDiff, parsePatchFile } from "./parse-patch.js";
import type { PatchOptions } from "./patch-args.js";
import { type LineRange, type PatchFile, patchLines } from "./patch-file.js";

/** The lines of a patch that concern one file. */
export interface PatchPart extends LineRange, Pick<FileDiff, "commit" | "action"> {
  /** From the module's root. They differ for a rename or copy, and where a header names a backup. */
  readonly from: string;
  readonly to: string;
  readonly hunks: readonly (readonly HunkLine[])[];
}

export interface PatchParts {
  /** The N of `-pN`, given or detected. */
  readonly strip: number;
  readonly parts: readonly PatchPart[];
}

const BAZEL_FILE = /^(?:BUILD(?:\.bazel)?|WORKSPACE(?:\.bazel|\.bzlmod)?|(?:MODULE|REPO)\.bazel)$/;

/** Whether the part leaves its result in one of Bazel's own files, and takes no other file away. */
export function isBazelPart({ action, from, to }: PatchPart): boolean {
  const isBazelFile = (path: string) => BAZEL_FILE.test(baseName(path));
  return action === "rename" || action === "copy" ? [from, to].every(isBazelFile) : [from, to].some(isBazelFile);
}

/** The folder of the module in which `patch` starts. */
export function startFolder({ others }: PatchOptions): string {
  return others.flatMap((option) => /^--directory=(.*)$/s.exec(option)?.[1] ?? []).reduce(joinPath, "");
}

/** Throws for a name that leaves the module. */
export function patchParts(patch: PatchFile, options: PatchOptions): PatchParts {
  const diffs = options.others.includes("--context") ? contextDiffs(patch) : parsePatchFile(patch);
  const strip = options.strip ?? defaultStrip(diffs);
  const isReversed = options.others.includes("--reverse");
  const parts = diffs.map((diff) => {
    const paths = diffPaths(patch.name, diff, strip).map((path) => joinPath(startFolder(options), path));
    const [from = "", to = ""] = isReversed ? paths.toReversed() : paths;
    const hunks = diff.hunks.map((hunk) => (isReversed ? reversed(hunk) : hunk).lines);
    return { line: diff.line, lastLine: diff.lastLine, commit: diff.commit, action: diff.action, from, to, hunks };
  });
  return { strip, parts };
}

/** Only the `patch` program applies a context diff. Here, each file's new side stands for one hunk. */
function contextDiffs(patch: PatchFile): FileDiff[] {
  const lines = patchLines(patch);
  const starts = [...lines.keys()].filter((index) =>
    /^\*\*\* .*\r?\n--- .*\r?\n\*{8}/.test(lines.slice(index, index + 3).join("\n")),
  );
  return starts.map((start, index) => {
    const text = lines.slice(start, starts[index + 1]);
    const names = text
      .slice(0, 2)
      .map((header) => Buffer.from(header.slice(4).split(/[\t\r]/)[0] ?? "", "latin1").toString());
    const [oldName = "", newName = oldName] = names.filter((name) => name !== "/dev/null");
    const newSide = [...text.join("\n").matchAll(/^--- [\d,]+ ----\r?\n((?:[ +!] .*\r?(?:\n|$))*)/gm)]
      .flatMap(([, side = ""]) => side.split("\n"))
      .map((line): HunkLine => ({ mark: /^[+!]/.test(line) ? "+" : " ", text: `${line.slice(2)}\n` }));
    return {
      line: start + 1,
      lastLine: start + text.length,
      commit: 0,
      action: "change",
      oldName,
      newName,
      isPrefixed: /^[ab]\//.test(oldName) && /^[ab]\//.test(newName),
      executable: undefined,
      hunks: [{ line: start + 3, oldStart: 1, newStart: 1, lines: newSide, hadCrlf: false }],
    };
  });
}
