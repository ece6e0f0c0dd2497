import { proposeUpdate } from "../../resolve/update.js";
import { parseAge } from "../../resolve/versions/update-target.js";
import { accessFor, type Command } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

export const command: Command = {
  description: "move all modules, or the named ones, to newer versions",
  operands: "[module[@version]...]",
  offers: "modules",
  flags: [
    { syntax: "--patch", description: "stay within each module's minor version" },
    { syntax: "--min-age <age>", description: "skip versions younger than this, such as 12h, 7d or 2w" },
    { syntax: "--security", description: "move only vulnerable modules, to the lowest fixed versions" },
    ...PROPOSAL_FLAGS,
  ],
  examples: [
    "vendeps update",
    "vendeps update --patch --min-age 7d --dry-run",
    "vendeps update golang.org/x/text@v0.14.0",
    "vendeps update --security",
  ],
  run(session, input) {
    const age = input.value("--min-age");
    const options = {
      modules: input.operands,
      patch: input.has("--patch"),
      minAge: age === undefined ? undefined : parseAge(age),
      security: input.has("--security"),
      leaveConflicts: input.has("--leave-conflicts"),
    };
    return session.open(accessFor(input), async (context, workspace) => {
      const proposal = await proposeUpdate(context, workspace, options);
      const { heldBack, advice } = proposal;
      const remarks = [
        ...heldBack.map(({ module, version, reason }) => `Held back ${module} ${version}: ${reason}.`),
        ...advice.flatMap(({ type, message }) => (type === "newer-major" ? `${message}.` : [])),
      ];
      const outcome = await runProposal(context, proposal, input, { command: "update" }, remarks);
      return { ...outcome, json: { ...outcome.json, heldBack, advice } };
    });
  },
};
