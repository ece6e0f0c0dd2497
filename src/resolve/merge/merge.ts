// Finishes a merge or rebase that git stopped on the files which say what is vendored. The result is a set of edits
// without conflict markers. `tidy` resolves from there, and its sync makes everything in vendor/ anew.
import { type ConflictedText, parseConflict } from "../../base/conflict.js";
import { unlessInvalid } from "../../base/error.js";
import { type Host, warn } from "../../base/host.js";
import { joinPath } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { editPatchList } from "../../manifest/deps/edit.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { GO_WORK_FILE, readGoProject } from "../../manifest/go-project.js";
import { loadSettings, loadWorkspace, workspaceReader } from "../../manifest/load-workspace.js";
import type { Edits } from "../../manifest/workspace.js";
import { ConflictedFiles } from "./conflicted-files.js";
import { type MergedModule, mergeDeps } from "./deps-file.js";
import { repeatedModule, withoutStrayPackages } from "./line-merge-faults.js";
import { mergeModFile } from "./mod-file.js";
import { mergeModuleBazel } from "./module-bazel.js";
import { mergePatchFile } from "./patch-file.js";
import { readCleanMerge, readConflict } from "./read-conflict.js";
import { mergeSumFile } from "./sum-file.js";
import type { MergeLog } from "./three-way.js";

export interface Merge {
  readonly edits: Edits;
  /** Each file that had a conflict, with what was chosen in it. */
  readonly files: readonly { readonly file: string; readonly choices: readonly string[] }[];
  /** The Go modules that keep the version at which one side put them on hold. */
  readonly held: readonly string[];
}

const INCLUDE = /^include\(\s*["']\/\/([^"':]*):([^"']+)["']/gm;

/** Throws all true clashes together. Without conflicts, the result is empty. */
export async function mergeConflicts(host: Host, root: string): Promise<Merge> {
  const files = new ConflictedFiles(host, root);
  const modules = await mergeDepsFile(files);
  await mergeGoFiles(files);
  await mergeBazelFiles(files);
  files.assertNoClashes();
  dropDeletedPatches(files, modules);
  mergePatches(files, modules);
  files.assertNoClashes();
  const held = modules.filter(({ isHeld }) => isHeld);
  for (const { name, versions, side } of held) {
    const other = versions[side === "ours" ? "theirs" : "ours"];
    warn(host, {
      message: `one branch put ${name} on hold at ${versions[side]}, and the other moved it to ${other}`,
      at: { file: DEPS_FILE },
      hint: `The hold wins. To take the other version, run \`vendeps update ${name}@${other}\`.`,
    });
  }
  return {
    edits: files.edits,
    files: [...files.edits.keys()].flatMap((file) => {
      const logs = files.logs.filter((log) => log.file === file);
      return logs.length > 0 ? { file, choices: logs.flatMap(({ choices }) => choices) } : [];
    }),
    held: held.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name),
  };
}

async function mergeDepsFile(files: ConflictedFiles): Promise<MergedModule[]> {
  const bytes = files.read(DEPS_FILE) ?? Buffer.alloc(0);
  const { text, encode } = decodeText(bytes, DEPS_FILE, "manifest");
  const modules: MergedModule[] = [];
  const merge = (conflict: ConflictedText, log: MergeLog) => {
    const merged = mergeDeps(conflict, log);
    modules.unshift(...merged.modules);
    return merged.text;
  };
  const withoutRepeats = (side: string): string => {
    const repeated = repeatedModule(side);
    return repeated ? withoutRepeats(merge(repeated, files.startLog(DEPS_FILE, repeated))) : side;
  };
  const { host, root } = files;
  const conflict =
    (await readConflict(host, root, DEPS_FILE, text)) ?? (await readCleanMerge(host, root, DEPS_FILE, text));
  const sides = conflict && {
    ...conflict,
    ours: withoutRepeats(withoutStrayPackages(conflict.ours)),
    theirs: withoutRepeats(withoutStrayPackages(conflict.theirs)),
  };
  const merged = sides ? merge(sides, files.startLog(DEPS_FILE, sides)) : withoutRepeats(text);
  if (merged !== text) files.edits.set(DEPS_FILE, encode(merged));
  return modules;
}

