import { sortedUnique } from "../../base/order.js";
import { lackingTerms } from "../../license/acceptable.js";
import { type Expression, printExpression } from "../../license/expression.js";
import type { IdentifiedFile } from "../../license/module-license.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Finding } from "../finding.js";
import { type LicensedModule, licensedModules } from "./licensed-modules.js";
import { type LicensePolicy, readLicensePolicy } from "./policy.js";

type Complaint = Pick<Finding, "message" | "hint" | "files">;

/**
 * One finding for each of `records` whose licence is missing, unknown or not allowed. Reads no licence text.
 * Throws when a `license` field or an allowed licence is not valid.
 */
export function licenseFindings(workspace: Workspace, records: readonly ModuleRecord[]): Finding[] {
  const policy = readLicensePolicy(workspace);
  return licensedModules(workspace, records, policy).flatMap((module) => {
    const complaint = complaintAbout(module, policy, workspace.settings.allowedLicenses);
    if (complaint === undefined) return [];
    return [{ type: "license", severity: "error", module: module.spec.name, at: module.spec.at, ...complaint }];
  });
}

function complaintAbout(
  module: LicensedModule,
  policy: LicensePolicy,
  allow: readonly string[],
): Complaint | undefined {
  const { spec, folder, license } = module;
  if (license.status === "missing") {
    return {
      message: `${spec.name} has no licence file${license.uncovered ? ` that covers ${license.uncovered}` : ""}`,
      hint: fieldHint("Find out its terms", "<SPDX expression>"),
    };
  }
  if (license.status === "unknown") {
    const beside = license.files.length > 0 ? `, beside ${describeFiles(license.files)}` : "";
    return {
      message: `${spec.name} has an unknown licence in ${license.paths.join(", ")}${beside}`,
      files: license.paths.map((path) => `${folder}/${path}`),
      hint: fieldHint("Read its terms", "<SPDX expression>"),
    };
  }

  const lackingIn = (expression: Expression) => lackingTerms(expression, policy.allowed).map(printExpression);
  const lacking = sortedUnique(lackingIn(license.expression));
  if (lacking.length === 0) return undefined;
  const files = license.status === "detected" ? license.files : [];
  const refused = files.filter(({ expression }) => lackingIn(expression).length > 0);
  const terms = files.length > 0 ? describeFiles(files) : `${printExpression(license.expression)} (its license field)`;
  const hints = [
    `To accept ${lacking.length > 1 ? "them" : "it"}, put this line under [licenses] in ${SETTINGS_FILE}:`,
    `allow = [${[...allow, ...lacking].map((entry) => JSON.stringify(entry)).join(", ")}]`,
  ];
  if (refused.length < files.length && files.every(({ path }) => !path.includes("/"))) {
    const choices = sortedUnique(files.map(({ expression }) => printExpression(expression)));
    hints.push(fieldHint("If the module lets you choose among its licences", choices.join(" OR ")));
  }
  return {
    message: `${spec.name} is under ${terms}, and ${lacking.join(", ")} ${lacking.length > 1 ? "are" : "is"} not allowed`,
    files: refused.map(({ path }) => `${folder}/${path}`),
    hint: hints.join("\n"),
  };
}

function describeFiles(files: readonly IdentifiedFile[]): string {
  return files.map(({ path, expression }) => `${printExpression(expression)} (${path})`).join(", ");
}

function fieldHint(lead: string, expression: string): string {
  return `${lead}, then add this line to its module(...) in ${DEPS_FILE}:\nlicense = "${expression}",`;
}
