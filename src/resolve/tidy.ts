// `tidy`: deps.bzl from what the workspace uses. It is also the one command to run after a bot, `go get`,
// `go mod vendor` or a merge, for which merge/ prepares the workspace.

import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import { readOwnCodeAhead } from "../inspect/first-party/read-ahead.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { managedFolders } from "../plan/layout.js";
import { resolveContext } from "./context.js";
import { withQueriesResolved } from "./gomod/written-queries.js";
import { prepareForLabels } from "./labels/prepare.js";
import { warnOfTidyLosses } from "./losses.js";
import { reconcile } from "./merge/reconcile.js";
import { withUnreadUses } from "./merge/unread-uses.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";

/** Leaves alone the kinds that hand their work to another tool. `held` is as a merge found it. */
export async function proposeTidy(
  context: Context,
  written: Workspace,
  held: readonly string[] = [],
): Promise<Proposal> {
  const { targets, replacements, ...agreed } = reconcile(
    context.host,
    await withQueriesResolved(context, written),
    held,
  );
  await readOwnCodeAhead(context, agreed.workspace);
  const workspace = await prepareForLabels(context, agreed.workspace);
  const { settings } = workspace;
  const firstParty = withUnreadUses(context.host, workspace);
  const kinds = [...managedFolders(settings).keys()].filter((kind) => !settings.kinds.get(kind)?.commands.tidy);
  const request = { startFresh: true, dropUnused: true };
  const tidy = (kind: string) =>
    kind === GO_KIND
      ? resolve(resolveContext(context, workspace, kind, replacements), firstParty, { ...request, targets })
      : resolve(resolveContext(context, workspace, kind), firstParty, request);
  const proposal = propose(workspace, await mapSettled(kinds, tidy));
  warnOfTidyLosses(context.host, workspace, proposal.workspace);
  return proposal;
}
