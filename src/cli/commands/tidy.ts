import { runKindCommands } from "../../execute/user-commands.js";
import { loadWorkspace } from "../../manifest/load-workspace.js";
import { proposeTidy } from "../../resolve/tidy.js";
import { type Command, FORCE, NO_HOOKS, NO_SYNC } from "../command.js";
import { proposalOutcome } from "../proposal-outcome.js";

export const command: Command = {
  description: "make deps.bzl match what the workspace uses, at go.mod's versions",
  flags: [NO_SYNC, FORCE, NO_HOOKS],
  examples: ["vendeps tidy", "vendeps tidy --no-sync"],
  run: (session, input) =>
    session.open("write", async (context, opened) => {
      // Other tools go first: their failure then leaves nothing to undo, and their edits are seen.
      await runKindCommands(context.host, opened, "tidy");
      const hasTools = [...opened.settings.kinds.values()].some(({ commands }) => commands.tidy);
      const workspace = hasTools ? loadWorkspace(opened.root) : opened;
      return proposalOutcome(context, await proposeTidy(context, workspace), input, { command: "tidy" });
    }),
};
