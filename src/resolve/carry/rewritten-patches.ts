import { VendepsError } from "../../base/error.js";
import { removePatchFromDeps } from "../../manifest/deps/edit.js";
import { DEPS_FILE, type ModuleSpec } from "../../manifest/deps/spec.js";
import { withEdits } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { RewrittenPatch } from "../../patch/merge/patch-stack.js";
import { moduleKey } from "../../plan/actions.js";

/** The workspace with a module's patches in their new form. An empty one leaves deps.bzl, and its file stays. */
export function withRewrittenPatches(
  workspace: Workspace,
  module: ModuleSpec,
  patches: readonly RewrittenPatch[],
): Workspace {
  if (patches.length === 0) return workspace;
  const edits = new Map(workspace.edits);
  for (const { name, content, isEmpty } of patches) {
    if (isEmpty) {
      const deps = edits.get(DEPS_FILE) ?? workspace.read(DEPS_FILE) ?? Buffer.alloc(0);
      edits.set(DEPS_FILE, removePatchFromDeps(deps, module, name));
    } else {
      assertUnshared(workspace, module, name);
      edits.set(name, content);
    }
  }
  return withEdits(workspace, edits);
}

function assertUnshared({ modules }: Workspace, module: ModuleSpec, patch: string): void {
  const other = modules.find((one) => moduleKey(one) !== moduleKey(module) && one.patches.includes(patch));
  if (other === undefined) return;
  throw new VendepsError("patch", `${patch} must be rewritten for ${module.name}, but ${other.name} has it too`, {
    at: module.at,
    hint: "Give each module its own copy of the patch, and run the command again.",
  });
}
