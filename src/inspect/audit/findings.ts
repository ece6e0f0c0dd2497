// An audit's result, explained: how each vulnerability is reached, and what ends it.
import { DEPS_FILE, formatReplacement, GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { type AuditIgnore, SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Finding } from "../finding.js";
import { chainTo, decidingUse, type GraphNode, importGraph, NEEDS } from "../graph/import-graph.js";
import { type AuditContext, type AuditReport, audit, type Vulnerability } from "./audit.js";

/** The first-party file, when one leads there, and then import paths. Empty when nothing uses the vulnerable code. */
export type ChainFinder = (vulnerability: Vulnerability) => string[];

/** What `check --audit` adds: an error for each vulnerability, and a warning for each ignore that matches nothing. */
export async function auditFindings(
  context: AuditContext,
  workspace: Workspace,
  records: readonly ModuleRecord[],
): Promise<Finding[]> {
  const report = await audit(context, workspace);
  for (const module of report.unaudited) context.host.report({ type: "notice", message: describeUnaudited(module) });
  return findingsOf(report, chainFinder(workspace, records));
}

export function findingsOf(report: AuditReport, chainOf: ChainFinder): Finding[] {
  return [
    ...report.vulnerabilities.map((vulnerability) => vulnerabilityFinding(vulnerability, chainOf(vulnerability))),
    ...report.staleIgnores.map(staleIgnoreFinding),
  ];
}

export function describeUnaudited({ name, replace }: ModuleSpec): string {
  return `Not audited: ${name}, which comes from the folder ${replace && formatReplacement(replace)}.`;
}

/** Scans first-party code only when it is first asked, since a clean audit needs no chain. */
export function chainFinder(workspace: Workspace, records: readonly ModuleRecord[]): ChainFinder {
  let nodes: readonly GraphNode[] | undefined;
  return ({ module, packages }) => {
    nodes ??= importGraph(workspace, records).nodes.filter(({ kind, need }) => kind === GO_KIND && need !== "none");
    const chains = nodes
      .filter((node) => node.module === module && (packages.length === 0 || packages.includes(node.name)))
      .map((node) => ({ rank: NEEDS.indexOf(node.need), steps: chainTo(node) }))
      .sort((a, b) => a.rank - b.rank || a.steps.length - b.steps.length);
    const steps = chains[0]?.steps ?? [];
    const file = steps[0] && decidingUse(steps[0])?.file;
    return [...(file === undefined ? [] : [file]), ...steps.map(({ name }) => name)];
  };
}

function vulnerabilityFinding(vulnerability: Vulnerability, chain: readonly string[]): Finding {
  const { advisory, module, source, packages, fixed, ignore } = vulnerability;
  const fork = module.replace ? ` (which replaces ${module.name})` : "";
  const details = {
    aliases: advisory.aliases.join(", "),
    packages: packages.join(", ") || "the whole module",
    "fixed in": fixed ?? "no version yet",
    "imported by": chain.join(" -> ") || "nothing that vendeps can see",
    more: advisory.url,
    ignored: ignore && `until ${ignore.until}, which has passed (${ignore.reason})`,
  };
  return {
    type: "vulnerability",
    severity: "error",
    module: module.name,
    at: module.at,
    message: [
      `${advisory.id} in ${source.path}@${source.version}${fork}${advisory.summary && `: ${advisory.summary}`}`,
      ...Object.entries(details).flatMap(([label, value]) => (value ? [`${label}: ${value}`] : [])),
    ].join("\n"),
    hint: remedyFor(vulnerability),
  };
}

function remedyFor({ advisory, module, source, fixed, ignore }: Vulnerability): string {
  const ignoring = ignore
    ? `move the \`until\` of its ignore in ${SETTINGS_FILE}.`
    : `add to ${SETTINGS_FILE}:\n[[audit.ignore]]\nid = "${advisory.id}"\nreason = "<why>"`;
  if (fixed === undefined) return `Patch or drop the package. If it cannot harm you, ${ignoring}`;
  const update = module.replace
    ? `Run \`vendeps update ${module.name}@${fixed}\`, which moves its replacement ${source.path}.`
    : module.hold
      ? `Take \`hold\` off ${module.name} in ${DEPS_FILE}, and run \`vendeps update --security\`.`
      : "Run `vendeps update --security`.";
  return module.patches.length > 0 ? `${update} If one of its patches is the fix, ${ignoring}` : update;
}

function staleIgnoreFinding({ id }: AuditIgnore): Finding {
  return {
    type: "vulnerability",
    severity: "warning",
    message: `the ignore of ${id} matches no vulnerability`,
    at: { file: SETTINGS_FILE },
    hint: "Remove that [[audit.ignore]] entry.",
  };
}
