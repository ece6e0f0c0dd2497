import type { Command } from "../command.js";
import { historyOutcome, OVERWRITE } from "../history-outcome.js";

export const command: Command = {
  description: "bring back what undo took away",
  flags: [OVERWRITE],
  examples: ["vendeps redo"],
  run: (session, input) => historyOutcome(session, input, "redo"),
};
