import { runKindCommands } from "../../execute/user-commands.js";
import { loadWorkspace } from "../../manifest/load-workspace.js";
import { proposeTidy } from "../../resolve/tidy.js";
import type { Command } from "../command.js";
import { accessFor, PROPOSAL_FLAGS, proposalOutcome } from "../proposal-outcome.js";

export const command: Command = {
  description: "make deps.bzl match what the workspace uses, at go.mod's versions",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps tidy", "vendeps tidy --dry-run"],
  run: (session, input) =>
    session.open(accessFor(input), async (context, opened) => {
      // Other tools go first: their failure then leaves nothing to undo, and their edits are seen.
      const runsTools =
        !input.has("--dry-run") && [...opened.settings.kinds.values()].some(({ commands }) => commands.tidy);
      if (runsTools) await runKindCommands(context.host, opened, "tidy");
      const workspace = runsTools ? loadWorkspace(opened.root) : opened;
      return proposalOutcome(context, await proposeTidy(context, workspace), input, { command: "tidy" });
    }),
};
