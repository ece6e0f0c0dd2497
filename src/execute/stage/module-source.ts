// Gets a module's files from their origin, and applies its patches in memory.

import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { remove } from "../../base/disk.js";
import { VendepsError } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import type { Host } from "../../base/host.js";
import type { KnownSum } from "../../fetch/fetcher.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { downloadOf, formatReplacement, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { ApplyOptions } from "../../patch/apply-patches.js";
import { type NamedFile, readPatches } from "../../plan/inputs.js";
import type { KnownSums } from "../../plan/known-sums.js";
import { type LocalFolder, listLocalFolder } from "../../plan/local-folder.js";
import type { Context } from "../context.js";
import { type TreeSource, withTree } from "./tree-source.js";

/** Where a module's files come from: a zip, with the hashes that the workspace holds for it, or a folder. */
export type Origin = { readonly download: ModuleVersion; readonly sums: readonly KnownSum[] } | LocalFolder;

export interface SourceRequest {
  readonly origin: Origin;
  readonly patches: readonly NamedFile[];
  readonly patchArgs: readonly string[];
  /** The last sync had another version, so a patch that fails may only need merging. */
  readonly isMoved?: boolean;
}

export function isMoved({ version, replace }: ModuleSpec, record: ModuleRecord | undefined): boolean {
  return (
    record !== undefined && (version !== record.version || (replace && formatReplacement(replace)) !== record.replace)
  );
}

export function downloadOrigin(module: ModuleSpec, knownSums: KnownSums): Origin {
  const download = downloadOf(module) ?? { path: module.name, version: module.version };
  return { download, sums: knownSums(download) };
}

/** The source that a module's entry in deps.bzl describes. */
export function sourceRequest(workspace: Workspace, module: ModuleSpec, knownSums: KnownSums): SourceRequest {
  const { replace, patchArgs } = module;
  const patches = readPatches(workspace, module);
  const origin =
    replace?.type === "folder" ? listLocalFolder(workspace, module, replace.folder) : downloadOrigin(module, knownSums);
  return { origin, patches, patchArgs };
}

/** Calls `use` with a module's verified and patched files. It runs again if it finds the cached zip damaged. */
export function withModuleSource<T>(
  { host, fetcher }: Context,
  { origin, patches, patchArgs, isMoved }: SourceRequest,
  use: (source: TreeSource) => Promise<T>,
): Promise<T> {
  const usePatched = async (found: TreeSource["origin"]) =>
    use(
      await patched(host, found, patches, patchArgs, { skipBazelFiles: true }).catch((error: unknown) => {
        throw isMoved ? withWayToMerge(error) : error;
      }),
    );
  if ("folder" in origin) return usePatched(origin);
  return fetcher.withArchive(origin.download, origin.sums, (archive) => usePatched({ archive }));
}

function withWayToMerge(error: unknown): unknown {
  if (!(error instanceof VendepsError) || error.at === undefined) return error;
  const { code, message, at, steps } = error;
  const hint = `Run \`vendeps tidy\`, which merges patches into a new version. If that fails:\n${error.hint}`;
  return new VendepsError(code, message, { at, steps, hint, cause: error });
}

export function sumOf({ origin }: TreeSource): string | undefined {
  return "archive" in origin ? origin.archive.sum : undefined;
}

export async function patched(
  host: Host,
  origin: TreeSource["origin"],
  patches: readonly NamedFile[],
  args: readonly string[],
  options?: ApplyOptions,
): Promise<TreeSource> {
  if (patches.length === 0) return { origin };
  const { applyPatches } = await import("../../patch/apply-patches.js");
  const apply = (tree: FileTree) =>
    withScratchFolders((make) => applyPatches(host, tree, patches, args, make, options));
  return { origin, ...(await withTree({ origin }, apply)) };
}

/** Removes afterwards each folder that `use` had made for the `patch` program. */
export async function withScratchFolders<T>(use: (makeFolder: () => string) => Promise<T>): Promise<T> {
  const folders: string[] = [];
  try {
    return await use(() => {
      const folder = mkdtempSync(join(tmpdir(), "vendeps-"));
      folders.push(folder);
      return folder;
    });
  } finally {
    for (const folder of folders) remove(folder);
  }
}
