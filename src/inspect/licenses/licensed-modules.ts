import { sha256 } from "../../base/hash.js";
import { sortedUnique } from "../../base/order.js";
import { lackingTerms } from "../../license/acceptable.js";
import { printExpression } from "../../license/expression.js";
import { decodeNotice } from "../../license/license-files.js";
import { type ModuleLicense, moduleLicense } from "../../license/module-license.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { Layout } from "../../plan/layout.js";
import { isOwnCode } from "./own-code.js";
import type { LicensePolicy } from "./policy.js";

interface VendoredModule {
  readonly spec: ModuleSpec;
  readonly record: ModuleRecord;
  /** From the workspace root. */
  readonly folder: string;
}

export interface LicensedModule extends VendoredModule {
  readonly license: ModuleLicense;
  /** The fewest licences that the allow list lacks for it. Empty when its licence is unknown or missing. */
  readonly lacking: readonly string[];
  /** Why `check` accepts it. Undefined when it does not. */
  readonly acceptedAs: "allowed" | "own" | "exception" | undefined;
}

/** The modules that are both listed and vendored, in the order of `records`. Any other is drift, not our business. */
export function licensedModules(
  workspace: Workspace,
  records: readonly ModuleRecord[],
  policy: LicensePolicy,
): LicensedModule[] {
  const layout = Layout.wanted(workspace);
  const specs = new Map(workspace.modules.map((spec) => [moduleKey(spec), spec]));
  const modules = records.flatMap((record) => {
    const spec = specs.get(moduleKey(record));
    return spec === undefined ? [] : [{ spec, record, folder: layout.folderOf(spec) }];
  });
  return modules.map((module) => {
    const { spec, record } = module;
    const license = moduleLicense(record, policy.declared.get(spec));
    const terms = "expression" in license ? lackingTerms(license.expression, policy.allowed) : undefined;
    const exception = workspace.settings.licenseExceptions.get(spec.name);
    const acceptedAs = (): LicensedModule["acceptedAs"] => {
      if (terms?.length === 0) return "allowed";
      if (isOwnCode(workspace, spec, record)) return "own";
      return exception && exception.digest === termsDigest(workspace, modules, spec.name) ? "exception" : undefined;
    };
    return { ...module, license, lacking: sortedUnique((terms ?? []).map(printExpression)), acceptedAs: acceptedAs() };
  });
}

/**
 * What an exception is tied to: the vendored licence files and the `license` field of the module `name`, of any kind.
 * White space and the files' names do not count, so neither git's line ends nor a rename make an exception lapse.
 */
export function termsDigest(workspace: Workspace, modules: readonly VendoredModule[], name: string): string {
  const texts = modules
    .filter(({ spec }) => spec.name === name)
    .flatMap(({ spec, record, folder }) => [
      spec.license ?? "",
      ...record.licenses.map(({ path }) => decodeNotice(workspace.read(`${folder}/${path}`) ?? Buffer.alloc(0))),
    ]);
  const terms = sortedUnique(texts.map((text) => text.replace(/\s+/g, " ").trim()));
  return sha256(terms.join("\n")).slice(0, 32);
}
