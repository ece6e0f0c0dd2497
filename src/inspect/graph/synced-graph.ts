import { type Host, warn } from "../../base/host.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { isModuleAction } from "../../plan/actions.js";
import { pendingWork } from "../../plan/pending.js";
import { readRecords } from "../../plan/state/find-manifest.js";
import { type ImportGraph, importGraph } from "./import-graph.js";

/** The graph for `why` and `graph`, with a warning when a sync could change it. */
export async function syncedGraph(host: Host, workspace: Workspace): Promise<ImportGraph> {
  const records = readRecords(workspace);
  const { actions } = await pendingWork(host, workspace, { acceptEarlierRelease: true });
  if (actions.some((action) => isModuleAction(action) || action.type === "RemoveAll")) {
    warn(host, {
      message: `${workspace.settings.vendorDir}/ does not match ${DEPS_FILE}, and imports are shown as of the last sync`,
      hint: "Run `vendeps status` to see what a sync would change.",
    });
  }
  return importGraph(workspace, records);
}
