import { sync } from "../execute/sync.js";
import { reportPatchChanges } from "../resolve/carry/patch-report.js";
import type { EntryChange } from "../resolve/proposal.js";
import { proposeUpdate } from "../resolve/update.js";
import { parseAge } from "../resolve/versions/update-target.js";
import { withWorkspace } from "./options.js";
import type { ExecuteOptions } from "./pipeline.js";

export interface UpdateOptions extends ExecuteOptions {
  /** A tag, branch or commit. Default: the newest version that the other options allow. */
  readonly version?: string;
  /** Stay within the module's minor version. */
  readonly patch?: boolean;
  /** Skip versions younger than this, such as "7d". */
  readonly minAge?: string;
  /** Only work out the changes. */
  readonly dryRun?: boolean;
}

/** Does what `vendeps update MODULE` does, and resolves to the entries of deps.bzl that changed. */
export function updateGoModule(root: string, module: string, options: UpdateOptions = {}): Promise<EntryChange[]> {
  const { version, patch, minAge, dryRun, force, hooks } = options;
  return withWorkspace(root, dryRun ? "read" : "write", options, async (context, current) => {
    const proposal = await proposeUpdate(context, current, {
      modules: [version === undefined ? module : `${module}@${version}`],
      patch,
      minAge: minAge === undefined ? undefined : parseAge(minAge),
    });
    const { workspace, changes } = proposal;
    await sync(context, workspace, { command: "update", dryRun, force, noHooks: hooks === false });
    for (const message of reportPatchChanges(context.host, proposal)) context.host.report({ type: "notice", message });
    return [...changes];
  });
}
