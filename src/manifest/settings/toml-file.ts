// Typed access to a TOML file. What is wrong is recorded with its key and line, and reading goes on.
import { ParseError } from "toml-eslint-parser";
import { conflictProblem } from "../../base/conflict.js";
import { errorMessage, type Problem } from "../../base/error.js";
import { closestWord } from "../../base/suggest.js";
import { decodeText } from "../../base/text.js";
import { problemsError } from "../file-problems.js";
import type { Check } from "../places.js";
import { type Key, parseToml, type TomlDocument } from "./toml-parse.js";

export class TomlFile {
  readonly root: TomlValue;
  readonly text: string;
  private readonly problems: Problem[] = [];
  private readonly document: TomlDocument;

  /** An absent file is an empty one. Throws when it is not TOML. */
  constructor(
    bytes: Buffer | undefined,
    readonly name: string,
  ) {
    this.text = bytes === undefined ? "" : decodeText(bytes, name, "settings").text;
    try {
      this.document = parseToml(this.text);
    } catch (error) {
      throw problemsError("settings", name, [
        conflictProblem(this.text, name) ?? syntaxProblem(error, this.text, name),
      ]);
    }
    this.root = new TomlValue(this, [], this.document.table);
  }

  report(key: Key, reason: string, hint?: string): void {
    this.problems.push({
      message: `${formatKey(key)} ${reason}`,
      at: { file: this.name, line: this.lineOf(key) },
      hint,
    });
  }

  /** Throws if anything was reported. */
  finish(): void {
    if (this.problems.length > 0) throw problemsError("settings", this.name, this.problems);
  }

  has(key: Key): boolean {
    return valueAt(this.root.value, key) !== undefined;
  }

  /** The line that sets `key`, or else the nearest table above it. */
  lineOf(key: Key): number | undefined {
    return key.length === 0 ? undefined : (this.document.lineOf(key) ?? this.lineOf(key.slice(0, -1)));
  }
}

function valueAt(value: unknown, key: Key): unknown {
  return key.reduce((outer, part) => Object.getOwnPropertyDescriptor(outer ?? {}, part)?.value, value);
}

export function formatKey(key: Key): string {
  const parts = key.map((part) => {
    if (typeof part === "number") return `[${part + 1}]`;
    return `.${/^[\w-]+$/.test(part) ? part : JSON.stringify(part)}`;
  });
  return parts.join("").slice(1);
}

const SYNTAX_HINTS: readonly (readonly [RegExp, string])[] = [
  [/^\s*```/, "Delete the lines of the Markdown fence."],
  [/[“”‘’„]/, 'Use straight quotes: "like this".'],
  [/[^\S \t]|\p{Cf}/u, "The line holds an invisible character. Type it again with plain spaces."],
  [/=\s*(?:True|False|TRUE|FALSE|yes|no)\b/, "Write true or false, in lower case."],
  [/"[^"]*\\[^"]*"/, "Write paths with \"/\", and put text with a backslash in 'single quotes'."],
  [/^\s*[\w.-]*[/*][^\s="']*\s*=/, "Put the key in quotes."],
  [/^\s*[\w.-]+\s*:/, "Write key = value."],
  [/=\s*(?!true|false)[A-Za-z@/.][^"']*$/, "Put the value in quotes."],
];

function syntaxProblem(error: unknown, text: string, file: string): Problem {
  const lines = text.trimEnd().split("\n");
  let line = error instanceof ParseError ? Math.min(error.lineNumber, lines.length) : undefined;
  // The parser takes the next line for the value of a key that has none.
  if (line !== undefined && /^[^#]*=\s*$/.test(lines[line - 2] ?? "")) line--;
  const reason = errorMessage(error).replace(/^\w/, (letter) => letter.toLowerCase());
  const hint = SYNTAX_HINTS.find(([pattern]) => pattern.test(lines[(line ?? 0) - 1] ?? ""))?.[1];
  return { message: `not valid TOML: ${reason}`, at: { file, line }, hint };
}

/** The value at one key. Each reader gives undefined or nothing when the key is absent or at fault. */
export class TomlValue {
  constructor(
    private readonly file: TomlFile,
    readonly key: Key,
    readonly value: unknown,
  ) {}

  get isSet(): boolean {
    return this.value !== undefined;
  }

  get isTable(): boolean {
    const { value } = this;
    return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
  }

  get(name: string): TomlValue {
    return new TomlValue(this.file, [...this.key, name], this.isTable ? valueAt(this.value, [name]) : undefined);
  }

  report(reason: string, hint?: string): undefined {
    this.file.report(this.key, reason, hint);
    return undefined;
  }

  entries(): [string, TomlValue][] {
    if (this.isTable) return Object.keys(this.value ?? {}).map((name) => [name, this.get(name)]);
    if (this.isSet) this.report("must be a table", `Start it with a line [${formatKey(this.key)}].`);
    return [];
  }

  /** Reports every key of this table that is not `known`. `explain` gives the hint for a key that belongs elsewhere. */
  allowOnly(known: readonly string[], explain: (name: string) => string | undefined): this {
    for (const [name, child] of this.entries()) {
      if (known.includes(name)) continue;
      const meant = closestWord(name, known);
      const hint = explain(name) ?? (meant ? `Did you mean ${meant}?` : `The keys here are ${known.join(", ")}.`);
      child.report("is not a known key", hint);
    }
    return this;
  }

  items(example: string): TomlValue[] {
    const { value } = this;
    if (Array.isArray(value)) return value.map((item, index) => new TomlValue(this.file, [...this.key, index], item));
    if (this.isSet) this.report("must be a list", `Write it as ${example}.`);
    return [];
  }

  string(check?: Check): string | undefined {
    const { value } = this;
    if (value === undefined) return undefined;
    if (typeof value !== "string") {
      return this.report("must be a string", this.isTable ? "Put a key with dots in quotes." : "Put it in quotes.");
    }
    const fault = check?.(value);
    return fault === undefined ? value : this.report(`= ${JSON.stringify(value)} ${fault.reason}`, fault.hint);
  }

  strings(check?: Check): string[] {
    const example = typeof this.value === "string" ? `[${JSON.stringify(this.value)}]` : '["a", "b"]';
    return this.items(example).flatMap((item) => item.string(check) ?? []);
  }

  /** As YYYY-MM-DD, from a TOML date or a string. */
  day(): string | undefined {
    const { value } = this;
    if (value === undefined) return undefined;
    const text = value instanceof Date ? value.toISOString().replace("T00:00:00.000Z", "") : value;
    // `Date` turns February 30 into a day in March.
    const isDay =
      typeof text === "string" && /^\d{4}-\d\d-\d\d$/.test(text) && new Date(text).toJSON()?.startsWith(text);
    return isDay ? text : this.report("is not a day", "Write it as 2030-01-31.");
  }

  boolean(): boolean | undefined {
    const { value } = this;
    if (value === undefined || typeof value === "boolean") return value;
    return this.report("must be true or false", "Write it without quotes.");
  }
}
