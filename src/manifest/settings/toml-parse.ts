// Turns TOML into plain values, and notes the line of each key.
import { type AST, parseTOML } from "toml-eslint-parser";

export type Key = readonly (string | number)[];

export interface TomlDocument {
  readonly table: object;
  /** The line that first sets `key`. */
  lineOf(key: Key): number | undefined;
}

/** Throws the parser's `ParseError`. */
export function parseToml(text: string): TomlDocument {
  const table = emptyTable();
  const lines = new Map<string, number>();

  function put(key: Key, value: unknown, node: AST.TOMLNode): void {
    let outer: object = table;
    for (const [index, part] of key.entries()) {
      const id = JSON.stringify(key.slice(0, index + 1));
      if (!lines.has(id)) lines.set(id, node.loc.start.line);
      const next = key[index + 1];
      const inner = next === undefined ? value : typeof next === "number" ? [] : emptyTable();
      if (!Object.hasOwn(outer, part)) Reflect.set(outer, part, inner);
      outer = Reflect.get(outer, part);
    }
  }

  function visit(key: Key, node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode): void {
    if (node.type === "TOMLKeyValue") {
      visit([...key, ...namesOf(node)], node.value);
    } else if (node.type === "TOMLValue") {
      // The parser makes a day's midnight in the local time zone, and days here are in UTC.
      put(key, node.kind === "local-date" ? new Date(node.datetime) : node.value, node);
    } else if (node.type === "TOMLArray") {
      put(key, [], node);
      for (const [index, element] of node.elements.entries()) visit([...key, index], element);
    } else {
      const own = node.type === "TOMLTable" ? node.resolvedKey : key;
      put(own, emptyTable(), node);
      for (const pair of node.body) visit(own, pair);
    }
  }

  for (const node of parseSyntax(text).body[0].body) visit([], node);
  return { table, lineOf: (key) => lines.get(JSON.stringify(key)) };
}

/** The parser's own converter would follow a key such as "__proto__" into the prototype. */
function emptyTable(): object {
  return Object.create(null);
}

export function parseSyntax(text: string): AST.TOMLProgram {
  return parseTOML(text, { tomlVersion: "1.1.0" });
}

export function namesOf(pair: AST.TOMLKeyValue): string[] {
  return pair.key.keys.map((part) => (part.type === "TOMLBare" ? part.name : part.value));
}
