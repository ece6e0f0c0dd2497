// Hands patches to the `patch` program, for the `patch_args` that only it understands.
import { lstatSync, mkdirSync, mkdtempSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { remove } from "../base/disk.js";
import { VendepsError } from "../base/error.js";
import { readLimited } from "../base/files.js";
import type { Host } from "../base/host.js";
import { runTool } from "../base/programs/tools.js";
import { joinPath } from "../base/slash-path.js";
import type { PatchOptions } from "./patch-args.js";
import { type PatchFile, patchBytes, patchError, replaceLines } from "./patch-file.js";
import { type PatchPart, patchParts } from "./patch-parts.js";
import type { PatchedFiles } from "./patched-files.js";

/** No questions, no guess that a patch is reversed, no backup files, no checkout from version control. */
const FIXED_ARGS = ["--batch", "--forward", "--no-backup-if-mismatch", "--get=0"];

/** Applies one patch to `files`. If it fails, it is tried without its `optional` parts, which are then returned. */
export async function runPatchProgram(
  host: Host,
  files: PatchedFiles,
  patch: PatchFile,
  options: PatchOptions,
  scratch: string,
  optional: readonly PatchPart[],
): Promise<readonly PatchPart[]> {
  const { strip, parts } = patchParts(patch, options);
  // The format is always named: left to guess, `patch` may take the text for an `ed` script and run it.
  const format = options.others.includes("--context") ? [] : ["--unified"];
  const args = [...FIXED_ARGS, ...format, `--strip=${strip}`, ...options.others];
  try {
    await patchCopy(host, files, patch, args, scratch);
    return [];
  } catch (error) {
    if (optional.length === 0 || !(error instanceof VendepsError) || error.code !== "tool") throw error;
    const rest = replaceLines(
      patch,
      optional.map((part) => [part, ""]),
    );
    if (optional.length < parts.length) await patchCopy(host, files, rest, args, scratch);
    return optional;
  }
}

/** Patches a copy of `files` below `scratch`, and takes over what changed. */
async function patchCopy(host: Host, files: PatchedFiles, patch: PatchFile, args: readonly string[], scratch: string) {
  const temporary = mkdtempSync(join(scratch, "patch-"));
  const folder = join(temporary, "module");
  try {
    const paths = [...files.keptPaths(), ...files.addedPaths()];
    writeFiles(folder, files, paths);
    const env = { TMPDIR: temporary, LC_ALL: "C", POSIXLY_CORRECT: undefined };
    await runTool(host, "patch", args, { cwd: folder, env, input: patchBytes(patch) }).catch((error: unknown) => {
      throw located(error, patch);
    });
    const present = new Set(listFiles(folder, "", patch));
    for (const path of paths) if (!present.has(path)) files.delete(path);
    for (const path of present) takeOver(host, files, path, join(folder, path));
  } finally {
    remove(temporary);
  }
}

function writeFiles(folder: string, files: PatchedFiles, paths: readonly string[]): void {
  mkdirSync(folder);
  for (const path of paths) {
    const file = files.get(path);
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), file?.content ?? "", { mode: file?.executable ? 0o755 : 0o644 });
  }
}

function located(error: unknown, patch: PatchFile): unknown {
  if (!(error instanceof VendepsError) || error.code !== "tool") return error;
  const hint = error.hint ?? "Bring the patch up to date with this version of the module, or correct patch_args.";
  return new VendepsError("tool", error.message, { at: { file: patch.name }, hint, cause: error });
}

function listFiles(root: string, folder: string, patch: PatchFile): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = joinPath(folder, entry.name);
    if (entry.isDirectory()) return listFiles(root, path, patch);
    if (entry.isFile()) return [path];
    const message = `the patch makes ${path} a symbolic link, which a module cannot have`;
    throw patchError(patch.name, undefined, message, "Take it out of the patch, or use a plain file.");
  });
}

function takeOver(host: Host, files: PatchedFiles, path: string, copy: string): void {
  const content = readLimited(copy);
  const old = files.get(path);
  const wasExecutable = old?.executable ?? false;
  const modeChanged = host.platform !== "win32" && ((lstatSync(copy).mode & 0o100) !== 0) !== wasExecutable;
  if (modeChanged || !old?.content.equals(content)) {
    files.write(path, content, modeChanged ? !wasExecutable : undefined);
  }
}
