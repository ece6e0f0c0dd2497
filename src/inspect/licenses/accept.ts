// Turns the names after `licenses --accept` into edits of vendeps.toml.
import { type Problem, VendepsError } from "../../base/error.js";
import { closestWord } from "../../base/suggest.js";
import { lackingTerms, parseAllowEntry } from "../../license/acceptable.js";
import { printExpression } from "../../license/expression.js";
import { printModuleLicense } from "../../license/module-license.js";
import { SettingsEditor } from "../../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Edits, Workspace } from "../../manifest/workspace.js";
import { type LicensedModule, termsDigest } from "./licensed-modules.js";
import { type LicensePolicy, meantIdentifier } from "./policy.js";

export interface Acceptance {
  readonly name: string;
  readonly type: "license" | "module";
  /** What was accepted: an SPDX expression, "unknown" or "missing". */
  readonly license: string;
  /** False when `check` accepted it already. */
  readonly changed: boolean;
}

const ALLOW = ["licenses", "allow"];

/** Throws, with every name that is neither a vendored module nor a licence, before anything is changed. */
export function acceptLicenses(
  workspace: Workspace,
  modules: readonly LicensedModule[],
  policy: LicensePolicy,
  names: readonly string[],
): { accepted: Acceptance[]; edits: Edits } {
  const editor = new SettingsEditor(workspace.read(SETTINGS_FILE));
  const problems: Problem[] = [];
  const accepted = [...new Set(names)].flatMap((name): Acceptance[] => {
    const named = modules.filter(({ spec }) => spec.name === name);
    const refused = named.find(({ acceptedAs }) => acceptedAs === undefined);
    const module = refused ?? named[0];
    if (module) {
      const license = printModuleLicense(module.license);
      const digest = termsDigest(workspace, modules, name);
      const key = ["licenses", "exceptions", name];
      // A renewal changes only the values, so that comments between them stay.
      if (refused && editor.get(key)) editor.set([...key, "license"], license).set([...key, "digest"], digest);
      else if (refused) editor.set(key, { license, digest });
      return [{ name, type: "module", license, changed: refused !== undefined }];
    }
    const term = parseAllowEntry(name);
    if (term === undefined) {
      problems.push(unknownName(name, modules));
      return [];
    }
    const license = printExpression(term);
    const changed = lackingTerms(term, policy.allowed).length > 0;
    // A list replaces the default, so a new list starts from it.
    if (changed && editor.get(ALLOW) === undefined) editor.set(ALLOW, workspace.settings.allowedLicenses);
    if (changed) editor.add(ALLOW, [license]);
    return [{ name, type: "license", license, changed }];
  });
  const [first, second] = problems;
  if (second) throw new VendepsError("usage", `${problems.length} names cannot be accepted`, { problems });
  if (first) throw new VendepsError("usage", first.message, first);
  return { accepted, edits: editor.edits() };
}

function unknownName(name: string, modules: readonly LicensedModule[]): Problem {
  const paths = modules.map(({ spec }) => spec.name);
  const owner = modules.find(({ record }) => record.packages.has(name))?.spec.name;
  const meant = owner ?? closestWord(name, paths) ?? meantIdentifier(name);
  return {
    message: `${JSON.stringify(name)} is neither a vendored module nor one SPDX identifier`,
    hint: meant === undefined ? "`vendeps licenses` lists the modules and their licences." : `Did you mean ${meant}?`,
  };
}
