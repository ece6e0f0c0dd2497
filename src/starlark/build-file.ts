// In a BUILD file, buildifier also reorders and shortens. This does the same beforehand.
import { compareText } from "../base/order.js";
import { type Call, type Expression, isList, printFile, type Statement } from "./print.js";

/** Attributes that go before or after the rest, which are in alphabetical order. */
const FIRST_ATTRIBUTES = ["name", "size", "timeout", "testonly", "src", "srcs", "out", "outs", "hdrs", "include"];
const LAST_ATTRIBUTES = ["exports", "runtime_deps", "deps", "alwayslink"];

const SORTED_LISTS = ["data", "default_visibility", "deps", "hdrs", "srcs", "tags", "visibility"];
const LABEL_ATTRIBUTES = [
  "actual",
  "cdeps",
  "data",
  "default_visibility",
  "deps",
  "embed",
  "hdrs",
  "srcs",
  "visibility",
];

/** Orders each rule's attributes, sorts the lists that are sets, and shortens labels. */
export function printBuildFile(statements: readonly Statement[]): string {
  return printFile(statements.map((statement) => (statement.type === "call" ? tidyCall(statement) : statement)));
}

function tidyCall(rule: Call): Call {
  const names = Object.keys(rule.fields).sort((a, b) => attributeRank(a) - attributeRank(b) || compareText(a, b));
  const fields = names.map((name) => {
    const value = rule.fields[name];
    return [name, value === undefined ? undefined : tidyValue(value, name)] as const;
  });
  return { ...rule, fields: Object.fromEntries(fields) };
}

function attributeRank(name: string): number {
  const first = FIRST_ATTRIBUTES.indexOf(name);
  return first >= 0 ? first - FIRST_ATTRIBUTES.length : LAST_ATTRIBUTES.indexOf(name) + 1;
}

function tidyValue(value: Expression, attribute: string): Expression {
  const tidy = (part: Expression) => tidyValue(part, attribute);
  if (typeof value === "string") return LABEL_ATTRIBUTES.includes(attribute) ? shortLabel(value) : value;
  if (typeof value !== "object") return value;
  if (isList(value)) {
    const items = value.map(tidy);
    const isSet = SORTED_LISTS.includes(attribute) && items.every((item) => typeof item === "string");
    return isSet ? sortLabels(items) : items;
  }
  switch (value.type) {
    case "sum":
      return { ...value, terms: value.terms.map(tidy) };
    case "dict":
      return { ...value, entries: value.entries.map(([key, branch]) => [key, tidy(branch)]) };
    case "call":
      return value.name === "select" ? { ...value, positional: value.positional.map(tidy) } : tidyCall(value);
    case "tall":
      return value;
  }
}

/** "//a/b:b" is "//a/b", and "@r//:r" is "@r". */
function shortLabel(label: string): string {
  if (!label.includes(":")) return label;
  return label.replace(/^((?:@[^/:]*)?\/\/(?:[^:]*\/)?([^/:]+)):\2$/, "$1").replace(/^(@([^/:@]+))\/\/:\2$/, "$1");
}

/** Files, then ":local", "//absolute" and "@external" labels; within those, piece by piece between "." and ":". */
function sortLabels(labels: readonly string[]): string[] {
  const group = (label: string) => [":", "//", "@"].findIndex((prefix) => label.startsWith(prefix)) + 1;
  return [...new Set(labels)]
    .map((label) => ({ label, key: group(label) + label.replace(/[.:]/g, "\0") }))
    .sort((a, b) => compareText(a.key, b.key) || compareText(a.label, b.label))
    .map(({ label }) => label);
}
