import type { Context } from "../execute/context.js";
import { saveScans } from "../execute/fast-path.js";
import { type CarriedProposal, carryPatches } from "../resolve/carry/carry-patches.js";
import { assertNoConflicts, reportPatchChanges } from "../resolve/carry/patch-report.js";
import type { EntryChange, Proposal } from "../resolve/proposal.js";
import { DRY_RUN, FORCE, type Input, NO_HOOKS, NO_SYNC, type Outcome } from "./command.js";
import { type RunSyncOptions, runSync } from "./run-sync.js";
import { count, moduleTitle } from "./wording.js";

const LEAVE_CONFLICTS = {
  syntax: "--leave-conflicts",
  description: "leave a patch's conflict in vendor/, for you to resolve",
};

/** The flags that `runProposal` obeys. */
export const PROPOSAL_FLAGS = [DRY_RUN, NO_SYNC, FORCE, NO_HOOKS, LEAVE_CONFLICTS];

/** Writes and syncs what a command proposes, and reports each module's change with its reason. */
export async function runProposal(
  context: Context,
  proposal: Proposal | CarriedProposal,
  input: Input,
  options: RunSyncOptions,
  remarks: readonly string[] = [],
): Promise<Outcome> {
  const carried = "patches" in proposal ? proposal : await carryPatches(context, proposal);
  if (!input.has("--leave-conflicts")) assertNoConflicts(carried, [options.command, ...input.operands]);
  const { workspace, changes, patches } = carried;
  const synced = await runSync(context, workspace, input, {
    judgeLicenses: true,
    ...options,
    told: changes.map(({ module }) => module),
  });
  const json = { changes, ...(patches.length > 0 && { patches }), ...synced.json };
  const report = [...changes.flatMap(changeLines), ...reportPatchChanges(context.host, carried), ...remarks];
  if (input.has("--dry-run")) return { json, lines: [...report, ...orElse(synced.lines, "Nothing would change.")] };
  saveScans(context);
  return { json, summary: [...report, ...orElse(synced.summary, "Nothing to change.")] };
}

function orElse(lines: readonly string[] | undefined, instead: string): readonly string[] {
  return lines?.length ? lines : [instead];
}

function changeLines(change: EntryChange): string[] {
  const { kind, module, from, to, replace, reason, addedPackages, removedPackages } = change;
  const name = moduleTitle(kind, module);
  const source = replace === undefined ? "" : ` => ${replace}`;
  if (to === undefined) return [`- ${name} ${from} (${reason})`];
  if (from === undefined) {
    const packages = addedPackages.length > 1 ? `; ${count(addedPackages.length, "package")}` : "";
    return [`+ ${name} ${to}${source} (${reason}${packages})`];
  }
  return [
    `~ ${name} ${from === to ? to : `${from} -> ${to}`}${source} (${reason})`,
    ...addedPackages.map((added) => `    + ${added}`),
    ...removedPackages.map((removed) => `    - ${removed}`),
  ];
}
