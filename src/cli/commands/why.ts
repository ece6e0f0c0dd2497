import { syncedGraph } from "../../inspect/graph/synced-graph.js";
import { explain, explanationLines } from "../../inspect/graph/why.js";
import { readTypedName } from "../../inspect/typed-name.js";
import type { Command } from "../command.js";

export const command: Command = {
  description: "show the shortest import chain from your code to a package or module",
  operands: "<name>",
  offers: "modules",
  examples: ["vendeps why golang.org/x/text/transform", "vendeps why golang.org/x/text --json"],
  run: (session, { operands: [typed = ""] }) =>
    session.open("read", async ({ host }, workspace) => {
      const explanation = explain(await syncedGraph(host, workspace), readTypedName(workspace, typed));
      return { json: explanation, lines: explanationLines(explanation) };
    }),
};
