import { runKindCommands } from "../../execute/user-commands.js";
import { withWorkspaceRulesGo } from "../../manifest/without-bzlmod.js";
import { type Command, DRY_RUN, FORCE, NO_HOOKS } from "../command.js";
import { syncOutcome } from "../sync-outcome.js";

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
  run(session, input) {
    const dryRun = input.has("--dry-run");
    return session.open(dryRun ? "read" : "write", async (context, opened) => {
      const workspace = input.has("--no-bzlmod") ? withWorkspaceRulesGo(opened) : opened;
      const outcome = await syncOutcome(context, workspace, input, { command: "sync" });
      if (!dryRun) await runKindCommands(context.host, workspace, "sync");
      return outcome;
    });
  },
};
