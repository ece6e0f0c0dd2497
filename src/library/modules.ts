import { chmodSync, mkdirSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { remove, removeIfEmpty, rename } from "../base/disk.js";
import { VendepsError } from "../base/error.js";
import { readLimited, statIfPresent, uniqueName, writeAtomically } from "../base/files.js";
import { sortedUnique } from "../base/order.js";
import { patched } from "../execute/stage/module-source.js";
import { withTree } from "../execute/stage/tree-source.js";
import { createFetcher } from "../fetch/create-fetcher.js";
import { walkFiles } from "../plan/state/file-state.js";
import { type Options, withHost } from "./options.js";

export interface FetchOptions extends Options {
  /** The `h1:` hash that the zip must have. Without it, the checksum database is asked. */
  readonly sum?: string;
}

export interface FetchedModule {
  readonly sum: string;
  /** From the module's root, sorted. */
  readonly files: readonly string[];
}

export interface PatchOptions extends Options {
  /** As `patch_args` in deps.bzl. */
  readonly args?: readonly string[];
}

/** Unpacks a verified module, whole, into `folder`, which must be empty or absent. */
export function fetchGoModule(
  path: string,
  version: string,
  folder: string,
  options: FetchOptions = {},
): Promise<FetchedModule> {
  return withHost(options, async (host) => {
    const target = resolve(folder);
    if (walkFiles(target, "").length > 0) {
      throw new VendepsError("usage", `${folder} is not empty`, { hint: "Name an empty folder, or a new one." });
    }
    const { offline = false, jobs, sum } = options;
    const fetcher = createFetcher({ host, root: target, sources: [], offline, jobs });
    const staging = `${target}.${uniqueName()}.tmp`;
    const sums = sum === undefined ? [] : [{ sum, origin: "the sum option" }];
    try {
      return await fetcher.withArchive({ path, version }, sums, (archive) =>
        withTree({ origin: { archive } }, async (tree) => {
          mkdirSync(staging, { recursive: true });
          for (const file of tree.paths) {
            mkdirSync(dirname(join(staging, file)), { recursive: true });
            await writeFile(join(staging, file), tree.chunks(file));
          }
          removeIfEmpty(target);
          rename(staging, target);
          return { sum: archive.sum, files: sortedUnique(tree.paths) };
        }),
      );
    } finally {
      remove(staging);
      await fetcher.close();
    }
  });
}

/**
 * Applies the patch files, in order, to `folder`, and resolves to the paths that changed. If any hunk fails, nothing
 * is written.
 */
export function applyPatches(
  folder: string,
  patchFiles: readonly string[],
  options: PatchOptions = {},
): Promise<string[]> {
  return withHost(options, async (host) => {
    // A walk would find a missing folder empty.
    statSync(`${folder}/`);
    const entries = walkFiles(folder, "");
    const links = entries.filter((path) => !statIfPresent(join(folder, path))?.isFile());
    const origin = { folder, paths: entries.filter((path) => !links.includes(path)) };
    const patches = patchFiles.map((name) => ({ name, content: readLimited(name) }));
    const result = await patched(host, origin, patches, options.args ?? []);
    const changed = sortedUnique([...(result.changes?.keys() ?? []), ...(result.executable?.keys() ?? [])]);
    const link = links.find((path) => changed.some((file) => `${file}/`.startsWith(`${path}/`)));
    if (link !== undefined) throw new VendepsError("patch", `a patch writes through the link ${link}`);
    const modes = new Map(changed.map((path) => [path, statIfPresent(join(folder, path))?.mode]));
    for (const [path, content] of result.changes ?? []) if (!content) remove(join(folder, path));
    for (const [path, content] of result.changes ?? []) if (content) writeAtomically(join(folder, path), content);
    for (const path of changed.filter((file) => statIfPresent(join(folder, file))?.isFile())) {
      const executable = result.executable?.get(path);
      chmodSync(join(folder, path), executable === undefined ? (modes.get(path) ?? 0o644) : executable ? 0o755 : 0o644);
    }
    return changed;
  });
}
