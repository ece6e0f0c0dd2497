import { warn } from "../../base/host.js";
import { type AuditReport, audit, type Vulnerability } from "../../inspect/audit/audit.js";
import { type ChainFinder, chainFinder, describeUnaudited, findingsOf } from "../../inspect/audit/findings.js";
import { DEPS_FILE, formatReplacement, GO_KIND } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import type { Command } from "../command.js";
import { problemLines } from "../problem-lines.js";
import { count } from "../wording.js";

export const command: Command = {
  description: "look the vendored packages up in the Go vulnerability database",
  examples: ["vendeps audit", "vendeps audit --json", "vendeps audit --offline"],
  run(session) {
    return session.open("read", async (context, workspace) => {
      const { host } = context;
      const report = await audit(context, workspace);
      const records = findManifest(workspace).manifest.modules;
      const unsynced = findUnsynced(workspace, records);
      if (unsynced !== undefined) {
        warn(host, {
          message: `${unsynced} is not vendored as ${DEPS_FILE} lists it, and ${DEPS_FILE} is what was audited`,
          hint: "Run `vendeps sync`.",
        });
      }
      const chainOf = chainFinder(workspace, records);
      const findings = findingsOf(report, chainOf);
      for (const { severity, message, at, hint } of findings) {
        if (severity === "warning") warn(host, { message, at, hint });
      }
      return {
        json: {
          ok: report.vulnerabilities.length === 0,
          audited: report.audited,
          vulnerabilities: report.vulnerabilities.map((found) => jsonOf(found, chainOf)),
          ignored: report.ignored.map((found) => jsonOf(found, chainOf)),
          unaudited: report.unaudited.map(({ name }) => name),
        },
        lines: findings.flatMap((finding) =>
          finding.severity === "error" ? [...problemLines("error", finding), ""] : [],
        ),
        summary: summaryOf(report),
        found: report.vulnerabilities.length > 0,
      };
    });
  },
};

/** The name of a module that deps.bzl and the last sync disagree about. */
function findUnsynced({ modules }: Workspace, records: readonly ModuleRecord[]): string | undefined {
  const listed = new Map(modules.filter(({ kind }) => kind === GO_KIND).map((module) => [module.name, module]));
  for (const { name, version, replace, packages } of records.filter(({ kind }) => kind === GO_KIND)) {
    const module = listed.get(name);
    if (module?.version !== version || (module.replace && formatReplacement(module.replace)) !== replace) return name;
    const hasAll = module.packages.every((spec) => packages.has(spec.name));
    if (!hasAll || module.packages.length !== packages.size) return name;
    listed.delete(name);
  }
  return [...listed.keys()][0];
}

function jsonOf(vulnerability: Vulnerability, chainOf: ChainFinder): object {
  const { advisory, module, packages, fixed, ignore } = vulnerability;
  return {
    id: advisory.id,
    aliases: advisory.aliases,
    summary: advisory.summary,
    url: advisory.url,
    module: module.name,
    version: module.version,
    replace: module.replace && formatReplacement(module.replace),
    packages,
    fixed,
    chain: chainOf(vulnerability),
    ignore: ignore && { id: ignore.id, reason: ignore.reason, until: ignore.until },
  };
}

function summaryOf({ vulnerabilities, ignored, unaudited, audited }: AuditReport): string[] {
  const found = ["no known vulnerability", "1 vulnerability"][vulnerabilities.length];
  const tally = [found ?? `${vulnerabilities.length} vulnerabilities`];
  if (ignored.length > 0) tally.push(`${ignored.length} ignored`);
  return [
    ...ignored.map(describeIgnored),
    ...unaudited.map(describeUnaudited),
    `Audited ${count(audited, "module")}: ${tally.join(", ")}.`,
  ];
}

function describeIgnored({ advisory, module, ignore }: Vulnerability): string {
  const until = ignore?.until ? `, until ${ignore.until}` : "";
  return `Ignored: ${advisory.id} in ${module.name}${until}: ${ignore?.reason}`;
}
