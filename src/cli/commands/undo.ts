import { withAccess } from "../../execute/transaction/access.js";
import { listHistory, type PastCommand } from "../../execute/transaction/undo.js";
import type { Command } from "../command.js";
import { describePast, OVERWRITE, runHistory } from "../run-history.js";

export const command: Command = {
  description: "take back the last command that changed the workspace",
  flags: [{ syntax: "--list", description: "show the history, and change nothing" }, OVERWRITE],
  examples: ["vendeps undo", "vendeps undo --list"],
  async run(session, input) {
    if (!input.has("--list")) return runHistory(session, input, "undo");
    const root = session.historyRoot();
    const history = await withAccess(session.host, root, "read", async () => listHistory(root));
    const line = (verb: string) => (past: PastCommand) =>
      `${verb}  ${past.time.replace(/\.\d+/, "")}  ${describePast(past)}`;
    const lines = [...history.redo.map(line("redo")).reverse(), ...history.undo.map(line("undo"))];
    return { json: history, lines: lines.length > 0 ? lines : ["The history is empty."] };
  },
};
