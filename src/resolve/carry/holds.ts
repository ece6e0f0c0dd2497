// `update` holds a module back, for one run, when a patch conflicts with its new version.
import type { Problem } from "../../base/error.js";
import type { Workspace } from "../../manifest/workspace.js";
import { actionModuleKey, moduleKey } from "../../plan/actions.js";
import { byModule } from "../proposal.js";
import type { HeldBack } from "../versions/choose-versions.js";
import type { PatchChange } from "./carry-patches.js";
import { describeConflict, hintToResolve } from "./patch-report.js";

/** A conflict of each module that is held back, by the module's key. */
type Holds = ReadonlyMap<string, PatchChange>;

/** The workspace as if those modules had `hold = True`, so that modules which need their new versions stay too. */
export function withHolds(workspace: Workspace, holds: Holds): Workspace {
  const modules = workspace.modules.map((module) =>
    holds.has(moduleKey(module)) ? { ...module, hold: true } : module,
  );
  return { ...workspace, modules };
}

export function withConflicts(heldBack: readonly HeldBack[], holds: Holds): HeldBack[] {
  return byModule([
    ...heldBack.filter((one) => !holds.has(actionModuleKey(one))),
    ...[...holds.values()].map(({ kind, module, version, patch }) => ({
      kind,
      module,
      version,
      reason: `${patch} conflicts with it`,
    })),
  ]);
}

/** The operand of `update` that moves the module to the version of the conflict. */
export function targetOf({ module, version }: PatchChange): string {
  return `${module}@${version}`;
}

export function heldBackWarning(conflict: PatchChange): Problem {
  return {
    message: `${describeConflict(conflict)}, so that module stays`,
    hint: hintToResolve(["update", targetOf(conflict)], conflict),
  };
}
