import { withAccess } from "../../execute/access.js";
import { standingVerdict } from "../../plan/verdict.js";
import { type Command, DRY_RUN, FORCE, type Input, NO_HOOKS, type Outcome } from "../command.js";
import type { Session } from "../session.js";
import { upToDate } from "../wording.js";

export const command: Command = {
  description: "make vendor/ match deps.bzl",
  flags: [
    DRY_RUN,
    { syntax: "--no-cache", description: "rebuild every module, even those proven fresh" },
    FORCE,
    NO_HOOKS,
    { syntax: "--no-bzlmod", description: "the original tool's -bzlmod=false", hidden: true },
  ],
  examples: ["vendeps sync", "vendeps sync --dry-run", "vendeps sync --offline -C path/to/workspace"],
  run: async (session, input) => (await unchanged(session, input)) ?? planAndRun(session, input),
};

/** The usual case, which is why all else is loaded later. */
async function unchanged(session: Session, input: Input): Promise<Outcome | undefined> {
  if (input.has("--no-cache") || input.has("--no-bzlmod")) return undefined;
  const root = session.root();
  const verdict = await withAccess(session.host, root, "read", async () =>
    standingVerdict(root, session.options.workerScript),
  );
  const json = { dryRun: input.has("--dry-run"), actions: [], edited: [], modules: [] };
  return verdict && { json, summary: [upToDate(verdict.vendorDir, verdict.modules)] };
}

function planAndRun(session: Session, input: Input): Promise<Outcome> {
  const dryRun = input.has("--dry-run");
  return session.open(dryRun ? "read" : "write", async (context, opened) => {
    const { syncOutcome } = await import("../sync-outcome.js");
    const workspace = input.has("--no-bzlmod")
      ? (await import("../../manifest/without-bzlmod.js")).withWorkspaceRulesGo(opened)
      : opened;
    const outcome = await syncOutcome(context, workspace, input, { command: "sync" });
    if (!dryRun && !input.has("--no-hooks")) {
      await (await import("../../execute/user-commands.js")).runKindCommands(context.host, workspace, "sync");
    }
    return outcome;
  });
}
