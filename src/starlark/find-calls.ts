// Finds calls in files that are full Starlark, such as MODULE.bazel, which the literal parser would refuse.
import type { Span } from "./syntax.js";

/** A comment, a string with its quotes, a word or one other character. */
export interface Token extends Span {
  readonly text: string;
}

export interface Argument extends Span {
  /** Undefined for a positional argument, and "**" for unpacked keywords. */
  readonly name: string | undefined;
  /** The value's tokens. */
  readonly tokens: readonly Token[];
}

/** A call, from its receiver or name to its closing bracket. */
export interface FoundCall extends Span {
  readonly name: string;
  /** The `go_deps` of `go_deps.module(…)`. */
  readonly receiver: string | undefined;
  /** The offset of its "(". */
  readonly open: number;
  readonly arguments: readonly Argument[];
  /** Whether no bracket is open around it. */
  readonly isOutermost: boolean;
  /** Whether it is a whole statement, and so runs exactly once. */
  readonly isStatement: boolean;
  /** The `x` of `x = call(…)`. */
  readonly variable: Token | undefined;
}

export interface ScannedFile {
  readonly file: string;
  readonly text: string;
  /** Without comments. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Token[];
  /** Every call that is closed, in the order of their names. */
  readonly calls: readonly FoundCall[];
}

const TOKEN = /#.*|"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|\w+|\S/y;
const CONTINUES = /^(?:[=+%|*:,-]|if|else|and|or|not|in|return)$/;

/** Bazel takes its files as bytes, so one in a legacy code page is valid, and the names sought are ASCII. */
export function starlarkText(content: Buffer | undefined): string | undefined {
  return content?.toString("latin1").replace(/\0/g, "").replace(/\r\n?/g, "\n");
}

/** Accepts any text, and evaluates nothing. */
export function scanStarlark(text: string, file: string): ScannedFile {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  for (let start = 0; start < text.length; ) {
    const end = tokenEnd(text, start);
    if (end > start) (text[start] === "#" ? comments : tokens).push({ text: text.slice(start, end), start, end });
    start = Math.max(end, start + 1);
  }
  const calls: FoundCall[] = [];
  /** For each open bracket, its index and those of its commas. */
  const brackets: number[][] = [];
  tokens.forEach(({ text: mark }, index) => {
    if (mark.length > 1) return;
    if (mark === "(" || mark === "[" || mark === "{") brackets.push([index]);
    else if (mark === ",") brackets.at(-1)?.push(index);
    else if (mark === ")" || mark === "]" || mark === "}") {
      const marks = brackets.pop() ?? [];
      marks.push(index);
      const call = callOf(tokens, marks, brackets.length === 0);
      if (call) calls.push(call);
    }
  });
  return { file, text, tokens, comments, calls: calls.sort((a, b) => a.open - b.open) };
}

/** Gives `start` for white space. The commonest characters do without the pattern. */
function tokenEnd(text: string, start: number): number {
  const first = text[start];
  if (first === " " || first === "\n") return start;
  if (first === "," || first === "=") return start + 1;
  TOKEN.lastIndex = start;
  return TOKEN.test(text) ? TOKEN.lastIndex : start;
}

/** `marks` are the indexes of the brackets and of the commas between them. */
function callOf(tokens: readonly Token[], marks: readonly number[], isOutermost: boolean): FoundCall | undefined {
  const first = marks[0] ?? 0;
  const last = marks.at(-1) ?? 0;
  const name = tokens[first - 1];
  const open = tokens[first];
  const close = tokens[last];
  if (!name || !close || open?.text !== "(" || !/^\w/.test(name.text)) return undefined;
  const receiver = tokens[first - 2]?.text === "." ? tokens[first - 3] : undefined;
  const before = first - (receiver ? 4 : 2);
  const isAlone = !CONTINUES.test(tokens[before]?.text ?? "") && !CONTINUES.test(tokens[last + 1]?.text ?? "");
  return {
    name: name.text,
    receiver: receiver?.text,
    start: (receiver ?? name).start,
    open: open.start,
    end: close.end,
    arguments: argumentsOf(tokens, marks),
    isOutermost,
    isStatement: isOutermost && isAlone,
    variable: isOutermost && tokens[before]?.text === "=" ? tokens[before - 1] : undefined,
  };
}

function argumentsOf(tokens: readonly Token[], marks: readonly number[]): Argument[] {
  const found: Argument[] = [];
  for (let index = 1; index < marks.length; index++) {
    const from = (marks[index - 1] ?? 0) + 1;
    const to = marks[index] ?? 0;
    const first = tokens[from];
    if (first === undefined || from >= to) continue;
    const second = tokens[from + 1]?.text;
    const isKeyword = second === "=" && tokens[from + 2]?.text !== "=";
    const name = isKeyword ? first.text : first.text === "*" && second === "*" ? "**" : undefined;
    const end = tokens[to - 1]?.end ?? first.end;
    found.push({ name, tokens: tokens.slice(name ? from + 2 : from, to), start: first.start, end });
  }
  return found;
}

export function argumentNamed(call: FoundCall, name: string): Argument | undefined {
  return call.arguments.find((argument) => argument.name === name);
}

export function isString({ text }: Token): boolean {
  return text.length > 1 && (text[0] === '"' || text[0] === "'");
}

/** What stands between a string's quotes, with its escapes as they are. */
export function bodyOf({ text }: Token): string {
  const quotes = text.length >= 6 && text[1] === text[0] && text[2] === text[0] ? 3 : 1;
  return text.slice(quotes, -quotes);
}

/** The argument's value, if that is one plain string. */
export function stringOf(argument: Argument | undefined): string | undefined {
  const [token, other] = argument?.tokens ?? [];
  return token && !other && isString(token) ? bodyOf(token) : undefined;
}

/** The keyword argument, or else the positional one at `place`, if it is a plain string. */
export function stringArgument(call: FoundCall, name: string, place = Infinity): string | undefined {
  return stringOf(argumentNamed(call, name) ?? call.arguments.filter((other) => other.name === undefined)[place]);
}

export function locate({ file, text }: ScannedFile, { start }: Pick<Span, "start">): { file: string; line: number } {
  let line = 1;
  for (let end = text.indexOf("\n"); end >= 0 && end < start; end = text.indexOf("\n", end + 1)) line++;
  return { file, line };
}
