import { VendepsError } from "../../base/error.js";
import { sortedUnique } from "../../base/order.js";
import { loadWorkspace } from "../../manifest/load-workspace.js";
import { type Command, GLOBAL_FLAGS, HELP } from "../command.js";
import { SHELLS } from "../completion-scripts.js";

export const command: Command = {
  description: "print a completion script for your shell",
  operands: "<bash|zsh|fish>",
  offers: Object.keys(SHELLS),
  flags: [{ syntax: "--modules", description: "list the modules of deps.bzl, as the scripts ask", hidden: true }],
  examples: ["vendeps completion bash > ~/.vendeps.bash", "vendeps completion fish | source"],
  async run(session, input) {
    if (input.has("--modules")) {
      // It takes no lock, so that the Tab key never waits for another command.
      const modules = sortedUnique(loadWorkspace(session.root()).modules.map(({ name }) => name));
      return { json: { modules }, lines: modules };
    }
    const [shell] = input.operands;
    const scriptOf = Object.entries(SHELLS).find(([name]) => name === shell)?.[1];
    if (scriptOf === undefined) {
      throw new VendepsError("usage", `there is no completion for "${shell}"`, { hint: "Name bash, zsh or fish." });
    }
    const script = scriptOf(await session.loadCommands(), [...GLOBAL_FLAGS, HELP]);
    return { json: { script }, document: script };
  },
};
