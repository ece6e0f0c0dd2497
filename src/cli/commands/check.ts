import { problemsOf } from "../../base/error.js";
import type { Context } from "../../execute/context.js";
import { driftFindings, linkFindings } from "../../inspect/drift/drift.js";
import { goModDisagreements } from "../../inspect/drift/go-mod-agreement.js";
import { patchConflictFindings } from "../../inspect/drift/patch-conflicts.js";
import type { Finding } from "../../inspect/finding.js";
import { readOwnCodeAhead } from "../../inspect/first-party/read-ahead.js";
import { unlistedFindings } from "../../inspect/graph/unlisted.js";
import { unusedFindings } from "../../inspect/graph/unused.js";
import { labelFindings } from "../../inspect/labels/findings.js";
import { licenseFindings } from "../../inspect/licenses/findings.js";
import { unbuildableFindings } from "../../inspect/unbuildable.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { pendingWork } from "../../plan/pending.js";
import type { Command } from "../command.js";
import { githubAnnotation } from "../github-annotations.js";
import { findingLines } from "../problem-lines.js";
import { count } from "../wording.js";

export const command: Command = {
  description: "fail on drift, refused licences, or disagreement with go.mod (for CI)",
  flags: [
    { syntax: "--strict", description: "fail on warnings too, such as unused packages" },
    { syntax: "--audit", description: "also fail on known vulnerabilities, which needs their database" },
    { syntax: "--format <format>", description: "how to print findings", choices: ["text", "github"] },
  ],
  examples: ["vendeps check", "vendeps check --strict --audit --format github"],
  run: (session, input) =>
    session.open("read", async (context, workspace) => {
      const found = await gather(context, workspace, input.has("--audit"));
      const findings = input.has("--strict")
        ? found.map((finding) => ({ ...finding, severity: "error" as const }))
        : found;
      const errors = findings.filter(({ severity }) => severity === "error").length;
      const lines =
        input.value("--format") === "github"
          ? findings.map((finding) => githubAnnotation(finding, workspace.root, context.host.env.GITHUB_WORKSPACE))
          : findingLines(findings, input.has("--verbose"));
      const tally = `${count(errors, "error")}, ${count(findings.length - errors, "warning")}`;
      const summary = `Checked ${count(workspace.modules.length, "module")}: ${findings.length > 0 ? tally : "all is well"}.`;
      const listed = findings.map(({ commonCause: _, ...finding }) => finding);
      return { json: { ok: errors === 0, findings: listed }, lines, summary: [summary], found: errors > 0 };
    }),
  failureLines(session, input, error) {
    if (input.value("--format") !== "github") return [];
    const root = error.at || error.problems.length > 0 ? session.root() : ".";
    return problemsOf(error).map((problem) =>
      githubAnnotation({ type: "check", severity: "error", ...problem }, root, session.host.env.GITHUB_WORKSPACE),
    );
  },
};

async function gather(context: Context, workspace: Workspace, withAudit: boolean): Promise<Finding[]> {
  const pending = await pendingWork(context.host, workspace, {
    readContent: true,
    lenient: true,
    acceptEarlierRelease: true,
  });
  const listed = new Set(workspace.modules.map(moduleKey));
  const { condition, manifest } = pending.state;
  const records = condition === "original" ? [] : manifest.modules.filter((record) => listed.has(moduleKey(record)));
  await readOwnCodeAhead(context, workspace, { readContent: true });
  const findings = [
    ...(await driftFindings(context, pending)),
    ...goModDisagreements(workspace).map((problem): Finding => ({ type: "go-mod", severity: "error", ...problem })),
    ...unlistedFindings(workspace, records),
    ...labelFindings(workspace, records),
    ...unusedFindings(workspace, records),
    ...unbuildableFindings(pending, records),
    ...linkFindings(workspace),
    ...patchConflictFindings(workspace),
    ...(await licenseFindings(workspace, records)),
  ];
  if (!withAudit) return findings;
  const { auditFindings } = await import("../../inspect/audit/findings.js");
  return [...findings, ...(await auditFindings(context, workspace, records))];
}
