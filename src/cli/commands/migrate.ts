import { migrationFiles } from "../../migrate/seed.js";
import type { Command } from "../command.js";
import { runMigration } from "../run-migration.js";
import { PROPOSAL_FLAGS } from "../run-proposal.js";

export const command: Command = {
  description: "move over from Gazelle's go_deps, keeping overrides and labels",
  flags: PROPOSAL_FLAGS,
  examples: ["vendeps migrate --dry-run", "vendeps migrate"],
  run: (session, input) => runMigration(session, input, { command: "migrate", seed: migrationFiles, takesOver: true }),
};
