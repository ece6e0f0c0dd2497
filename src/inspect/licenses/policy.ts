// The `license` fields of deps.bzl and the `allow` list of vendeps.toml, parsed.
import identifiers from "spdx-license-ids/index.json" with { type: "json" };
import { type Location, type Problem, VendepsError } from "../../base/error.js";
import { closestWord } from "../../base/suggest.js";
import { decodeText } from "../../base/text.js";
import { parseAllowEntry } from "../../license/acceptable.js";
import { type Expression, parseExpression, type Term } from "../../license/expression.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";

export interface LicensePolicy {
  readonly allowed: readonly Term[];
  /** The modules that have a `license` field. */
  readonly declared: ReadonlyMap<ModuleSpec, Expression>;
}

export function readLicensePolicy(workspace: Workspace): LicensePolicy {
  const problems: Problem[] = [];
  const declared = new Map<ModuleSpec, Expression>();
  for (const module of workspace.modules) {
    if (module.license === undefined) continue;
    const expression = parseExpression(module.license);
    if (expression) declared.set(module, expression);
    else {
      problems.push({
        message: `the license of ${module.name}, ${JSON.stringify(module.license)}, is no SPDX expression`,
        at: findString(workspace, module.at, module.license),
        hint: spellingHint(module.license, "Join SPDX identifiers with AND, OR and WITH"),
      });
    }
  }
  const allowed = workspace.settings.allowedLicenses.flatMap((entry) => {
    const term = parseAllowEntry(entry);
    if (term) return [term];
    problems.push({
      message: `${JSON.stringify(entry)} in licenses.allow is not one SPDX identifier`,
      at: findString(workspace, { file: SETTINGS_FILE }, entry),
      hint: spellingHint(entry, "List each SPDX identifier by itself"),
    });
    return [];
  });

  const [first, second] = problems;
  if (second) throw new VendepsError("license", `${problems.length} licence names are not valid`, { problems });
  if (first) throw new VendepsError("license", first.message, first);
  return { allowed, declared };
}

export function meantIdentifier(text: string): string | undefined {
  return closestWord(text.trim().replace(/\s+/g, "-"), identifiers);
}

function spellingHint(text: string, rule: string): string {
  const meant = meantIdentifier(text);
  if (meant !== undefined) return `Did you mean "${meant}"?`;
  return `${rule}, as spdx.org/licenses spells them. Name any other licence "LicenseRef-Name".`;
}

/** Where `value` stands in quotes, at or after `from`. The parsed files keep no place for single fields. */
function findString(workspace: Workspace, from: Location, value: string): Location {
  const bytes = workspace.read(from.file);
  const lines = bytes ? decodeText(bytes, from.file).text.split("\n") : [];
  for (let index = (from.line ?? 1) - 1; index < lines.length; index++) {
    const line = lines[index] as string;
    const column = Math.max(line.indexOf(`"${value}"`), line.indexOf(`'${value}'`));
    const isComment = line.trimStart().startsWith("#");
    if (column >= 0 && !isComment) return { file: from.file, line: index + 1, column: column + 1 };
  }
  return from;
}
