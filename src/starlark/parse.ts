// Parses assignments of literals. Every sync runs this cold on large files, so runs of characters are crossed by
// sticky regular expressions, which are compiled code from the start, and positions are worked out only on demand.
import { conflictProblem } from "../base/conflict.js";
import type { Location, Problem } from "../base/error.js";
import type { Binding, Span, StarlarkFile, StringNode, ValueNode } from "./syntax.js";
import { decodeEscapes } from "./unquote.js";

export const MAX_CHARACTERS = 32 * 1024 * 1024;
export const MAX_NESTING = 32;
const MAX_PROBLEMS = 100;

const BLANKS = /[ \t\n\f]*/y;
const PLAIN_STRING = /"[^"\\\n]+"/y;
const STRING_START = /[rR]?("""|'''|"|')/y;
const CURLY_STRING = /[“”„‘’‚«»][^"'“”„‘’‚«»\n]*["'“”„‘’‚«»]/y;
const WORD = /[\w.@-][\w.@/+~-]*/y;
const KEYWORD = /[A-Za-z_]\w*(?= = )/y;
const ONLY_LITERALS =
  "Only strings, True, False, lists, dicts and calls with named fields are read; write the value out.";
const STRAIGHT_QUOTES = 'Use straight quotes: "like this".';

/** Ends the parse, once the problem is recorded. */
class GiveUp extends Error {}

/** Never throws for bad input: see `problems`. Lines of `text` end in LF. */
export function parseStarlark(text: string, file: string): StarlarkFile {
  return new Parser(text, file).parseFile();
}

class Parser {
  private position = 0;
  private readonly comments: Span[] = [];
  private readonly problems: Problem[] = [];
  private readonly locate: StarlarkFile["locate"];

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.locate = locator(text, file);
  }

  parseFile(): StarlarkFile {
    const { text, comments, problems, locate } = this;
    const assignments: Binding[] = [];
    try {
      if (text.length > MAX_CHARACTERS) this.fail(0, `the file is larger than ${MAX_CHARACTERS / 2 ** 20} MiB`);
      while (this.peek() !== undefined) this.statement(assignments);
    } catch (error) {
      if (!(error instanceof GiveUp)) throw error;
    }
    const conflict = problems.length > 0 ? conflictProblem(text, this.file) : undefined;
    return { text, assignments, comments, problems: conflict ? [conflict] : problems, locate };
  }

  private statement(assignments: Binding[]): void {
    if (this.string() === undefined) assignments.push(this.binding(0)); // A string by itself is a docstring.
    const end = this.position;
    const next = this.peek();
    if (next === ";") this.position++;
    else if (next !== undefined && !this.text.slice(end, this.position).includes("\n")) this.unexpected("a new line");
  }

  /** Moves past blanks and comments, to the next character. */
  private peek(): string | undefined {
    const { text } = this;
    for (;;) {
      BLANKS.lastIndex = this.position;
      BLANKS.test(text);
      const start = BLANKS.lastIndex;
      const next = text[start];
      if (next === "#") {
        const newline = text.indexOf("\n", start);
        this.position = newline < 0 ? text.length : newline;
        this.comments.push({ start, end: this.position });
      } else if (next === "\\" && text[start + 1] === "\n") {
        this.position = start + 2;
      } else {
        this.position = start;
        return next;
      }
    }
  }

  private take(pattern: RegExp): string | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    this.position = pattern.lastIndex;
    return this.text.slice(start, this.position);
  }

  private binding(depth: number): Binding {
    const start = this.position;
    let name = this.take(KEYWORD);
    if (name !== undefined) {
      this.position += " = ".length;
    } else {
      name = this.take(WORD);
      if (name === undefined || this.peek() !== "=") this.notABinding(start, name, depth);
      this.position++;
    }
    const value = this.value(depth);
    return { name, value, start, end: value.end };
  }

  private notABinding(start: number, name: string | undefined, depth: number): never {
    const next = this.text[this.position];
    if (name === "load" && next === "(") this.fail(start, "load() is not supported here", ONLY_LITERALS);
    if (depth > 0 && (name === undefined ? next === '"' || next === "'" : next === "," || next === ")")) {
      this.fail(start, "this argument has no name", 'Name every field, as in name = "example.com/lib".');
    }
    if (name === undefined) this.unexpected(depth > 0 ? 'a field name or ")"' : "an assignment, such as go = [...]");
    if (next === "(" && depth > 0) this.fail(start, `${name}(...) has no field name`, 'Is a ")" missing above it?');
    if (next === ":") this.fail(this.position, `expected "=" after ${name}, found ":"`, `Write ${name} = ...`);
    this.unexpected(`"=" after ${name}`);
  }

  private value(depth: number): ValueNode {
    const next = this.peek();
    const start = this.position;
    if (next === "[") {
      const items = this.sequence("]", depth, this.value);
      return { type: "list", items, start, end: this.position };
    }
    if (next === "{") {
      const items = this.sequence("}", depth, this.entry);
      return { type: "dict", items, start, end: this.position };
    }
    const string = this.string();
    if (string !== undefined) return string;
    const word = this.take(WORD) ?? this.unexpected("a value");
    const end = this.position;
    const commentCount = this.comments.length;
    if (this.peek() === "(") {
      const open = this.position;
      const items = this.sequence(")", depth, this.binding);
      return { type: "call", name: word, open, items, start, end: this.position };
    }
    this.position = end;
    this.comments.length = commentCount;
    return { type: "word", text: word, start, end };
  }

  private entry(depth: number): Binding {
    const key = this.string() ?? this.unexpected("a key in quotes");
    if (this.peek() !== ":") this.unexpected('":"');
    this.position++;
    const value = this.value(depth);
    return { name: key.value, value, start: key.start, end: value.end };
  }

  private sequence<T extends Span>(closer: string, depth: number, readItem: (this: Parser, depth: number) => T): T[] {
    const open = this.position++;
    if (depth >= MAX_NESTING) this.fail(open, `brackets are nested more than ${MAX_NESTING} deep`);
    const items: T[] = [];
    for (let next = this.peek(); next !== closer; ) {
      if (next === undefined || next === "]" || next === ")" || next === "}") this.unclosed(open, closer);
      const item = readItem.call(this, depth + 1);
      items.push(item);
      next = this.text[this.position] === "," ? "," : this.peek();
      if (next === ",") {
        this.position++;
        next = this.peek();
      } else if (next !== undefined && !"])}".includes(next)) {
        this.missingComma(item, next, closer);
      }
    }
    this.position++;
    return items;
  }

  private missingComma(item: Span, next: string, closer: string): void {
    if (next === "=" && closer === "]")
      this.fail(item.start, "a field stands inside a list", 'Is a "]" missing above it?');
    if (!/[\w"'“„‘]/.test(next) || /^(?:for|if|and|or|in)\s/.test(this.text.slice(this.position, this.position + 4))) {
      this.unexpected(`"," or "${closer}"`);
    }
    this.report(item.end, "a comma is missing", 'Add "," here.');
  }

  private unclosed(open: number, closer: string): never {
    const found = this.text[this.position];
    const opener = this.text[open];
    if (found === undefined) this.fail(open, `this "${opener}" is never closed`, `Add the missing "${closer}".`);
    const message = `expected "${closer}" to close the "${opener}" on line ${this.locate(open).line}, found "${found}"`;
    this.fail(this.position, message, `Add the missing "${closer}", or delete the stray "${found}".`);
  }

  private string(): StringNode | undefined {
    const { text, position: start } = this;
    PLAIN_STRING.lastIndex = start;
    if (PLAIN_STRING.test(text)) {
      const end = PLAIN_STRING.lastIndex;
      this.position = end;
      return { type: "string", value: text.slice(start + 1, end - 1), start, end };
    }
    const opening = this.take(STRING_START);
    const value = opening === undefined ? this.curlyString() : this.restOfString(start, opening);
    return value === undefined ? undefined : { type: "string", value, start, end: this.position };
  }

  private curlyString(): string | undefined {
    const start = this.position;
    const literal = this.take(CURLY_STRING);
    if (literal !== undefined) this.report(start, "this string is in typographic quotes", STRAIGHT_QUOTES);
    return literal?.slice(1, -1);
  }

  private restOfString(start: number, opening: string): string {
    const { text, position: from } = this;
    const closing = opening.replace(/r/i, "");
    let end = from;
    while (!text.startsWith(closing, end)) {
      if (end >= text.length || (text[end] === "\n" && closing.length === 1)) {
        const isCurly = /[“”‘’]/.test(text.slice(from, end));
        this.fail(start, "this string is never closed", isCurly ? STRAIGHT_QUOTES : `Add the missing ${closing}.`);
      }
      end += text[end] === "\\" ? 2 : 1;
    }
    this.position = end + closing.length;
    const body = text.slice(from, end);
    const value = opening === closing ? decodeEscapes(body) : body;
    if (typeof value === "string") return value;
    this.report(start, value.fault, 'Write a backslash as "\\\\", and paths with "/".');
    return body;
  }

  private unexpected(expected: string): never {
    const code = this.text.codePointAt(this.position);
    if (code === undefined) this.fail(this.position, `expected ${expected}, found the end of the file`);
    const start = this.position;
    const found = this.take(WORD) ?? String.fromCodePoint(code);
    if (/^[\p{C}\p{Z}]$/u.test(found)) {
      const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
      this.fail(start, `found the invisible character ${name}`, "Delete it, or put a plain space in its place.");
    }
    if (found === "`") this.fail(start, "found a Markdown fence", "Delete its lines.");
    if (found === "/") this.fail(start, `expected ${expected}, found "/"`, 'Comments start with "#".');
    const hint = /^[,)\]}]$/.test(found) ? undefined : ONLY_LITERALS;
    this.fail(start, `expected ${expected}, found ${found === '"' ? "a string" : `"${found}"`}`, hint);
  }

  private report(offset: number, message: string, hint: string | undefined): void {
    if (this.problems.push({ message, at: this.locate(offset), hint }) >= MAX_PROBLEMS) throw new GiveUp();
  }

  private fail(offset: number, message: string, hint?: string): never {
    this.report(offset, message, hint);
    throw new GiveUp();
  }
}

function locator(text: string, file: string): (offset: number) => Required<Location> {
  const lineStarts = [0];
  return (offset) => {
    if (lineStarts.length === 1) {
      for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) lineStarts.push(end + 1);
      lineStarts.push(Infinity);
    }
    let low = 0;
    let high = lineStarts.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return { file, line: low + 1, column: offset - (lineStarts[low] ?? 0) + 1 };
  };
}
