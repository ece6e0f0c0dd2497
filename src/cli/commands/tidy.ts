import { runKindCommands } from "../../execute/user-commands.js";
import { goVendorFolders } from "../../plan/foreign-files.js";
import { type Merge, mergeConflicts } from "../../resolve/merge/merge.js";
import { proposeTidy } from "../../resolve/tidy.js";
import { accessFor, type Command, runsPrograms } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

const STAGE_REMARK = "Once your own files have no conflicts left, `git add --all` marks the merge as resolved.";

export const command: Command = {
  description: "make deps.bzl match what the workspace uses; run it after go get, a bot or a merge",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps tidy", "vendeps tidy --dry-run"],
  run(session, input) {
    let merge: Merge | undefined;
    return session.open(
      accessFor(input),
      async (context, workspace) => {
        const proposal = await proposeTidy(context, workspace, merge?.held);
        const options = { command: "tidy", takeOver: goVendorFolders(proposal.workspace) };
        const outcome = await runProposal(context, proposal, input, options);
        const merged = merge?.files ?? [];
        const next = merged.length > 0 && !input.has("--dry-run") ? [STAGE_REMARK] : [];
        const report = input.has("--dry-run") ? "lines" : "summary";
        return {
          ...outcome,
          json: { ...outcome.json, merged },
          [report]: [...merged.flatMap(mergeLines), ...(outcome[report] ?? []), ...next],
        };
      },
      {
        async seed() {
          merge = await mergeConflicts(session.host, session.root());
          return merge.edits;
        },
        // Other tools go first: their failure then leaves nothing to undo, and their edits are seen.
        prelude: async (workspace) => runsPrograms(input) && runKindCommands(session.host, workspace, "tidy"),
      },
    );
  },
};

function mergeLines({ file, choices }: Merge["files"][number]): string[] {
  return [`Merged both sides of ${file}.`, ...choices.map((choice) => `    ${choice}`)];
}
