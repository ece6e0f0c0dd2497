import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inStep } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import type { Host } from "../../base/host.js";
import { downloadOf, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { readPatches } from "../../plan/inputs.js";
import { collectKnownSums, type KnownSums } from "../../plan/known-sums.js";
import { listLocalFolder } from "../../plan/local-folder.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import type { Context } from "../context.js";
import { type TreeSource, withTree } from "./tree-source.js";

const sumsByWorkspace = new WeakMap<Workspace, KnownSums>();

/** Calls `use` with a module's verified and patched files, and with its zip's hash unless it is a local folder. */
export function withPatchedTree<T>(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  use: (tree: FileTree, sum: string | undefined) => T | Promise<T>,
): Promise<T> {
  const knownSums = sumsByWorkspace.get(workspace) ?? collectKnownSums(workspace, findManifest(workspace));
  sumsByWorkspace.set(workspace, knownSums);
  const open = (source: TreeSource) => withTree(source, async (tree) => use(tree, sumOf(source)));
  return inStep(module.name, () => withModuleSource(context, workspace, module, knownSums, open));
}

/** As `withPatchedTree`, with the files unopened. `use` runs again if it finds the cached zip damaged. */
export async function withModuleSource<T>(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  knownSums: KnownSums,
  use: (source: TreeSource) => Promise<T>,
): Promise<T> {
  const patches = readPatches(workspace, module);
  const usePatched = async (origin: TreeSource["origin"]) =>
    use(await patched(context.host, origin, patches, module.patchArgs));
  if (module.replace?.type === "folder") return usePatched(listLocalFolder(workspace, module, module.replace.folder));
  const download = downloadOf(module) ?? { path: module.name, version: module.version };
  return context.fetcher.withArchive(download, knownSums(download), (archive) => usePatched({ archive }));
}

export function sumOf({ origin }: TreeSource): string | undefined {
  return "archive" in origin ? origin.archive.sum : undefined;
}

export async function patched(
  host: Host,
  origin: TreeSource["origin"],
  patches: { name: string; content: Buffer }[],
  args: readonly string[],
): Promise<TreeSource> {
  if (patches.length === 0) return { origin };
  const { applyPatches } = await import("../../patch/apply-patches.js");
  const scratchFolders: string[] = [];
  const makeScratchFolder = () => {
    const folder = mkdtempSync(join(tmpdir(), "vendeps-"));
    scratchFolders.push(folder);
    return folder;
  };
  try {
    const apply = (tree: FileTree) => applyPatches(host, tree, patches, args, makeScratchFolder);
    return { origin, ...(await withTree({ origin }, apply)) };
  } finally {
    for (const folder of scratchFolders) rmSync(folder, { force: true, recursive: true });
  }
}
