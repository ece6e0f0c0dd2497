// Merges one module's patches into its new version.
import { VendepsError } from "../../base/error.js";
import { type FileTree, overlayTree } from "../../base/file-tree.js";
import { withoutWarnings } from "../../base/quiet-host.js";
import type { Context } from "../../execute/context.js";
import { sourceRequest, withModuleSource, withScratchFolders } from "../../execute/stage/module-source.js";
import { prune } from "../../execute/stage/prune.js";
import { withTree } from "../../execute/stage/tree-source.js";
import { downloadOf, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { readingsOf } from "../../patch/merge/markers.js";
import { type Merge, type MergedPatch, mergePatches } from "../../patch/merge/merge-patches.js";
import { PatchStack } from "../../patch/merge/patch-stack.js";
import { readPatches } from "../../plan/inputs.js";
import { collectKnownSums } from "../../plan/known-sums.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import { EarlierVersions } from "./earlier-versions.js";

/** Calls `use` with the verified files of `module`, patched with the patches that it lists. */
export function withModuleTree<T>(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  use: (tree: FileTree) => Promise<T>,
): Promise<T> {
  const sums = collectKnownSums({ ...workspace, modules: [module] }, findManifest(workspace));
  return withModuleSource(context, sourceRequest(workspace, module, sums), (source) => withTree(source, use));
}

/** The patches that had to be rewritten. Undefined when no earlier version that they fit can be had. */
export function mergeModulePatches(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  earlier = new EarlierVersions(context.host, workspace),
): Promise<readonly MergedPatch[] | undefined> {
  const withPristine = <T>(spec: ModuleSpec, use: (tree: FileTree) => Promise<T>) =>
    withModuleTree(context, workspace, { ...spec, patches: [] }, use);
  const version = downloadOf(module)?.version ?? module.version;
  const mergeTrees = (oldTree: FileTree, newTree: FileTree, expendable?: ReadonlySet<string>) =>
    withScratchFolders((makeFolder) => {
      const stack = new PatchStack(
        withoutWarnings(context.host),
        readPatches(workspace, module),
        module.patchArgs,
        makeFolder,
      );
      return mergePatches(stack, { oldTree, newTree, version, expendable });
    });
  return withPristine(module, async (newTree) => {
    for await (const base of earlier.basesOfPatches(module)) {
      const merge = await unlessFails(UNAVAILABLE, () =>
        withPristine(base, async (oldTree) => {
          const first = await mergeTrees(oldTree, newTree);
          const expendable = first && unvendoredConflicts(first, workspace, module);
          return expendable?.size ? mergeTrees(oldTree, newTree, expendable) : first;
        }),
      );
      if (merge) return merge.patches;
    }
    return undefined;
  });
}

/** A conflict in a changelog, or in a test while tests are off, could not be resolved in vendor/, and changes no build. */
function unvendoredConflicts({ patches, tree }: Merge, { settings }: Workspace, module: ModuleSpec): Set<string> {
  const paths = patches.flatMap(({ files }) =>
    files.flatMap(({ path, outcome }) => (outcome === "conflict" ? path : [])),
  );
  try {
    // The sides may differ in what is kept, as over a build constraint.
    const kept = (paths.length > 0 ? (["upstream", "patched"] as const) : []).flatMap((side) => {
      const settled = (path: string) => Buffer.from(readingsOf(tree.read(path).toString("latin1"))[side], "latin1");
      return prune(overlayTree(new Map(paths.map((path) => [path, settled(path)])), tree), module, settings, []).kept;
    });
    return new Set(paths.filter((path) => !kept.includes(path)));
  } catch (error) {
    if (error instanceof VendepsError) return new Set();
    throw error;
  }
}
