import { VendepsError } from "../base/error.js";
import { sha256 } from "../base/hash.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import {
  type Action,
  actionModuleKey,
  isModuleAction,
  isSourceAction,
  isWriteFileAction,
  type ModuleAction,
  moduleKey,
  type WriteFileAction,
} from "./actions.js";
import { generatedContent } from "./generated-files.js";
import { Layout, managedModules } from "./layout.js";
import { removalsOf } from "./removals.js";
import { type Staleness, stalenessJudge } from "./staleness.js";
import { sameState } from "./state/file-state.js";
import { filesByOwner, type VendorState } from "./state/vendor-state.js";

export const FOLLOWS_MODULES = "modules change";
export const FOLLOWS_SOURCES = "its sources change";

/** Drops the actions that the cache manifest and the digests prove needless, and gives the others their reason. */
export async function stripCachedActions(
  actions: readonly Action[],
  workspace: Workspace,
  state: VendorState,
  lenient = false,
): Promise<Action[]> {
  const asReason = (error: unknown) => {
    if (!lenient || !(error instanceof VendepsError)) throw error;
    return error.message;
  };
  const layout = Layout.wanted(workspace);
  const owned = filesByOwner(state, layout);
  const strictJudge = stalenessJudge(workspace, state, layout, owned);
  const judge = (module: ModuleSpec): Staleness => {
    try {
      return strictJudge(module);
    } catch (error) {
      const reasons = [asReason(error)];
      return { origin: reasons, sources: reasons, build: [] };
    }
  };
  const staleness = new Map(managedModules(workspace).map((module) => [moduleKey(module), judge(module)]));
  const moduleActions = actions.filter(isModuleAction).flatMap((action) => {
    const reason = moduleReason(action, staleness.get(actionModuleKey(action)));
    return reason ? [{ ...action, reason }] : [];
  });

  const generatedFiles = actions.filter(isWriteFileAction);
  const written = new Set(generatedFiles.map(({ path }) => path));
  const strays = (owned.get(undefined) ?? []).filter((file) => !written.has(file));
  const recordsChange = moduleActions.length > 0 || state.records.size !== staleness.size;
  const writeFileActions: Action[] = [];
  for (const action of generatedFiles) {
    const reason = await writeFileReason(action, workspace, state, recordsChange).catch(asReason);
    if (reason) writeFileActions.push({ ...action, reason });
  }
  return [...removalsOf(strays, state, layout), ...moduleActions, ...writeFileActions];
}

function moduleReason(action: ModuleAction, staleness: Staleness | undefined): string {
  if (staleness === undefined) return action.reason;
  if (isSourceAction(action)) return staleness.sources.join("; ");
  return staleness.build.join("; ") || (staleness.sources.length > 0 ? FOLLOWS_SOURCES : "");
}

async function writeFileReason(
  action: WriteFileAction,
  workspace: Workspace,
  state: VendorState,
  recordsChange: boolean,
): Promise<string | undefined> {
  const present = state.files.get(action.path);
  if (present === undefined) return "it is missing";
  if (action.type === "WriteManifest" && state.condition === "damaged") return "it is in a merge conflict or damaged";
  if (action.type === "WriteManifest" && state.condition === "original") return "it is the original tool's";
  if (recordsChange && action.type !== "WriteGitAttributes") return FOLLOWS_MODULES;
  const content = await generatedContent(action, workspace, state.manifest.modules);
  const fresh = sameState(present, { hash: sha256(content), executable: false }, state.platform);
  return fresh ? undefined : "its content differs from what a sync writes";
}
