// Finds calls in files that are full Starlark, such as MODULE.bazel, which the literal parser would refuse.

export interface FoundCall {
  readonly name: string;
  /** The arguments that are plain strings: by keyword, and the first positional one under "". */
  readonly strings: ReadonlyMap<string, string>;
}

const TOKEN = /#.*|"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|\w+|\S/g;

/** Every call outside comments and strings, in order. It accepts any text. */
export function findCalls(text: string): FoundCall[] {
  const tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("#"));
  const calls: FoundCall[] = [];
  const open: (Map<string, string> | undefined)[] = [];
  for (const [index, token] of tokens.entries()) {
    const before = tokens[index - 1] ?? "";
    if (token === "(" && /^\w/.test(before)) {
      const strings = new Map<string, string>();
      calls.push({ name: before, strings });
      open.push(strings);
    } else if ("([{".includes(token)) {
      open.push(undefined);
    } else if (")]}".includes(token)) {
      open.pop();
    } else if (/^["']./s.test(token) && [",", ")"].includes(tokens[index + 1] ?? "")) {
      const keyword = before === "=" ? tokens[index - 2] : before === "(" ? "" : undefined;
      if (keyword !== undefined) open.at(-1)?.set(keyword, token.replace(/^["']+|["']+$/g, ""));
    }
  }
  return calls;
}
