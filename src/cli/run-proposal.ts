import type { Context } from "../execute/context.js";
import type { EntryChange, Proposal } from "../resolve/proposal.js";
import { DRY_RUN, FORCE, type Input, NO_HOOKS, NO_SYNC, type Outcome } from "./command.js";
import { type RunSyncOptions, runSync } from "./run-sync.js";
import { count, moduleTitle } from "./wording.js";

/** The flags that `runProposal` obeys. */
export const PROPOSAL_FLAGS = [DRY_RUN, NO_SYNC, FORCE, NO_HOOKS];

/** Writes and syncs what a command proposes, and reports each module's change with its reason. */
export async function runProposal(
  context: Context,
  { workspace, changes }: Proposal,
  input: Input,
  options: RunSyncOptions,
  remarks: readonly string[] = [],
): Promise<Outcome> {
  const synced = await runSync(context, workspace, input, {
    judgeLicenses: true,
    ...options,
    told: changes.map(({ module }) => module),
  });
  const json = { changes, ...synced.json };
  const report = [...changes.flatMap(changeLines), ...remarks];
  if (input.has("--dry-run")) return { json, lines: [...report, ...orElse(synced.lines, "Nothing would change.")] };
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
