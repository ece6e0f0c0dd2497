import { VendepsError } from "../base/error.js";
import type { Host } from "../base/host.js";
import { withoutWarnings } from "../base/quiet-host.js";
import { ALREADY_APPLIED_HINT, applyHunks } from "./apply-hunks.js";
import { defaultStrip, diffPaths, plainestPath, workingStrip } from "./diff-paths.js";
import { oldLines } from "./hunk.js";
import { type FileDiff, parsePatchFile } from "./parse-patch.js";
import { type PatchFile, patchError } from "./patch-file.js";
import type { PatchPart } from "./patch-parts.js";
import type { PatchedFile, PatchedFiles } from "./patched-files.js";

const EMPTY = Buffer.alloc(0);

interface Job {
  readonly host: Host;
  readonly patch: string;
  readonly files: PatchedFiles;
  readonly strip: number;
  /** Files as they were before this commit changed them. A copy is made from that, wherever it stands in the commit. */
  readonly earlier: Map<string, PatchedFile>;
}

/** Applies one patch to `files`, in this process. Returns the `optional` parts that did not fit. */
export function applyDiffs(
  host: Host,
  files: PatchedFiles,
  patch: PatchFile,
  strip: number | undefined,
  optional: readonly PatchPart[],
): PatchPart[] {
  const skipped: PatchPart[] = [];
  const diffs = parsePatchFile(patch);
  const job: Job = { host, patch: patch.name, files, strip: strip ?? defaultStrip(diffs), earlier: new Map() };
  for (const [index, diff] of diffs.entries()) {
    if (diff.commit !== diffs[index - 1]?.commit) job.earlier.clear();
    const part = optional.find(({ line }) => line === diff.line);
    try {
      applyDiff(part ? { ...job, host: withoutWarnings(host) } : job, diff);
    } catch (error) {
      if (part === undefined || !(error instanceof VendepsError)) throw error;
      skipped.push(part);
    }
  }
  return skipped;
}

function applyDiff(job: Job, diff: FileDiff): void {
  const [from, to] = diffPaths(job.patch, diff, job.strip);
  const existing = plainestPath([from, to].filter((path) => job.files.has(path)));
  if (diff.action === "rename" || diff.action === "copy") move(job, diff, from, to);
  else if (diff.action === "create" || (existing === undefined && startsFromNothing(diff))) create(job, diff, to);
  else change(job, diff, existing ?? to);
}

function startsFromNothing({ action, hunks: [first] }: FileDiff): boolean {
  return action === "change" && first !== undefined && first.oldStart <= 1 && oldLines(first).length === 0;
}

function create({ host, patch, files }: Job, diff: FileDiff, path: string): void {
  const content = applyHunks(host, patch, path, EMPTY, diff.hunks);
  const present = files.get(path)?.content;
  if (present !== undefined && present.length > 0) {
    const message = `the patch adds ${path}, which the module already has`;
    throw present.equals(content)
      ? patchError(patch, diff.line, `${message}: it looks already applied`, ALREADY_APPLIED_HINT)
      : patchError(patch, diff.line, message, "Make the patch change that file, or give the new one another name.");
  }
  files.write(path, content, diff.executable);
}

function change(job: Job, diff: FileDiff, path: string): void {
  const { host, patch, files, earlier } = job;
  const present = files.get(path);
  if (present === undefined) throw missingFile(job, diff, path, diff.action === "delete");
  if (!earlier.has(path)) earlier.set(path, present);
  const content = applyHunks(host, patch, path, present.content, diff.hunks);
  if (diff.action !== "delete") {
    files.write(path, content, diff.executable);
  } else if (content.length === 0) {
    files.delete(path);
  } else {
    const message = `the patch deletes ${path}, which holds more than the patch expects`;
    throw patchError(patch, diff.line, message, "Bring the patch up to date, or leave the file out with `exclude`.");
  }
}

function move(job: Job, diff: FileDiff, from: string, to: string): void {
  const { host, patch, files, earlier } = job;
  const source = (diff.action === "copy" ? earlier.get(from) : undefined) ?? files.get(from);
  if (source === undefined) throw missingFile(job, diff, from, files.has(to));
  if (files.has(to)) {
    const message = `the patch would ${diff.action} ${from} to ${to}, which the module already has`;
    throw patchError(patch, diff.line, message, ALREADY_APPLIED_HINT);
  }
  files.write(to, applyHunks(host, patch, from, source.content, diff.hunks), diff.executable ?? source.executable);
  if (diff.action === "rename") {
    if (!earlier.has(from)) earlier.set(from, source);
    files.delete(from);
  }
}

function missingFile({ patch, files }: Job, diff: FileDiff, path: string, mayBeApplied: boolean): Error {
  const message = `the patch would ${diff.action} ${path}, which the module does not have`;
  const strip = workingStrip(diff, (candidate) => files.has(candidate));
  if (strip !== undefined) {
    return patchError(patch, diff.line, message, `The name fits with patch_args = ["-p${strip}"].`);
  }
  return mayBeApplied
    ? patchError(patch, diff.line, `${message}: it looks already applied`, ALREADY_APPLIED_HINT)
    : patchError(patch, diff.line, message, "Name files from the module's root, as they are in this version.");
}
