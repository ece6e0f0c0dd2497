// The policy: which expressions a list of allowed licences accepts.
import { VendepsError } from "../base/error.js";
import { DEFAULT_LICENSES } from "../manifest/settings/settings.js";
import { allOf, type Expression, parseExpression, printExpression, type Term, textOf } from "./expression.js";

/**
 * The licence under which `expression` may be used, or undefined when `allow` accepts none or it is no SPDX expression.
 * OR needs one allowed side and gives the first; AND needs both and gives both. An exception only adds permissions,
 * so "X WITH Y" is accepted when `allow` has that pair or X.
 */
export function acceptableLicense(expression: string, allow: readonly string[] = DEFAULT_LICENSES): string | undefined {
  const allowed = allow.map((entry) => {
    const term = parseAllowEntry(entry);
    if (term) return term;
    throw new VendepsError("license", `the allowed licence ${JSON.stringify(entry)} is no SPDX identifier`);
  });
  const parsed = parseExpression(expression);
  const accepted = parsed && acceptedPart(parsed, allowed);
  return accepted && printExpression(accepted);
}

/** One identifier, with or without an exception. */
export function parseAllowEntry(entry: string): Term | undefined {
  const parsed = parseExpression(entry);
  return parsed && !("parts" in parsed) ? parsed : undefined;
}

function acceptedPart(expression: Expression, allowed: readonly Term[]): Expression | undefined {
  if (!("parts" in expression)) return isAllowed(expression, allowed) ? expression : undefined;
  const parts = expression.parts.map((part) => acceptedPart(part, allowed));
  if (expression.operator === "OR") return parts.find((part) => part !== undefined);
  return parts.every((part) => part !== undefined) ? allOf(parts) : undefined;
}

/** The fewest licences that `allowed` lacks to accept `expression`. */
export function lackingTerms(expression: Expression, allowed: readonly Term[]): Term[] {
  if (!("parts" in expression)) return isAllowed(expression, allowed) ? [] : [expression];
  const parts = expression.parts.map((part) => lackingTerms(part, allowed));
  if (expression.operator === "AND") return parts.flat();
  return parts.reduce((fewest, part) => (part.length < fewest.length ? part : fewest));
}

function isAllowed(term: Term, allowed: readonly Term[]): boolean {
  return allowed.some(
    ({ license, exception }) =>
      textOf(license) === textOf(term.license) && (exception === undefined || exception === term.exception),
  );
}
