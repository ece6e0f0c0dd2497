// SPDX licence expressions as values.
import parseSpdx from "spdx-expression-parse";
import { sortedBy } from "../base/order.js";

export type Expression =
  | Term
  /** At least two parts, none with the same operator. */
  | { readonly operator: "AND" | "OR"; readonly parts: readonly Expression[] };

export interface Term {
  readonly license: string;
  /** Written with "+": this version or any later one. */
  readonly orLater: boolean;
  readonly exception: string | undefined;
}

/** The parser recurses once for each operator and parenthesis. */
const LONGEST_EXPRESSION = 2000;

/** Undefined when the text is no SPDX expression. The old spelling "MIT/Apache-2.0" means OR. */
export function parseExpression(text: string): Expression | undefined {
  if (text.length > LONGEST_EXPRESSION) return undefined;
  try {
    return convert(parseSpdx(text.replaceAll("/", " OR ").replace(/\s+/g, " ").trim()));
  } catch {
    return undefined;
  }
}

function convert(node: parseSpdx.Info): Expression {
  if ("license" in node) return { license: node.license, orLater: node.plus === true, exception: node.exception };
  return combine(node.conjunction === "and" ? "AND" : "OR", [convert(node.left), convert(node.right)]);
}

/** Requires each of `expressions`, which must not be empty. Sorted, so that their order makes no difference. */
export function allOf(expressions: readonly Expression[]): Expression {
  const all = combine("AND", expressions);
  return "parts" in all && all.operator === "AND" ? { ...all, parts: sortedBy(all.parts, printExpression) } : all;
}

function combine(operator: "AND" | "OR", expressions: readonly Expression[]): Expression {
  const flat = expressions.flatMap((part) => ("parts" in part && part.operator === operator ? part.parts : [part]));
  const parts = [...new Map(flat.map((part) => [printExpression(part), part])).values()];
  return parts.length === 1 ? (parts[0] as Expression) : { operator, parts };
}

export function printExpression(expression: Expression): string {
  if ("parts" in expression) {
    return expression.parts
      .map((part) => ("parts" in part ? `(${printExpression(part)})` : printExpression(part)))
      .join(` ${expression.operator} `);
  }
  const { license, orLater, exception } = expression;
  return `${license}${orLater ? "+" : ""}${exception === undefined ? "" : ` WITH ${exception}`}`;
}

export function termsOf(expression: Expression): Term[] {
  return "parts" in expression ? expression.parts.flatMap(termsOf) : [expression];
}

/** GPL-2.0, GPL-2.0-only and GPL-2.0-or-later can each be used under the one text of version 2. */
export function textOf(license: string): string {
  return license.startsWith("LicenseRef-") ? license : license.replace(/-(?:only|or-later)$/, "");
}
