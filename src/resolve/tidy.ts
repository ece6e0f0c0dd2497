// `tidy`: deps.bzl from what the workspace uses.
import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import type { Workspace } from "../manifest/workspace.js";
import { managedFolders } from "../plan/layout.js";
import { resolveContext } from "./context.js";
import { withQueriesResolved } from "./gomod/written-queries.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";

/** Leaves alone the kinds that hand their work to another tool. */
export async function proposeTidy(context: Context, written: Workspace): Promise<Proposal> {
  const workspace = await withQueriesResolved(context, written);
  const { settings } = workspace;
  const firstParty = scanFirstParty(workspace);
  const kinds = [...managedFolders(settings).keys()].filter((kind) => !settings.kinds.get(kind)?.commands.tidy);
  const tidy = (kind: string) =>
    resolve(resolveContext(context, workspace, kind), firstParty, { startFresh: true, dropUnused: true });
  return propose(workspace, await mapSettled(kinds, tidy));
}
