import parseToml from "@iarna/toml/parse-string.js";

export type Key = readonly (string | number)[];

const MAY_END_A_VALUE = /[\]}]|"""|'''/;

/** Finds the line that first sets a key of a valid TOML text. The parser keeps no positions, so each statement is parsed alone. */
export function keyLineFinder(text: string): (key: Key) => number | undefined {
  const found = new Map<string, number>();
  /** How many `[[name]]` lines have passed, by key. */
  const counts = new Map<string, number>();
  function record(value: unknown, key: Key, line: number, isHeader: boolean): void {
    const id = JSON.stringify(key);
    if (!found.has(id)) found.set(id, line);
    if (Array.isArray(value)) {
      if (isHeader) counts.set(id, (counts.get(id) ?? 0) + 1);
      const first = (counts.get(id) ?? 1) - 1;
      for (const [index, item] of value.entries()) record(item, [...key, first + index], line, isHeader);
    } else if (typeof value === "object" && value !== null) {
      for (const [name, child] of Object.entries(value)) record(child, [...key, name], line, isHeader);
    }
  }

  let header = "";
  let statement = "";
  let start = 0;
  for (const [index, line] of text.split("\n").entries()) {
    const isFirst = statement === "";
    if (isFirst) start = index + 1;
    statement += `${line}\n`;
    const isHeader = isFirst && line.trimStart().startsWith("[");
    if (isHeader) header = "";
    const table = isFirst || MAY_END_A_VALUE.test(line) ? parseIfWhole(header + statement) : undefined;
    if (table === undefined) continue;
    record(table, [], start, isHeader);
    if (isHeader) header = statement;
    statement = "";
  }
  return (key) => found.get(JSON.stringify(key));
}

function parseIfWhole(text: string): object | undefined {
  try {
    return parseToml(text);
  } catch {
    return undefined;
  }
}
