// Finds calls in files that are full Starlark, such as MODULE.bazel, which the literal parser would refuse.

/** A call, with those of its arguments that are plain strings. */
export interface FoundCall {
  readonly name: string;
  readonly positional: string[];
  readonly keywords: Map<string, string>;
}

const TOKEN = /#.*|"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|\w+|\S/g;

/** Comments, strings with their quotes, words and single other characters. It accepts any text. */
export function looseTokens(text: string): string[] {
  return text.match(TOKEN) ?? [];
}

/** Every call outside comments and strings, in order. */
export function findCalls(text: string): FoundCall[] {
  const tokens = looseTokens(text).filter((token) => !token.startsWith("#"));
  const calls: FoundCall[] = [];
  const open: (FoundCall | undefined)[] = [];
  for (const [index, token] of tokens.entries()) {
    const before = tokens[index - 1] ?? "";
    if (token === "(" && /^\w/.test(before)) {
      calls.push({ name: before, positional: [], keywords: new Map() });
      open.push(calls.at(-1));
    } else if ("([{".includes(token)) {
      open.push(undefined);
    } else if (")]}".includes(token)) {
      open.pop();
    } else if (/^["']./s.test(token) && [",", ")"].includes(tokens[index + 1] ?? "")) {
      const value = token.replace(/^["']+|["']+$/g, "");
      if (before === "=") open.at(-1)?.keywords.set(tokens[index - 2] ?? "", value);
      else if (before === "(" || before === ",") open.at(-1)?.positional.push(value);
    }
  }
  return calls;
}
