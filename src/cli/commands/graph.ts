import { dotLines, mermaidLines, treeLines } from "../../inspect/graph/formats.js";
import { syncedGraph } from "../../inspect/graph/synced-graph.js";
import { viewGraph } from "../../inspect/graph/view.js";
import type { Command } from "../command.js";

const FORMATS = new Map([
  ["tree", treeLines],
  ["dot", dotLines],
  ["mermaid", mermaidLines],
]);

export const command: Command = {
  description: "show what imports what",
  flags: [
    { syntax: "--format <format>", description: "how to draw it; a tree by default", choices: [...FORMATS.keys()] },
    { syntax: "--modules", description: "show modules, not packages" },
  ],
  examples: ["vendeps graph", "vendeps graph --modules --format mermaid", "vendeps graph --json"],
  run: (session, input) =>
    session.open("read", async ({ host }, workspace) => {
      const nodes = viewGraph(await syncedGraph(host, workspace), input.has("--modules"));
      const draw = FORMATS.get(input.value("--format") ?? "") ?? treeLines;
      const lines = draw(nodes);
      return { json: { nodes }, lines, summary: lines.length === 0 ? ["Nothing is vendored."] : [] };
    }),
};
