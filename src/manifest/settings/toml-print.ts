// Prints keys and values as TOML.
import type { Key } from "./toml-parse.js";

const MAX_LIST_WIDTH = 100;

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function printKey(key: Key): string {
  return key.map((part) => (/^[\w-]+$/.test(String(part)) ? part : printValue(part))).join(".");
}

/** On one line. A date is printed as its day, since settings hold no times. */
export function printValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(printValue).join(", ")}]`;
  if (value instanceof Date) return value.toISOString().slice(0, 10);
  if (!isTable(value)) return JSON.stringify(value).replaceAll("\x7f", "\\u007f");
  const pairs = setEntries(value).map(([name, child]) => `${printKey([name])} = ${printValue(child)}`);
  return pairs.length === 0 ? "{}" : `{ ${pairs.join(", ")} }`;
}

/** `key = value` with its line end. A long list gets a line for each item. */
export function printPair(key: Key, value: unknown): string {
  const line = `${printKey(key)} = ${printValue(value)}\n`;
  if (!Array.isArray(value) || line.length <= MAX_LIST_WIDTH) return line;
  return `${printKey(key)} = [\n${value.map((item) => `  ${printValue(item)},\n`).join("")}]\n`;
}

/** A whole document, or the table at `key`, with a header for each table that holds values. */
export function printTable(table: Record<string, unknown>, key: Key = [], isListed = false): string {
  let pairs = "";
  const sections: string[] = [];
  for (const [name, value] of setEntries(table)) {
    if (isTable(value)) sections.push(printTable(value, [...key, name]));
    else if (Array.isArray(value) && value.length > 0 && value.every(isTable)) {
      sections.push(...value.map((item) => printTable(item, [...key, name], true)));
    } else pairs += printPair([name], value);
  }
  const needsHeader = key.length > 0 && (pairs !== "" || sections.length === 0);
  const header = isListed ? `[[${printKey(key)}]]\n` : needsHeader ? `[${printKey(key)}]\n` : "";
  return [header + pairs, ...sections].filter((part) => part !== "").join("\n");
}

export function setEntries(table: Record<string, unknown>): [string, unknown][] {
  return Object.entries(table).filter(([, value]) => value !== undefined);
}
