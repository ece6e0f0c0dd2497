import { newWorkspaceFiles } from "../../migrate/seed.js";
import type { Command } from "../command.js";
import { runMigration } from "../run-migration.js";
import { PROPOSAL_FLAGS } from "../run-proposal.js";

export const command: Command = {
  description: "write deps.bzl and vendeps.toml, from go.mod or go.work if there is one",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps init", "vendeps init -C path/to/project"],
  run: (session, input) => runMigration(session, input, { command: "init", seed: newWorkspaceFiles, takesOver: false }),
};
