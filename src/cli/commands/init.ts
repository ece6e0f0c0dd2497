import { runHooks } from "../../execute/user-commands.js";
import { goVendorFolders } from "../../plan/foreign-files.js";
import { emptyWorkspaceFiles, newWorkspaceRoot, proposeInit } from "../../resolve/init.js";
import { accessFor, type Command, runsPrograms } from "../command.js";
import { PROPOSAL_FLAGS, runProposal } from "../run-proposal.js";

const EMPTY_REMARK = "deps.bzl is empty. `vendeps tidy` adds what your code imports, and `vendeps add` what you name.";

export const command: Command = {
  description: "write deps.bzl and vendeps.toml, from go.mod or go.work if there is one",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps init", "vendeps init -C path/to/project"],
  run(session, input) {
    const { host } = session;
    const start = session.startFolder();
    const root = input.has("-C") ? start : newWorkspaceRoot(start);
    if (root !== start) host.report({ type: "notice", message: `The workspace's root is ${root}.` });
    return session.open(
      accessFor(input),
      async (context, workspace) => {
        const proposal = await proposeInit(context, workspace);
        const options = { command: "init", isNewWorkspace: true, takeOver: goVendorFolders(proposal.workspace) };
        return runProposal(context, proposal, input, options, proposal.changes.length > 0 ? [] : [EMPTY_REMARK]);
      },
      {
        root,
        seed: () => emptyWorkspaceFiles(host, root),
        prelude: async (workspace) => runsPrograms(input) && runHooks(host, workspace, "before_init"),
      },
    );
  },
};
