import { runKindCommands } from "../../execute/user-commands.js";
import { proposeTidy } from "../../resolve/tidy.js";
import { accessFor, type Command, runsPrograms } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

export const command: Command = {
  description: "make deps.bzl match what the workspace uses, at go.mod's versions",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps tidy", "vendeps tidy --dry-run"],
  run: (session, input) =>
    session.open(
      accessFor(input),
      async (context, workspace) =>
        runProposal(context, await proposeTidy(context, workspace), input, { command: "tidy" }),
      // Other tools go first: their failure then leaves nothing to undo, and their edits are seen.
      { prelude: async (workspace) => runsPrograms(input) && runKindCommands(session.host, workspace, "tidy") },
    ),
};
