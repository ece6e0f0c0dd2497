import type { Command } from "../command.js";
import { historyOutcome, OVERWRITE } from "../run-history.js";

export const command: Command = {
  description: "bring back what undo took away",
  flags: [OVERWRITE],
  examples: ["vendeps redo"],
  run: (session, input) => historyOutcome(session, input, "redo"),
};
