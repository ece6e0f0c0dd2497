import type { Workspace } from "../../manifest/workspace.js";
import { findPatchConflict } from "../../patch/patch-conflict.js";
import type { Finding } from "../finding.js";

/** The modules whose patches still hold a conflict that `--leave-conflicts` wrote. */
export function patchConflictFindings(workspace: Workspace): Finding[] {
  return workspace.modules.flatMap(({ name: module, patches }): Finding[] => {
    const at = findPatchConflict(patches.map((name) => ({ name, content: workspace.read(name) ?? Buffer.alloc(0) })));
    if (at === undefined) return [];
    const message = `this patch leaves a conflict in the vendored files of ${module}`;
    const hint = `Resolve the conflict in the vendored file, then run \`vendeps patch ${module}\`.`;
    return [{ type: "patch-conflict", severity: "error", module, message, at, hint }];
  });
}
