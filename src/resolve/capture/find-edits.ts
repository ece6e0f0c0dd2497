// Compares a module's vendored files with the verified, patched ones that they were made from.

import { join } from "node:path";
import type { FileTree } from "../../base/file-tree.js";
import { readLimited, statIfPresent } from "../../base/files.js";
import { globMatcher } from "../../base/glob.js";
import { sha256 } from "../../base/hash.js";
import { baseName, relativeTo } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { prune } from "../../execute/stage/prune.js";
import { DEPS_FILE, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { FileEdit, FileVersion } from "../../patch/write-patch.js";
import { digestInFolder } from "../../plan/digest.js";
import { sameState } from "../../plan/state/file-state.js";
import { cannotCapture, type EditedModule } from "./edited-module.js";
import { isBackupFile } from "./stray-edits.js";

/** All files of a module, with its patches applied and nothing pruned. */
export interface WholeModule {
  readonly tree: FileTree;
  /** The modes that patches set. */
  readonly executable: ReadonlyMap<string, boolean> | undefined;
  /** The files that patches wrote. */
  readonly patchedPaths: readonly string[];
}

export function isExecutableIn(whole: WholeModule, module: ModuleSpec): (path: string) => boolean {
  const matches = globMatcher(module.executables);
  return (path) => whole.executable?.get(path) ?? matches(path);
}

/** What was changed, added and deleted by hand, sorted by path. Generated BUILD files and backups are left out. */
export function findEdits(vendored: EditedModule, pristine: WholeModule): FileEdit[] {
  const { workspace, state, module, record, folder } = vendored;
  const { tree } = pristine;
  // A package that was listed since the last sync may exist only among the edits.
  const packages = module.packages.filter(({ name }) => state.condition === "original" || record.packages.has(name));
  const kept = new Set(prune(tree, { ...module, packages }, workspace.settings, vendored.foreignClaims).kept);
  const leftOut = [...(record.copies ?? []), ...backupFiles(vendored, tree)];
  const present = vendored.paths.filter(
    (path) => kept.has(path) || !(baseName(path) === BUILD_FILE || leftOut.includes(path)),
  );

  const isExecutable = isExecutableIn(pristine, module);
  const isUntouched = (path: string) =>
    tree.has(path) &&
    sameState(
      state.files.get(`${folder}/${path}`),
      { hash: hashOf(tree, path), executable: isExecutable(path) },
      state.platform,
    );
  const before = (path: string) =>
    tree.has(path) ? { content: tree.read(path), executable: isExecutable(path) } : undefined;
  const written = present.filter((path) => !isUntouched(path));
  assertNoLinks(vendored, written);
  return [...written, ...deletedPaths(vendored, tree, kept, present)].sort().map((path) => {
    const old = before(path);
    return { path, before: old, after: readVersion(vendored, path, old) };
  });
}

/** A file with such a name is wanted if the module has it, or `include` names it. */
export function backupFiles({ module, paths }: EditedModule, tree: FileTree): string[] {
  return paths.filter((path) => isBackupFile(path) && !tree.has(path) && !module.include.includes(path));
}

function hashOf(tree: FileTree, path: string): string {
  return tree.knownHash(path) ?? sha256(tree.read(path));
}

/** A file may also be missing because deps.bzl has only now come to ask for it. The recorded digest tells which. */
function deletedPaths(
  vendored: EditedModule,
  tree: FileTree,
  kept: ReadonlySet<string>,
  present: readonly string[],
): string[] {
  const { state, record, folder } = vendored;
  const wereVendored = (paths: readonly string[]) => {
    const files = paths.map((path) => `${folder}/${path}`);
    return digestInFolder(folder, files, (file) => hashOf(tree, relativeTo(file, folder))) === record.digest;
  };
  const missing = [...kept].filter((path) => !state.files.has(`${folder}/${path}`));
  if (missing.length === 0 || state.condition === "original" || wereVendored([...kept])) return missing;
  if (wereVendored(present.filter((path) => tree.has(path)))) return [];
  throw cannotCapture(vendored, [
    {
      message: "the choice of files changed since the last sync, so deleted ones cannot be told from new ones",
      hint: `Take back that change to ${DEPS_FILE} or the settings until the patch is made.`,
    },
  ]);
}

function assertNoLinks(vendored: EditedModule, paths: readonly string[]): void {
  const problems = paths
    .map((path) => `${vendored.folder}/${path}`)
    .filter((file) => !statIfPresent(join(vendored.workspace.root, file))?.isFile())
    .map((file) => ({ message: "a module can have only plain files", at: { file }, hint: "Put a copy in its place." }));
  if (problems.length > 0) throw cannotCapture(vendored, problems);
}

function readVersion(
  { workspace, state, folder }: EditedModule,
  path: string,
  before: FileVersion | undefined,
): FileVersion | undefined {
  const file = state.files.get(`${folder}/${path}`);
  if (file === undefined) return undefined;
  const executable = state.platform === "win32" ? (before?.executable ?? false) : file.executable;
  return { content: readLimited(join(workspace.root, folder, path)), executable };
}
