// Prints values as Starlark, laid out as buildifier would. The only code that escapes Starlark.

/** An array is a list: on one line up to one item, else one item a line. */
export type Expression = string | boolean | number | readonly Expression[] | Tall | Dict | Call | Sum;

/** A list with one item a line, however few. */
export interface Tall {
  readonly type: "tall";
  readonly items: readonly Expression[];
  /** The comment at the end of an item's line, by the item's index. */
  readonly comments: readonly (string | undefined)[];
}

export interface Dict {
  readonly type: "dict";
  readonly entries: readonly (readonly [key: string, value: Expression])[];
}

/** Keyword arguments. Undefined ones are left out. */
export type Fields = Readonly<Record<string, Expression | undefined>>;

export interface Call {
  readonly type: "call";
  readonly name: string;
  readonly fields: Fields;
  readonly positional: readonly Expression[];
}

/** Terms joined by `+`. */
export interface Sum {
  readonly type: "sum";
  readonly terms: readonly Expression[];
}

export type Statement =
  | Call
  | { readonly type: "comment"; readonly text: string }
  | { readonly type: "load"; readonly label: string; readonly symbols: readonly string[] }
  | { readonly type: "assign"; readonly name: string; readonly value: Expression };

export const INDENT = "    ";

export function call(name: string, fields: Fields, ...positional: Expression[]): Call {
  return { type: "call", name, fields, positional };
}

/** One entry a line, in the order given. */
export function dict(entries: Iterable<readonly [string, Expression]>): Dict {
  return { type: "dict", entries: [...entries] };
}

export function tall(items: readonly Expression[], comments: readonly (string | undefined)[] = []): Tall {
  return { type: "tall", items, comments };
}

export function sum(...terms: Expression[]): Sum {
  return { type: "sum", terms };
}

/** For a field that is left out when empty. */
export function unlessEmpty<T extends string | readonly string[]>(value: T): T | undefined {
  return value.length > 0 ? value : undefined;
}

export function isList(expression: Expression): expression is readonly Expression[] {
  return Array.isArray(expression);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters to escape
const NEEDS_ESCAPE = /["\\\x00-\x1f\x7f]/g;
const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/**
 * A string literal. Bazel reads its files as bytes and knows neither `\x` nor `\u`, so control characters become octal
 * escapes and text beyond ASCII stays as it is.
 */
export function quote(text: string): string {
  const escapeOne = (unit: string) => ESCAPES[unit] ?? `\\${unit.charCodeAt(0).toString(8).padStart(3, "0")}`;
  return `"${text.replace(NEEDS_ESCAPE, escapeOne)}"`;
}

/** `margin` is the indentation of the line on which the expression starts, and `step` that of one more level. */
export function printExpression(expression: Expression, margin = "", step = INDENT): string {
  if (typeof expression === "string") return quote(expression);
  if (typeof expression === "boolean") return expression ? "True" : "False";
  if (typeof expression === "number") return String(expression);
  const inner = margin + step;
  const here = (part: Expression) => printExpression(part, margin, step);
  const below = (part: Expression) => printExpression(part, inner, step);
  const block = (lines: readonly string[], comments: Tall["comments"] = []) => {
    const ended = lines.map((line, index) => `${inner}${line},${suffixComment(comments[index])}\n`);
    return lines.length === 0 ? "" : `\n${ended.join("")}${margin}`;
  };

  if (isList(expression)) return `[${expression.length === 1 ? expression.map(here) : block(expression.map(below))}]`;
  switch (expression.type) {
    case "tall":
      return `[${block(expression.items.map(below), expression.comments)}]`;
    case "dict":
      return `{${block(expression.entries.map(([key, value]) => `${quote(key)}: ${below(value)}`))}}`;
    case "sum":
      return expression.terms.length === 0 ? "[]" : expression.terms.map(here).join(" + ");
    case "call": {
      const parts = expression.positional.map((value): [string, Expression] => ["", value]);
      for (const [name, value] of Object.entries(expression.fields)) {
        if (value !== undefined) parts.push([`${name} = `, value]);
      }
      const printed = parts.map(([prefix, value]) => prefix + (parts.length === 1 ? here(value) : below(value)));
      return `${expression.name}(${parts.length === 1 ? printed : block(printed)})`;
    }
  }
}

/** A .bzl file, in the order given. For a BUILD file, see `printBuildFile`. */
export function printFile(statements: readonly Statement[]): string {
  const separator = (index: number) => {
    const amongLoads = statements[index]?.type === "load" && statements[index - 1]?.type === "load";
    return index === 0 || amongLoads ? "" : "\n";
  };
  return statements.map((statement, index) => `${separator(index)}${printStatement(statement)}\n`).join("");
}

function printStatement(statement: Statement): string {
  switch (statement.type) {
    case "call":
      return printExpression(statement);
    case "comment":
      return statement.text.split("\n").map(commentLine).join("\n");
    case "load":
      return `load(${[statement.label, ...[...new Set(statement.symbols)].sort()].map(quote).join(", ")})`;
    case "assign":
      return `${statement.name} = ${printExpression(statement.value)}`;
  }
}

function suffixComment(text: string | undefined): string {
  return text === undefined ? "" : `  ${commentLine(text)}`;
}

/** Nothing in `text` can end the comment. */
function commentLine(text: string): string {
  return `# ${text.replace(/\p{Cc}/gu, " ")}`.trimEnd();
}
