import { markdownReport } from "../../review/markdown-report.js";
import { review } from "../../review/review.js";
import { openComparison } from "../../review/revisions.js";
import { textReport } from "../../review/text-report.js";
import type { Command } from "../command.js";

export const command: Command = {
  description: "tell a reviewer what changed in the dependencies since a git revision",
  operands: "[revision]",
  flags: [{ syntax: "--format <format>", description: "how to print the report", choices: ["text", "markdown"] }],
  examples: ["vendeps diff", "vendeps diff origin/main...HEAD --format markdown"],
  run: (session, input) =>
    session.open("read", async ({ host }, workspace) => {
      const json = await review(
        host,
        workspace,
        await openComparison(host, workspace.root, input.operands[0] ?? "HEAD"),
      );
      return input.value("--format") === "markdown"
        ? { json, document: markdownReport(json) }
        : { json, lines: textReport(json) };
    }),
};
