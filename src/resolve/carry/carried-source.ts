import { VendepsError } from "../../base/error.js";
import type { Context } from "../../execute/context.js";
import { sourceRequest, withModuleSource } from "../../execute/stage/module-source.js";
import type { TreeSource } from "../../execute/stage/tree-source.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { KnownSums } from "../../plan/known-sums.js";

/**
 * Like `withModuleSource`, but patches that do not fit this version are merged into it first, conflicts and all. The
 * resolver only needs the imports. What becomes of the patch files is settled once the versions are chosen.
 */
export async function withCarriedSource<T>(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  knownSums: KnownSums,
  use: (source: TreeSource) => Promise<T>,
): Promise<T> {
  const request = sourceRequest(workspace, module, knownSums);
  try {
    return await withModuleSource(context, request, use);
  } catch (error) {
    if (!isPatchFailure(error, module)) throw error;
    const { mergeModulePatches } = await import("./merge-module.js");
    const merged = await mergeModulePatches(context, workspace, module);
    if (merged === undefined) throw error;
    const patches = request.patches
      .map((patch) => merged.find(({ name }) => name === patch.name) ?? patch)
      .filter((patch) => !("isEmpty" in patch && patch.isEmpty));
    return withModuleSource(context, { ...request, patches }, use);
  }
}

export function isPatchFailure(error: unknown, { patches }: ModuleSpec): boolean {
  return error instanceof VendepsError && patches.includes(error.at?.file ?? "");
}
