import { sortedBy, sortedUnique } from "../../base/order.js";
import { lackingTerms } from "../../license/acceptable.js";
import { printExpression } from "../../license/expression.js";
import { type IdentifiedFile, printModuleLicense } from "../../license/module-license.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import { TomlFile } from "../../manifest/settings/toml-file.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Finding } from "../finding.js";
import { type LicensedModule, licensedModules } from "./licensed-modules.js";
import { type LicensePolicy, readLicensePolicy } from "./policy.js";

type Complaint = Pick<Finding, "message" | "files">;

/**
 * A warning for each exception that is not needed, then an error for each of `records` whose licence is missing,
 * unknown or not allowed. The errors are sorted by licence and share one hint, which settles them all. Only the files
 * of unknown and excepted modules are read. Throws when a `license` field or an allowed licence is not valid.
 */
export async function licenseFindings(workspace: Workspace, records: readonly ModuleRecord[]): Promise<Finding[]> {
  const policy = readLicensePolicy(workspace);
  const modules = licensedModules(workspace, records, policy);
  const refused = sortedBy(
    modules.filter(({ acceptedAs }) => acceptedAs === undefined),
    refusedLicense,
  );
  const hint = acceptHint(workspace, modules, refused);
  const errors = refused.map(async (module): Promise<Finding> => {
    const { name, at } = module.spec;
    const { message, files } = await complaintAbout(workspace, module, policy);
    const exception = workspace.settings.licenseExceptions.get(name);
    const lapse = exception
      ? `\nIts exception has lapsed: the terms are not those accepted as ${exception.license}.`
      : "";
    const license = refusedLicense(module);
    const finding = { type: "license", severity: "error", module: name, license, at, files, hint } as const;
    // The sentences of an unknown licence and the lapse of an exception must be read one by one.
    const isPlain = module.lacking.length > 0 && exception === undefined;
    return { ...finding, message: message + lapse, ...(isPlain && { commonCause: `${license} is not allowed, in:` }) };
  });
  return [...needlessExceptions(workspace, modules), ...(await Promise.all(errors))];
}

function refusedLicense({ license, lacking }: LicensedModule): string {
  return lacking.length > 0 ? lacking.join(" AND ") : printModuleLicense(license);
}

/** A licence that the user has so far accepted module by module is not proposed for all. */
function acceptHint(workspace: Workspace, modules: readonly LicensedModule[], refused: readonly LicensedModule[]) {
  const excepted = modules.filter(({ spec }) => workspace.settings.licenseExceptions.has(spec.name));
  const singly = new Set(excepted.flatMap(({ lacking }) => lacking));
  const isGeneral = ({ lacking }: LicensedModule) => lacking.length > 0 && !lacking.some((id) => singly.has(id));
  const licenses = sortedUnique(refused.filter(isGeneral).flatMap(({ lacking }) => lacking));
  const names = sortedUnique(refused.filter((module) => !isGeneral(module)).map(({ spec }) => spec.name));
  const operands = [...licenses, ...names].map((name) => (name.includes(" ") ? `"${name}"` : name));
  return [
    `If you accept these terms, run \`vendeps licenses --accept ${operands.join(" ")}\`.`,
    "A licence is then allowed for every module. A module path accepts that module alone, until its terms change.",
  ].join("\n");
}

async function complaintAbout(workspace: Workspace, module: LicensedModule, policy: LicensePolicy): Promise<Complaint> {
  const { spec, folder, license, lacking } = module;
  if (license.status === "missing") {
    return {
      message: `${spec.name} has no licence file${license.uncovered ? ` that covers ${license.uncovered}` : ""}`,
    };
  }
  if (license.status === "unknown") {
    const beside = license.files.length > 0 ? `, beside ${describeFiles(license.files)}` : "";
    const { describeUnknown } = await import("./describe-unknown.js");
    const details = await describeUnknown(workspace, module);
    return {
      message: [`${spec.name} has an unknown licence in ${license.paths.join(", ")}${beside}`, ...details].join("\n"),
      files: license.paths.map((path) => `${folder}/${path}`),
    };
  }

  const files = license.status === "detected" ? license.files : [];
  const refused = files.filter(({ expression }) => lackingTerms(expression, policy.allowed).length > 0);
  const terms = files.length > 0 ? describeFiles(files) : `${printExpression(license.expression)} (its license field)`;
  const lines = [
    `${spec.name} is under ${terms}, and ${lacking.join(", ")} ${lacking.length > 1 ? "are" : "is"} not allowed`,
  ];
  if (refused.length < files.length && files.every(({ path }) => !path.includes("/"))) {
    const choices = sortedUnique(files.map(({ expression }) => printExpression(expression))).join(" OR ");
    lines.push(`If it lets you choose among them, add to its module(...) in ${DEPS_FILE}: license = "${choices}",`);
  }
  return { message: lines.join("\n"), files: refused.map(({ path }) => `${folder}/${path}`) };
}

function describeFiles(files: readonly IdentifiedFile[]): string {
  return files.map(({ path, expression }) => `${printExpression(expression)} (${path})`).join(", ");
}

function needlessExceptions(workspace: Workspace, modules: readonly LicensedModule[]): Finding[] {
  return [...workspace.settings.licenseExceptions.keys()].flatMap((name): Finding[] => {
    const listed = workspace.modules.filter((spec) => spec.name === name);
    const passing = modules.filter(
      ({ spec, acceptedAs }) => spec.name === name && (acceptedAs === "allowed" || acceptedAs === "own"),
    );
    if (passing.length < listed.length) return [];
    const reason = listed.length === 0 ? `it is not in ${DEPS_FILE}` : "it is accepted without one";
    const line = new TomlFile(workspace.read(SETTINGS_FILE), SETTINGS_FILE).lineOf(["licenses", "exceptions", name]);
    const message = `the licence exception for ${name} is no longer needed: ${reason}`;
    const at = { file: SETTINGS_FILE, line };
    return [{ type: "license", severity: "warning", module: name, at, message, hint: "Delete the exception." }];
  });
}
