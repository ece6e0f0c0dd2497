// Finishes a merge or rebase that git stopped on the files which say what is vendored. The result is a set of edits
// without conflict markers. `tidy` resolves from there, and its sync makes everything in vendor/ anew.
import { type ConflictedText, parseConflict } from "../../base/conflict.js";
import { VendepsError } from "../../base/error.js";
import { type Host, warn } from "../../base/host.js";
import { cleanRelative, joinPath } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { editPatchList } from "../../manifest/deps/edit.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { GO_WORK_FILE, readGoProject } from "../../manifest/go-project.js";
import { loadSettings, loadWorkspace, workspaceReader } from "../../manifest/load-workspace.js";
import type { Edits, Workspace } from "../../manifest/workspace.js";
import { type MergedModule, mergeDeps } from "./deps-file.js";
import { mergeModFile } from "./mod-file.js";
import { mergeModuleBazel } from "./module-bazel.js";
import { mergePatchFile } from "./patch-file.js";
import { readConflict } from "./read-conflict.js";
import { mergeSumFile } from "./sum-file.js";
import { MergeLog } from "./three-way.js";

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
  let modules: readonly MergedModule[] = [];
  await files.merge(DEPS_FILE, (conflict, log) => {
    const merged = mergeDeps(conflict, log);
    modules = merged.modules;
    return merged.text;
  });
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
    files: files.logs.map(({ file, choices }) => ({ file, choices })),
    held: held.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name),
  };
}

class ConflictedFiles {
  readonly edits = new Map<string, Buffer>();
  readonly logs: MergeLog[] = [];
  readonly read: Workspace["read"];

  constructor(
    private readonly host: Host,
    readonly root: string,
  ) {
    this.read = workspaceReader(root, this.edits);
  }

  /** Calls `merge` if the file has a conflict. A file outside the workspace is not ours to edit. */
  async merge(file: string, merge: (conflict: ConflictedText, log: MergeLog, text: string) => string): Promise<void> {
    const bytes = cleanRelative(file) === file ? this.read(file) : undefined;
    if (!bytes?.includes("<<<<<<<")) return;
    const { text, encode } = decodeText(bytes, file);
    const conflict = await readConflict(this.host, this.root, file, text);
    if (conflict) this.edits.set(file, encode(merge(conflict, this.startLog(file, conflict), text)));
  }

  startLog(file: string, { labels }: ConflictedText): MergeLog {
    const log = new MergeLog(file, labels);
    this.logs.push(log);
    return log;
  }

  assertNoClashes(): void {
    const problems = this.logs.flatMap(({ clashes }) => clashes);
    if (problems.length > 0) throw new VendepsError("resolve", "the two sides of the merge clash", { problems });
  }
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

function unlessInvalid<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof VendepsError) return undefined;
    throw error;
  }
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
    const name = path.replace(/(\.\w+)?$/, `-${number}$1`);
    if (files.read(name) === undefined) return name;
  }
}
