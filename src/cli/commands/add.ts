import { proposeAdd } from "../../resolve/add.js";
import { accessFor, type Command } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

export const command: Command = {
  description: "vendor packages, with all that they import",
  operands: "<package[@version]...>",
  flags: [{ syntax: "--kind <name>", description: "add whole modules of a custom kind" }, ...PROPOSAL_FLAGS],
  examples: [
    "vendeps add golang.org/x/text/language",
    "vendeps add github.com/spf13/cobra@v1.8.1 rsc.io/diff@master",
    "vendeps add --kind proto example.com/schemas@v1.2.0",
  ],
  run: (session, input) =>
    session.open(accessFor(input), async (context, workspace) => {
      const proposal = await proposeAdd(context, workspace, input.operands, input.value("--kind"));
      return runProposal(context, proposal, input, { command: "add" });
    }),
};
