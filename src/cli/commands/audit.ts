import { warn } from "../../base/host.js";
import { type AuditReport, audit, type Vulnerability } from "../../inspect/audit.js";
import { type ChainFinder, chainFinder, describeUnaudited, findingsOf } from "../../inspect/audit-findings.js";
import type { ModuleRecord } from "../../manifest/record.js";
import { DEPS_FILE, formatReplacement, GO_KIND } from "../../manifest/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { findManifest } from "../../plan/find-manifest.js";
import type { Command } from "../command.js";
import { problemLines } from "../reporter.js";

export const command: Command = {
  description: "look the vendored packages up in the Go vulnerability database",
  examples: ["vendeps audit", "vendeps audit --json", "vendeps audit --offline"],
  run(session) {
    return session.open("read", async ({ host }, workspace) => {
      const report = await audit(host, workspace, session.options);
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
    if (module.packages.length !== packages.size || module.packages.some((spec) => !packages.has(spec.name)))
      return name;
    listed.delete(name);
  }
  return [...listed.keys()][0];
}

function jsonOf(vulnerability: Vulnerability, chainOf: ChainFinder): object {
  const { advisory, module, packages, fixed, ignore } = vulnerability;
  const { id, aliases, summary, url } = advisory;
  return {
    ...{ id, aliases, summary, url },
    module: module.name,
    version: module.version,
    replace: module.replace && formatReplacement(module.replace),
    ...{ packages, fixed, chain: chainOf(vulnerability), ignore },
  };
}

function summaryOf({ vulnerabilities, ignored, unaudited, audited }: AuditReport): string[] {
  const count = vulnerabilities.length;
  const found =
    count === 0 ? "no known vulnerability" : `${count} ${count === 1 ? "vulnerability" : "vulnerabilities"}`;
  return [
    ...ignored.map(({ advisory, module, ignore }) => {
      return `Ignored: ${advisory.id} in ${module.name}${ignore?.until ? `, until ${ignore.until}` : ""}: ${ignore?.reason}`;
    }),
    ...unaudited.map(describeUnaudited),
    `Audited ${audited} ${audited === 1 ? "module" : "modules"}: ${found}${ignored.length > 0 ? `, ${ignored.length} ignored` : ""}.`,
  ];
}
