// Text edits of a valid TOML document whose lines all end in LF. Each touches only the place that it changes.
import type { AST } from "toml-eslint-parser";
import { type Key, namesOf, parseSyntax } from "./toml-parse.js";
import { isTable, printKey, printPair, printTable, printValue } from "./toml-print.js";

type Table = AST.TOMLTopLevelTable | AST.TOMLTable | AST.TOMLInlineTable;
type Brackets = AST.TOMLArray | AST.TOMLInlineTable;
type Item = AST.TOMLKeyValue | AST.TOMLContentNode;

interface Place<Node> {
  readonly key: Key;
  readonly node: Node;
}

export class TomlSplicer {
  private readonly program: AST.TOMLProgram;
  private readonly tables: Place<Table>[] = [];
  /** Each `key = value`, and each item of a list. */
  private readonly items: Place<Item>[] = [];

  constructor(private readonly text: string) {
    this.program = parseSyntax(text);
    this.visit([], this.program.body[0]);
  }

  /** Undefined when no single value stands at `key`. */
  replace(key: Key, value: unknown): string | undefined {
    const node = this.valueAt(key);
    return node && this.splice(node.range[0], node.range[1], printValue(value));
  }

  /** Adds a key that is absent, in the style of the table that gets it. */
  insert(key: Key, value: unknown, comment?: string): string {
    const outer = this.tables.filter((table) => startsWith(key, table.key));
    const { key: tableKey, node: table } = outer.reduce((a, b) => (b.key.length > a.key.length ? b : a));
    const rest = key.slice(tableKey.length);
    if (table.type === "TOMLInlineTable") return this.push(table, `${printKey(rest)} = ${printValue(value)}`);

    const remark = comment === undefined ? "" : `${comment.replace(/^/gm, "# ")}\n`;
    const pairs = childrenOf(table).filter((node) => node.type === "TOMLKeyValue");
    const relative = pairs.findLast((pair) => namesOf(pair)[0] === rest[0]);
    if (rest.length > 1 && relative === undefined && tableKey.every((part) => typeof part === "string")) {
      return this.addSection(key, `[${printKey(key.slice(0, -1))}]\n${remark}${printPair(key.slice(-1), value)}`);
    }
    const lines = remark + printPair(rest, value);
    const above = relative ?? pairs.at(-1) ?? (table.type === "TOMLTable" ? table : undefined);
    if (above !== undefined) return this.splice(this.lineEnd(above), this.lineEnd(above), lines);
    const [first] = table.body;
    if (first === undefined) return this.text + lines;
    // The comments right above a header belong to it.
    const start = this.text.slice(0, this.lineStart(first)).replace(/(?<=^|\n)(?:[ \t]*#[^\n]*\n)+$/, "").length;
    return this.splice(start, start, this.text.startsWith("[") ? lines : `${lines}\n`);
  }

  /** Adds an item to a list that exists. */
  append(key: Key, item: unknown): string {
    const list = this.valueAt(key);
    if (list?.type === "TOMLArray") return this.push(list, printValue(item));
    return this.addSection(key, printTable(isTable(item) ? item : {}, key, true));
  }

  /** Takes out all that is written at or below `key`. Comments on lines of their own stay. */
  remove(key: Key): string {
    const headers = this.tables.filter(({ node }) => node.type === "TOMLTable");
    const doomed = [...headers, ...this.items].filter((place) => startsWith(place.key, key));
    const nodes = doomed.map(({ node }) => node).sort((a, b) => b.range[0] - a.range[0]);
    const outermost = nodes.filter((node) => !isInBrackets(node) || !nodes.some((other) => encloses(other, node)));
    const [last] = outermost;
    if (last !== undefined && isInBrackets(last)) {
      // The commas move, so each cut needs new positions. An item of a list is a single cut.
      const cut = this.pull(last);
      return outermost.length > 1 ? new TomlSplicer(cut).remove(key) : cut;
    }
    return outermost.reduce((text, node) => {
      const before = text.slice(0, this.lineStart(node));
      const after = text.slice(this.lineEnd(node.type === "TOMLTable" ? node.key : node));
      const leavesGap = /(?:^|\n\n)$/.test(before) && /^(?:\n|$)/.test(after);
      return leavesGap ? (after === "" ? before.slice(0, -1) : before + after.slice(1)) : before + after;
    }, this.text);
  }

  private visit(key: Key, node: Table | AST.TOMLContentNode): void {
    if (node.type === "TOMLValue") return;
    if (node.type !== "TOMLArray") this.tables.push({ key, node });
    for (const [index, child] of childrenOf(node).entries()) {
      if (child.type === "TOMLTable") {
        this.visit(child.resolvedKey, child);
        continue;
      }
      const childKey = [...key, ...(child.type === "TOMLKeyValue" ? namesOf(child) : [index])];
      this.items.push({ key: childKey, node: child });
      this.visit(childKey, child.type === "TOMLKeyValue" ? child.value : child);
    }
  }

  private valueAt(key: Key): AST.TOMLContentNode | undefined {
    const node = this.items.find((item) => item.key.length === key.length && startsWith(item.key, key))?.node;
    return node?.type === "TOMLKeyValue" ? node.value : node;
  }

  /** A section goes after the last of its family, or else at the end. */
  private addSection(key: Key, section: string): string {
    const kin = this.tables.findLast((table) => table.node.type === "TOMLTable" && table.key[0] === key[0]);
    const at = kin ? this.lineEnd(kin.node) : this.text.length;
    return this.splice(at, at, at === 0 || this.text.endsWith("\n\n", at) ? section : `\n${section}`);
  }

  private push(brackets: Brackets, item: string): string {
    const last = childrenOf(brackets).at(-1);
    const [open, close] = [brackets.range[0] + 1, brackets.range[1] - 1];
    const closingLine = this.text.lastIndexOf("\n", close) + 1;
    if (this.text.slice(closingLine, close).trim() !== "") {
      if (last !== undefined) return this.splice(last.range[1], last.range[1], `, ${item}`);
      if (brackets.type === "TOMLArray") return this.splice(close, close, item);
      return this.splice(open, close, ` ${item} `);
    }
    const indent = (last && /^[ \t]*/.exec(this.text.slice(this.lineStart(last)))?.[0]) || "  ";
    if (last === undefined || this.commaAfter(last))
      return this.splice(closingLine, closingLine, `${indent}${item},\n`);
    return this.splice(last.range[1], closingLine, `,${this.text.slice(last.range[1], closingLine)}${indent}${item}\n`);
  }

  /** Takes an item and one comma out of brackets, with its line if nothing else stands there. */
  private pull(node: AST.TOMLNode): string {
    const [start, end] = node.range;
    const comma = this.commaAfter(node);
    const before = this.text.slice(0, start);
    const after = comma ? this.text.slice(end, comma.range[0]) + this.text.slice(comma.range[1]) : this.text.slice(end);
    const restOfLine = /^[ \t]*(?:#[^\n]*)?\n/.exec(after)?.[0];
    if (restOfLine && /\n[ \t]*$/.test(before)) return before.replace(/[ \t]*$/, "") + after.slice(restOfLine.length);
    if (comma) return restOfLine ? before.replace(/[ \t]*$/, "") + after : before + after.replace(/^[ \t]*/, "");
    return before.replace(/,[ \t]*$/, "") + after;
  }

  private commaAfter(node: AST.TOMLNode) {
    const next = this.program.tokens.find((token) => token.range[0] >= node.range[1]);
    return next?.value === "," ? next : undefined;
  }

  private lineStart(node: AST.TOMLNode): number {
    return this.text.lastIndexOf("\n", node.range[0]) + 1;
  }

  private lineEnd(node: AST.TOMLNode): number {
    return this.text.indexOf("\n", node.range[1]) + 1;
  }

  private splice(start: number, end: number, inserted: string): string {
    return this.text.slice(0, start) + inserted + this.text.slice(end);
  }
}

function childrenOf(node: Table | AST.TOMLArray): readonly (Item | AST.TOMLTable)[] {
  return node.type === "TOMLArray" ? node.elements : node.body;
}

function startsWith(key: Key, prefix: Key): boolean {
  return prefix.every((part, index) => key[index] === part);
}

function isInBrackets({ parent }: AST.TOMLNode): boolean {
  return parent?.type === "TOMLArray" || parent?.type === "TOMLInlineTable";
}

function encloses(outer: AST.TOMLNode, inner: AST.TOMLNode): boolean {
  return outer !== inner && outer.range[0] <= inner.range[0] && inner.range[1] <= outer.range[1];
}
