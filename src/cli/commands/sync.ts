import { isForbidden } from "../../base/files.js";
import { isInHookOf, withAccess } from "../../execute/transaction/access.js";
import { readStamp, type UpToDateStamp } from "../../plan/state/up-to-date-stamp.js";
import { accessFor, type Command, DRY_RUN, FORCE, type Input, NO_HOOKS, type Outcome } from "../command.js";
import type { Session } from "../session.js";
import { upToDate } from "../wording.js";

export const command: Command = {
  description: "make vendor/ match deps.bzl",
  flags: [
    DRY_RUN,
    { syntax: "--no-cache", description: "rebuild every module from its zip, even those proven fresh" },
    FORCE,
    NO_HOOKS,
    { syntax: "--no-bzlmod", description: "the original tool's -bzlmod=false", hidden: true },
  ],
  examples: ["vendeps sync", "vendeps sync --dry-run", "vendeps sync --offline -C path/to/workspace"],
  run: async (session, input) =>
    (await unchanged(session, input)) ?? planAndRun(session, input).catch((error) => unlessIdle(session, input, error)),
};

/** The fast path returns early if nothing changed since the last sync that had nothing to do. */
async function unchanged(session: Session, input: Input): Promise<Outcome | undefined> {
  if (input.has("--no-cache") || input.has("--no-bzlmod")) return undefined;
  const root = session.root();
  // A hook that runs Bazel gets here through the tools/bazel wrapper. The command around it does the syncing.
  if (isInHookOf(session.host, root) && !input.has("--dry-run")) return { json: idleJson(input) };
  const stamp = await withAccess(session.host, root, "read", async () => readStamp(root, session.options.workerScript));
  return stamp && idleOutcome(input, stamp);
}

/** A read-only workspace cannot be locked, which is no failure when there is nothing to do. */
async function unlessIdle(session: Session, input: Input, error: unknown): Promise<Outcome> {
  if (!isForbidden(error) || input.has("--no-cache") || input.has("--no-bzlmod")) throw error;
  return session.open("read", async ({ host }, workspace) => {
    const { actions, state } = await (await import("../../plan/pending.js")).pendingWork(host, workspace);
    if (actions.length > 0) throw error;
    return idleOutcome(input, { vendorDir: workspace.settings.vendorDir, modules: state.records.size });
  });
}

function idleOutcome(input: Input, { vendorDir, modules }: UpToDateStamp): Outcome {
  return { json: idleJson(input), summary: [upToDate(vendorDir, modules)] };
}

function idleJson(input: Input): object {
  return { dryRun: input.has("--dry-run"), actions: [], edited: [], modules: [] };
}

function planAndRun(session: Session, input: Input): Promise<Outcome> {
  return session.open(accessFor(input), async (context, opened) => {
    const { runSync } = await import("../run-sync.js");
    const workspace = input.has("--no-bzlmod")
      ? (await import("../../manifest/settings/without-bzlmod.js")).withWorkspaceRulesGo(opened)
      : opened;
    return runSync(context, workspace, input, { command: "sync", syncKinds: true, leaveStamp: true });
  });
}