/** go.work comes first, since it names the other files, and a conflict in one of them hides the rest. */
async function mergeGoFiles(files: ConflictedFiles): Promise<void> {
  const tried = new Set<string>();
  for (;;) {
    const asked = new Map<string, boolean>();
    const read = workspaceReader(files.root, files.edits, asked);
    const project = unlessInvalid(() => readGoProject({ root: files.root, read, settings: loadSettings(read) }));
    const untried = [...asked.keys()].filter((file) => /(?:^|\/)go\.(?:mod|work)$/.test(file) && !tried.has(file));
    for (const file of untried) {
      tried.add(file);
      await files.merge(file, mergeModFile);
    }
    if (project || untried.length === 0) break;
  }
  const sums = [...tried].map((file) => (file.endsWith(GO_WORK_FILE) ? `${file}.sum` : file.replace(/mod$/, "sum")));
  for (const file of sums) await files.merge(file, mergeSumFile);
}

async function mergeBazelFiles(files: ConflictedFiles): Promise<void> {
  const paths = new Set(["MODULE.bazel"]);
  for (const path of paths) {
    await files.merge(path, (_, log, text) => mergeModuleBazel(text, log));
    const text = files.read(path)?.toString("latin1") ?? "";
    for (const [, folder = "", name = ""] of text.matchAll(INCLUDE)) paths.add(joinPath(folder, name));
  }
}

/** Without a base, the union brings back a patch that one side has deleted along with its file. */
function dropDeletedPatches(files: ConflictedFiles, modules: readonly MergedModule[]): void {
  for (const module of modules) {
    const { ours, theirs } = module.patches;
    const isDeleted = (path: string) => ours.includes(path) !== theirs.includes(path) && !files.read(path);
    const drop = (paths: readonly string[]) => {
      const choices = paths.filter(isDeleted).map((path) => `${module.name}: left out ${path}, whose file is deleted`);
      files.logs.find(({ file }) => file === DEPS_FILE)?.choices.push(...choices);
      return paths.filter((path) => !isDeleted(path));
    };
    if ([...ours, ...theirs].some(isDeleted)) editPatches(files, module, drop);
  }
}

function mergePatches(files: ConflictedFiles, merged: readonly MergedModule[]): void {
  for (const module of loadWorkspace(files.root, files.edits).modules) {
    const side = merged.find(({ kind, name }) => kind === module.kind && name === module.name)?.side ?? "ours";
    for (const path of module.patches) {
      const conflict = parseConflict(files.read(path)?.toString("latin1") ?? "");
      if (conflict === undefined) continue;
      const log = files.startLog(path, conflict);
      const [first = "", second] = mergePatchFile(conflict, side, log);
      files.edits.set(path, Buffer.from(first, "latin1"));
      if (second === undefined) continue;
      const other = freeName(files, path);
      files.edits.set(other, Buffer.from(second, "latin1"));
      editPatches(files, module, (paths) => paths.flatMap((one) => (one === path ? [one, other] : one)));
      log.choices.push(
        `kept the patch of ${conflict.labels.ours}, and moved that of ${conflict.labels.theirs} to ${other}`,
      );
    }
  }
}

function editPatches(
  files: ConflictedFiles,
  module: { kind: string; name: string },
  edit: (paths: readonly string[]) => string[],
): void {
  files.edits.set(DEPS_FILE, editPatchList(files.read(DEPS_FILE) ?? Buffer.alloc(0), module, edit));
}

function freeName(files: ConflictedFiles, path: string): string {
  for (let number = 2; ; number++) {
    const name = path.replace(/(?:-\d)?(\.\w+)?$/, `-${number}$1`);
    if (files.read(name) === undefined) return name;
  }
}
