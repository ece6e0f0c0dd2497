import { proposeRemove } from "../../resolve/remove.js";
import { accessFor, type Command } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

export const command: Command = {
  description: "drop packages or modules, with what only they needed",
  operands: "<name...>",
  offers: "modules",
  flags: [{ syntax: "--kind <name>", description: "the list to drop it from, if two have it" }, ...PROPOSAL_FLAGS],
  examples: ["vendeps remove github.com/spf13/cobra", "vendeps remove golang.org/x/text/language"],
  run: (session, input) =>
    session.open(accessFor(input), async (context, workspace) => {
      const proposal = await proposeRemove(context, workspace, input.operands, input.value("--kind"));
      return runProposal(context, proposal, input, { command: "remove", judgeLicenses: false });
    }),
};
