import { type Host, warn } from "../../base/host.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { type Action, actionModuleKey, isModuleAction, moduleKey } from "../../plan/actions.js";
import { pendingWork } from "../../plan/pending.js";
import { findHandEdits } from "../../plan/state/hand-edits.js";
import type { VendorState } from "../../plan/state/vendor-state.js";

/** The sync's actions, less those that would replace edits in other modules. Undefined when there are none such. */
export async function actionsSparingOtherEdits(
  host: Host,
  workspace: Workspace,
  state: VendorState,
  module: ModuleSpec,
): Promise<Action[] | undefined> {
  const others = new Set(workspace.modules.map(moduleKey).filter((key) => key !== moduleKey(module)));
  const edited = findHandEdits(workspace, state).filter(
    ({ record, sources, sourcesIntact }) => others.has(moduleKey(record)) && !sourcesIntact && sources.length > 0,
  );
  // The original tool's tree can only be taken over whole.
  if (edited.length === 0 || state.condition === "original") return undefined;
  for (const { folder, record } of edited) {
    warn(host, {
      message: `left the hand edits in ${folder} alone`,
      hint: `Run \`vendeps patch ${record.name}\` next.`,
    });
  }
  const spared = new Set(edited.map(({ record }) => moduleKey(record)));
  const { actions } = await pendingWork(host, workspace);
  return actions.filter((action) => !isModuleAction(action) || !spared.has(actionModuleKey(action)));
}
