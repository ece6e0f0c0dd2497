// The second half of planning. It drops the actions that vendor/manifest.bzl and the digests prove needless, and gives
// each other action its causes.
import { problemsOf, VendepsError } from "../base/error.js";
import { sha256 } from "../base/hash.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import {
  type Action,
  actionModuleKey,
  because,
  isModuleAction,
  isSourceAction,
  isWriteFileAction,
  type ModuleAction,
  type PendingAction,
  type WriteFileAction,
} from "./actions.js";
import type { Cause } from "./causes.js";
import { generatedContent } from "./generated-files.js";
import { removalsOf } from "./removals.js";
import { type Staleness, stalenessOf } from "./staleness.js";
import { sameState } from "./state/file-state.js";
import type { SyncInputs } from "./sync-inputs.js";

export interface StripOptions {
  /** Keeps the whole plan. */
  readonly noCache?: boolean;
  /** Takes a missing or faulty input for a cause to act, instead of failing on it. */
  readonly lenient?: boolean;
  /** Takes what an earlier release made from the same inputs for fresh, so that an upgrade fails no check. */
  readonly acceptEarlierRelease?: boolean;
}

export async function stripCachedActions(
  actions: readonly Action[],
  inputs: SyncInputs,
  options: StripOptions = {},
): Promise<PendingAction[]> {
  if (options.noCache) return wholePlan(actions, inputs);
  const { modules, state, layout, owned } = inputs;
  const staleness = new Map([...modules].map(([key, module]) => [key, judge(inputs, module, options)]));
  const moduleActions = actions
    .filter(isModuleAction)
    .flatMap((action) => ifCaused(action, moduleCauses(action, staleness.get(actionModuleKey(action)))));

  const planned = actions.filter(isWriteFileAction);
  const recordsChange = moduleActions.length > 0 || state.records.size !== modules.size;
  const fileActions: PendingAction[] = [];
  for (const action of planned) {
    const causes = await fileCauses(action, inputs, recordsChange).catch((error) => asCauses(error, options));
    fileActions.push(...ifCaused(action, causes));
  }

  const written = new Set(planned.map(({ path }) => path));
  const strays = (owned.get(undefined) ?? []).filter((file) => !written.has(file));
  return [...removalsOf(strays, state, layout), ...moduleActions, ...fileActions];
}

/** The planner knows nothing of the folders and outputs that earlier settings named, so their removal is added. */
function wholePlan(actions: readonly Action[], { state: { manifest } }: SyncInputs): PendingAction[] {
  const named = new Set(actions.map(({ path }) => path));
  const abandoned = [...manifest.folders.values(), ...manifest.outputs].filter((path) => !named.has(path));
  const removals = abandoned.map((path): Action => ({ type: "RemoveAll", path, reason: "" }));
  return [...removals, ...actions].map((action) => because(action, [{ type: "no-cache" }]));
}

function judge(inputs: SyncInputs, module: ModuleSpec, options: StripOptions): Staleness {
  const counts = ({ type }: Cause) => type !== "earlier-release" || !options.acceptEarlierRelease;
  try {
    const { sources, build } = stalenessOf(inputs, module);
    return { sources: sources.filter(counts), build: build.filter(counts) };
  } catch (error) {
    return { sources: asCauses(error, options), build: [] };
  }
}

function asCauses(error: unknown, { lenient }: StripOptions): Cause[] {
  if (!lenient || !(error instanceof VendepsError)) throw error;
  return [{ type: "bad-input", text: error.message, hint: problemsOf(error)[0]?.hint ?? error.hint }];
}

function ifCaused(action: Action, causes: readonly Cause[]): PendingAction[] {
  return causes.length > 0 ? [because(action, causes)] : [];
}

function moduleCauses(action: ModuleAction, staleness: Staleness | undefined): readonly Cause[] {
  if (staleness === undefined) return [{ type: "given", text: action.reason }];
  if (isSourceAction(action)) return staleness.sources;
  if (staleness.build.length > 0) return staleness.build;
  return staleness.sources.length > 0 ? [{ type: "follows-sources" }] : [];
}

async function fileCauses(
  action: WriteFileAction,
  { workspace, state }: SyncInputs,
  recordsChange: boolean,
): Promise<Cause[]> {
  const present = state.files.get(action.path);
  if (present === undefined) return [{ type: "missing" }];
  if (action.type === "WriteManifest" && (state.condition === "damaged" || state.condition === "original")) {
    return [{ type: state.condition }];
  }
  if (recordsChange && action.type !== "WriteGitAttributes") return [{ type: "follows-modules" }];
  const content = await generatedContent(action, workspace, state.manifest.modules);
  return sameState(present, { hash: sha256(content), executable: false }, state.platform) ? [] : [{ type: "content" }];
}
