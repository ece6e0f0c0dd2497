// One licence for a module, from its `license` field or else from all its licence files.
import { baseName, relativeTo, selfAndParents } from "../base/slash-path.js";
import type { LicenseFile, ModuleRecord } from "../manifest/record/record.js";
import { allOf, type Expression, parseExpression, printExpression, termsOf } from "./expression.js";
import { coveredFolder, UNKNOWN_LICENSE } from "./license-files.js";

export type ModuleLicense =
  | { readonly status: "declared"; readonly expression: Expression }
  | { readonly status: "detected"; readonly expression: Expression; readonly files: readonly IdentifiedFile[] }
  | { readonly status: "unknown"; readonly paths: readonly string[]; readonly files: readonly IdentifiedFile[] }
  /** `uncovered` is a package that no licence file is above, when only subfolders have one. */
  | { readonly status: "missing"; readonly uncovered: string | undefined };

export interface IdentifiedFile {
  readonly path: string;
  readonly expression: Expression;
}

type Vendored = Pick<ModuleRecord, "name" | "licenses" | "packages" | "directories">;

export function moduleLicense(record: Vendored, declared: Expression | undefined): ModuleLicense {
  if (declared) return { status: "declared", expression: declared };
  const forCode = record.licenses.filter((file) => !isForDocumentation(file));
  const binding = forCode.length > 0 ? forCode : record.licenses;
  const parsed = binding.map(({ path, license }) => ({ path, expression: parseExpression(license) }));
  const identified = parsed.filter((file): file is IdentifiedFile => file.expression !== undefined);
  const files = identified.filter((file) => !identified.some((other) => isAlternativeOf(file, other)));

  const paths = parsed.filter(({ expression }) => expression === undefined).map(({ path }) => path);
  if (paths.length > 0) return { status: "unknown", paths, files };
  if (files.length === 0) return { status: "missing", uncovered: undefined };
  const uncovered = uncoveredPackage(record, files);
  if (uncovered !== undefined) return { status: "missing", uncovered };
  // File names cannot tell a choice of licences from parts under different ones, so every file binds.
  return { status: "detected", expression: allOf(files.map(({ expression }) => expression)), files };
}

/** An SPDX expression, "unknown" or "missing". */
export function printModuleLicense(license: ModuleLicense): string {
  if ("expression" in license) return printExpression(license.expression);
  return license.status === "unknown" ? UNKNOWN_LICENSE : "missing";
}

/** A file such as LICENSE.docs, with a licence made for prose. Nothing that it covers is compiled. */
function isForDocumentation({ path, license }: LicenseFile): boolean {
  return /(?:^|[-_.])doc(?:s|umentation)?(?:$|[-_.])/i.test(baseName(path)) && /^(?:CC-BY|GFDL)\S+$/.test(license);
}

/** Whether `file` is the text of one choice that `offer`, in the same folder, gives. */
function isAlternativeOf(file: IdentifiedFile, offer: IdentifiedFile): boolean {
  const { expression } = offer;
  if (!("parts" in expression) || coveredFolder(file.path) !== coveredFolder(offer.path)) return false;
  return termsOf(expression).map(printExpression).includes(printExpression(file.expression));
}

function uncoveredPackage(record: Vendored, files: readonly IdentifiedFile[]): string | undefined {
  const folders = new Set(files.map(({ path }) => coveredFolder(path)));
  if (folders.has("")) return undefined;
  return [...record.packages.keys(), ...record.directories].find(
    (name) => ![...selfAndParents(relativeTo(name, record.name))].some((folder) => folders.has(folder)),
  );
}
