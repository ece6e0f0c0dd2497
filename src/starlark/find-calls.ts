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

const TOKEN = /#.*|"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|\w+|\S/g;
const CONTINUES = /^(?:[=+%|*:,-]|if|else|and|or|not|in|return)$/;

/** Accepts any text, and evaluates nothing. */
export function scanStarlark(text: string, file: string): ScannedFile {
  const tokens: Token[] = [];
  const comments: Token[] = [];
  for (const { 0: found, index } of text.matchAll(TOKEN)) {
    (found[0] === "#" ? comments : tokens).push({ text: found, start: index, end: index + found.length });
  }
  const calls: FoundCall[] = [];
  /** For each open bracket, its index and those of its commas. */
  const brackets: number[][] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.text.length > 1) continue;
    if ("([{".includes(token.text)) brackets.push([index]);
    else if (token.text === ",") brackets.at(-1)?.push(index);
    else if (")]}".includes(token.text)) {
      const call = callOf(tokens, [...(brackets.pop() ?? []), index], brackets.length === 0);
      if (call) calls.push(call);
    }
  }
  return { file, text, tokens, comments, calls: calls.sort((a, b) => a.open - b.open) };
}

/** `marks` are the indexes of the brackets and of the commas between them. */
function callOf(tokens: readonly Token[], marks: readonly number[], isOutermost: boolean): FoundCall | undefined {
  const [first = 0, last = 0] = [marks[0], marks.at(-1)];
  const [name, open, close] = [tokens[first - 1], tokens[first], tokens[last]];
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
    arguments: marks.slice(1).flatMap((mark, index) => argumentOf(tokens.slice((marks[index] ?? 0) + 1, mark))),
    isOutermost,
    isStatement: isOutermost && isAlone,
    variable: isOutermost && tokens[before]?.text === "=" ? tokens[before - 1] : undefined,
  };
}

function argumentOf(tokens: readonly Token[]): Argument[] {
  const [first, second, third] = tokens;
  if (first === undefined) return [];
  const isKeyword = second?.text === "=" && third?.text !== "=";
  const name = isKeyword ? first.text : first.text + second?.text === "**" ? "**" : undefined;
  return [{ name, tokens: name ? tokens.slice(2) : tokens, start: first.start, end: tokens.at(-1)?.end ?? first.end }];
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
