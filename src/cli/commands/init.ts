import { emptyWorkspaceFiles, goVendorFolders, proposeInit } from "../../resolve/tidy.js";
import { type Command, FORCE, NO_HOOKS, NO_SYNC } from "../command.js";
import { proposalOutcome } from "../proposal-outcome.js";

export const command: Command = {
  description: "write deps.bzl and vendeps.toml, from go.mod or go.work if there is one",
  flags: [NO_SYNC, FORCE, NO_HOOKS],
  examples: ["vendeps init", "vendeps init -C path/to/project"],
  run(session, input) {
    const root = session.startFolder();
    return session.open(
      "write",
      async (context, workspace) => {
        const options = { command: "init", takeOver: goVendorFolders(workspace) };
        return proposalOutcome(context, await proposeInit(context, workspace), input, options);
      },
      { root, seed: () => emptyWorkspaceFiles(session.host, root) },
    );
  },
};
