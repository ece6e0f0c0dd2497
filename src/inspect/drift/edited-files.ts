import { VendepsError } from "../../base/error.js";
import type { Context } from "../../execute/context.js";
import { openStage, stageModule } from "../../execute/stage/module.js";
import { moduleWork } from "../../execute/stage/module-work.js";
import type { Fetcher } from "../../fetch/fetcher.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import { isSourceAction } from "../../plan/actions.js";
import { digestInFolder } from "../../plan/digest.js";
import { moduleActions } from "../../plan/planner.js";
import type { HandEdit } from "../../plan/state/hand-edits.js";
import { hashIn, type VendorState } from "../../plan/state/vendor-state.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";
import { type Difference, differences, hashWithoutCarriageReturns, withScratchStaging } from "./rebuild.js";

/** Names the files that were edited in a module, where that takes no download. */
export async function editedFiles(
  context: Context,
  inputs: SyncInputs,
  module: ModuleSpec,
  edit: HandEdit,
): Promise<Difference[] | undefined> {
  const { workspace, state, layout } = inputs;
  const owned = [...edit.sources, ...edit.generated];
  const offline = { ...context, fetcher: cacheOnly(context.fetcher, edit.record.sum) };
  const actions = moduleActions(module, layout).filter((action) => !edit.sourcesIntact || !isSourceAction(action));
  try {
    const { files } = await withScratchStaging((staging) =>
      stageModule(openStage(offline, inputs, staging), moduleWork(inputs, module, actions)),
    );
    return differences(
      workspace.root,
      state,
      files,
      owned.filter((file) => !files.has(file)),
    );
  } catch (error) {
    if (error instanceof VendepsError && error.code !== "interrupted") return undefined;
    throw error;
  }
}

/** Whether turning CRLF back into LF gives the recorded digests. */
export function onlyLineEndsDiffer(root: string, state: VendorState, edit: HandEdit): boolean {
  const hashOf = (file: string) => hashWithoutCarriageReturns(root, file) ?? hashIn(state)(file);
  const isMended = (files: readonly string[], digest: string) =>
    !files.some((file) => file.includes("\n")) &&
    files.some((file) => hashOf(file) !== hashIn(state)(file)) &&
    digestInFolder(edit.folder, files, hashOf) === digest;
  return (
    (edit.sourcesIntact || isMended(edit.sources, edit.record.digest)) &&
    (edit.generatedIntact || isMended(edit.generated, edit.record.buildDigest))
  );
}

function cacheOnly(fetcher: Fetcher, sum: string | undefined): Fetcher {
  return {
    ...fetcher,
    async withArchive(module, _sums, use) {
      const archive = sum === undefined ? undefined : await fetcher.cachedArchive(module, sum);
      if (archive === undefined) throw new VendepsError("offline", `${module.path} is not cached`);
      return use(archive);
    },
  };
}
