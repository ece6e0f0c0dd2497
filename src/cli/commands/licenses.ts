import { VendepsError } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { type LicensedModule, licensedModules } from "../../inspect/licenses/licensed-modules.js";
import { type LicensePolicy, readLicensePolicy } from "../../inspect/licenses/policy.js";
import { collectSbom } from "../../inspect/licenses/sbom.js";
import { lackingTerms } from "../../license/acceptable.js";
import { printModuleLicense } from "../../license/module-license.js";
import { cycloneDxDocument } from "../../license/sbom/cyclonedx.js";
import { noticesDocument } from "../../license/sbom/notices.js";
import type { Sbom } from "../../license/sbom/sbom.js";
import { spdxDocument } from "../../license/sbom/spdx.js";
import { isModuleAction, isSourceAction } from "../../plan/actions.js";
import { pendingWork } from "../../plan/pending.js";
import { readRecords } from "../../plan/state/find-manifest.js";
import type { Command } from "../command.js";

/** Filled in by the build. */
declare const VENDEPS_VERSION: string;

const DOCUMENTS: Readonly<Record<string, (sbom: Sbom) => string>> = {
  notices: (sbom) => noticesDocument(sbom.components),
  spdx: (sbom) => jsonText(spdxDocument(sbom, VENDEPS_VERSION)),
  cyclonedx: (sbom) => jsonText(cycloneDxDocument(sbom, VENDEPS_VERSION)),
};

export const command: Command = {
  description: "list each module's licence, or print third-party notices or an SBOM",
  flags: [{ syntax: "--format <format>", description: "what to print", choices: ["table", ...Object.keys(DOCUMENTS)] }],
  examples: [
    "vendeps licenses",
    "vendeps licenses --format notices > THIRD_PARTY_NOTICES.txt",
    "vendeps licenses --format spdx > sbom.spdx.json",
  ],
  run(session, input) {
    const format = input.value("--format") ?? "table";
    const render = DOCUMENTS[format];
    return session.open("read", async ({ host }, workspace) => {
      const policy = readLicensePolicy(workspace);
      const modules = licensedModules(workspace, readRecords(workspace), policy);
      const { actions, state } = await pendingWork(host, workspace, { acceptEarlierRelease: true });
      const stale = actions.filter(isModuleAction).find(isSourceAction);
      if (stale) {
        const problem = { message: `${stale.module} is not synced: ${stale.reason}`, hint: "Run `vendeps sync`." };
        // A document is passed on to others, who never see a warning.
        if (render) throw new VendepsError("workspace", problem.message, problem);
        warn(host, problem);
      }
      if (render) return { json: {}, document: render(collectSbom(host, workspace, modules, state.files.keys())) };
      const rows = modules.map((module) => rowOf(module, policy));
      return { json: { modules: rows }, lines: rows.length > 0 ? table(rows) : ["No module is vendored."] };
    });
  },
};

function jsonText(value: object): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

function rowOf({ record, license }: LicensedModule, policy: LicensePolicy) {
  return {
    kind: record.kind,
    module: record.name,
    version: record.version,
    replace: record.replace,
    license: printModuleLicense(license),
    declared: license.status === "declared",
    allowed: "expression" in license && lackingTerms(license.expression, policy.allowed).length === 0,
    files: record.licenses,
  };
}

function table(rows: readonly ReturnType<typeof rowOf>[]): string[] {
  const cells = rows.map(({ module, version, replace, license, declared, allowed, files }) => {
    const named = files.map((file) => (file.license === license ? file.path : `${file.path} (${file.license})`));
    const sources = [...(declared ? ["license field"] : []), ...named].join(", ");
    return [module, replace === undefined ? version : `=> ${replace}`, license, allowed ? "yes" : "no", sources];
  });
  const all = [["MODULE", "VERSION", "LICENCE", "ALLOWED", "FROM"], ...cells];
  const widths = [0, 1, 2, 3].map((column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return all.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}
