// Typed access to the fields of one call in deps.bzl. What is wrong is recorded, and reading goes on.
import type { Problem } from "../../base/error.js";
import { closestWord } from "../../base/suggest.js";
import { quote } from "../../starlark/print.js";
import type { Binding, CallNode, Span, StarlarkFile, StringNode, ValueNode } from "../../starlark/syntax.js";
import type { Check } from "../places.js";

const BOOLEANS: Readonly<Record<string, string>> = {
  true: "True",
  yes: "True",
  1: "True",
  false: "False",
  no: "False",
  0: "False",
};

export const NOT_EVALUATED = "but vendeps reads deps.bzl without evaluating it";

export class Findings {
  readonly problems: Problem[];

  constructor(readonly file: StarlarkFile) {
    this.problems = [...file.problems];
  }

  add(span: Span, message: string, hint?: string): void {
    this.problems.push({ message, at: this.file.locate(span.start), hint });
  }

  /** False when `node` fails `check`. */
  passes(label: string, node: StringNode, check: Check | undefined): boolean {
    const fault = check?.(node.value);
    if (fault !== undefined) this.add(node, `${label} ${quote(node.value)} ${fault.reason}`, fault.hint);
    return fault === undefined;
  }

  wrongType(label: string, wanted: string, node: ValueNode, hint?: string): void {
    const variable = node.type === "word" ? this.file.assignments.find(({ name }) => name === node.text) : undefined;
    if (variable !== undefined) {
      const { value } = variable;
      const written = value.type === "string" ? quote(value.value) : `the value from line ${this.lineOf(variable)}`;
      this.add(node, `${label} is the variable ${variable.name}, ${NOT_EVALUATED}`, `Write ${written} here.`);
      return;
    }
    const found = node.type === "word" ? node.text : node.type === "call" ? `${node.name}(...)` : `a ${node.type}`;
    this.add(node, `${label} must be ${wanted}, not ${found}`, hint);
  }

  /** The first binding of each name. */
  distinct(bindings: readonly Binding[]): Map<string, Binding> {
    const byName = new Map<string, Binding>();
    for (const binding of bindings) {
      const first = byName.get(binding.name);
      if (first === undefined) byName.set(binding.name, binding);
      else this.add(binding, `${binding.name} is set twice`, `Merge it with line ${this.lineOf(first)}.`);
    }
    return byName;
  }

  lineOf(span: Span): number {
    return this.file.locate(span.start).line;
  }

  string(label: string, node: ValueNode, check?: Check): StringNode | undefined {
    if (node.type === "string") return this.passes(label, node, check) ? node : undefined;
    const word = node.type === "word" && !["None", "True", "False"].includes(node.text) ? node.text : undefined;
    const isConstant = word !== undefined && /^_?[A-Z][A-Z\d_]*$/.test(word);
    const hint = isConstant
      ? "Write the value itself: variables are not read."
      : word && `Put it in quotes: ${quote(word)}.`;
    this.wrongType(label, "a string", node, hint);
    return undefined;
  }
}

export class CallReader {
  private readonly fields: ReadonlyMap<string, Binding>;

  /** `elsewhere` gives the hint for a field that belongs to another call. */
  constructor(
    private readonly findings: Findings,
    private readonly call: CallNode,
    known: readonly string[],
    elsewhere: (field: string) => string | undefined,
  ) {
    const fields = findings.distinct(call.items);
    for (const field of call.items) {
      if (known.includes(field.name)) continue;
      const misplaced = elsewhere(field.name);
      const meant = misplaced === undefined ? closestWord(field.name, known) : undefined;
      const hint = misplaced ?? (meant ? `Did you mean ${meant}?` : `Its fields are ${known.join(", ")}.`);
      findings.add(field, `${call.name}() has no field ${field.name}`, hint);
      // Reading it as the field that was meant spares a second complaint, that this one is missing.
      if (meant !== undefined && !fields.has(meant)) fields.set(meant, field);
    }
    this.fields = fields;
  }

  field(name: string): Binding | undefined {
    return this.fields.get(name);
  }

  required(name: string, check?: Check): StringNode | undefined {
    const field = this.fields.get(name);
    if (field !== undefined) return this.findings.string(name, field.value, check);
    this.findings.add(this.call, `${this.call.name}() has no ${name}`, `Add ${name} = "...".`);
    return undefined;
  }

  /** An empty string counts as not set. */
  string(name: string, check?: Check): string | undefined {
    const value = this.fields.get(name)?.value;
    if (value === undefined || (value.type === "string" && value.value === "")) return undefined;
    return this.findings.string(name, value, check)?.value;
  }

  boolean(name: string): boolean {
    const value = this.fields.get(name)?.value;
    if (value === undefined) return false;
    if (value.type === "word" && (value.text === "True" || value.text === "False")) return value.text === "True";
    const spelled = (value.type === "word" ? value.text : value.type === "string" ? value.value : "").toLowerCase();
    const hint = Object.hasOwn(BOOLEANS, spelled) ? `Write ${name} = ${BOOLEANS[spelled]}.` : undefined;
    this.findings.wrongType(name, "True or False", value, hint);
    return false;
  }

  list(name: string): readonly ValueNode[] {
    const value = this.fields.get(name)?.value;
    if (value === undefined) return [];
    if (value.type === "list") return value.items;
    const hint = value.type === "string" ? `Write ${name} = [${quote(value.value)}].` : `Write ${name} = [...].`;
    this.findings.wrongType(name, "a list", value, hint);
    return [];
  }

  strings(name: string, check?: Check): string[] {
    if (!this.fields.has(name)) return [];
    return this.list(name).flatMap((item) => this.findings.string(`${name} entry`, item, check)?.value ?? []);
  }

  stringDict(name: string): Record<string, string> {
    const value = this.fields.get(name)?.value;
    if (value?.type !== "dict") {
      if (value) this.findings.wrongType(name, "a dict", value, `Write ${name} = {"NAME": "value"}.`);
      return {};
    }
    const entries = [...this.findings.distinct(value.items).values()];
    const text = (entry: Binding) => this.findings.string(`${name} value`, entry.value)?.value ?? "";
    return Object.fromEntries(entries.map((entry) => [entry.name, text(entry)]));
  }
}
