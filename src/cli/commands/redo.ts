import type { Command } from "../command.js";
import { OVERWRITE, runHistory } from "../run-history.js";

export const command: Command = {
  description: "bring back what undo took away",
  flags: [OVERWRITE],
  examples: ["vendeps redo"],
  run: (session, input) => runHistory(session, input, "redo"),
};
