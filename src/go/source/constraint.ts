// Build constraints. All three spellings (`//go:build`, `// +build`, file name suffixes) become the text of a
// `//go:build` expression, which is short and repeats, and so is a good key to remember results by. "" always holds.
import { ARCHITECTURES, OPERATING_SYSTEMS } from "./platforms.js";

export type Constraint =
  | { readonly type: "tag"; readonly tag: string }
  | { readonly type: "not"; readonly operand: Constraint }
  | { readonly type: "and" | "or"; readonly operands: readonly Constraint[] };

const TAG = /^[\p{L}\p{Nd}_.]+$/u;

/** Go gives up at the same size. It also bounds the recursion here. */
const MAX_DEPTH = 1000;

/** Undefined when the text is no expression. */
export function parseConstraint(text: string): Constraint | undefined {
  const tokens = text.match(/&&|\|\||[\p{L}\p{Nd}_.]+|\S/gu) ?? [];
  let next = 0;

  function take(token: string): boolean {
    if (tokens[next] !== token) return false;
    next++;
    return true;
  }

  function chain(type: "and" | "or", depth: number): Constraint | undefined {
    const operands: Constraint[] = [];
    do {
      const operand = type === "or" ? chain("and", depth) : negation(depth);
      if (!operand) return undefined;
      operands.push(operand);
    } while (take(type === "or" ? "||" : "&&"));
    return operands.length === 1 ? operands[0] : { type, operands };
  }

  function negation(depth: number): Constraint | undefined {
    if (!take("!")) return atom(depth);
    const operand = atom(depth);
    return operand && { type: "not", operand };
  }

  function atom(depth: number): Constraint | undefined {
    if (take("(")) {
      const inner = depth < MAX_DEPTH ? chain("or", depth + 1) : undefined;
      return take(")") ? inner : undefined;
    }
    const tag = tokens[next++];
    return tag !== undefined && TAG.test(tag) ? { type: "tag", tag } : undefined;
  }

  if (tokens.length === 0) return { type: "and", operands: [] };
  const constraint = chain("or", 0);
  return next === tokens.length ? constraint : undefined;
}

export function allOf(...constraints: readonly string[]): string {
  const parts = constraints.filter((part) => part !== "");
  return parts.length < 2 ? parts.join("") : parts.map((part) => `(${part})`).join(" && ");
}

/** The older syntax, in which a space is "or" and a comma "and". Go reads a malformed term as `ignore`. */
export function fromPlusBuild(text: string): string {
  const term = (word: string) => (TAG.test(word.replace(/^!/, "")) ? word : "ignore");
  return text
    .trim()
    .split(/\s+/)
    .map((clause) => clause.split(",").map(term).join(" && "))
    .join(" || ");
}

const ANY_OS = OPERATING_SYSTEMS.join("|");
const ANY_ARCH = ARCHITECTURES.join("|");
const NAME_SUFFIX = new RegExp(`^[^.]*?_((?:${ANY_OS})_(?:${ANY_ARCH})|${ANY_OS}|${ANY_ARCH})(?:_test)?(?:\\.|$)`);

/** What a name such as `poll_linux_arm64_test.go` asks for. */
export function nameConstraint(fileName: string): string {
  return NAME_SUFFIX.exec(fileName)?.[1]?.replace("_", " && ") ?? "";
}

/** The constraint in the comments that open a file. Undefined when it is malformed or given twice. */
export function commentConstraint(comments: string): string | undefined {
  const goBuild: string[] = [];
  const plusBuild: string[] = [];
  let plusBuildsAboveBlank = 0;
  let onlyLineComments = true;
  let inBlock = false;
  // The last piece is the start of the line that holds the first token, so it is never a blank line.
  const lines = comments.split("\n").map((line) => line.trim());
  for (const [index, line] of lines.entries()) {
    if (line === "") {
      if (onlyLineComments && index < lines.length - 1) plusBuildsAboveBlank = plusBuild.length;
    } else if (inBlock || !line.startsWith("//")) {
      onlyLineComments = false;
      inBlock = endsInBlockComment(line, inBlock);
    } else if (/^\/\/go:build(\s|$)/.test(line)) {
      goBuild.push(line.slice("//go:build".length).trim());
    } else if (/^\/\/\s*\+build(\s|$)/.test(line)) {
      plusBuild.push(fromPlusBuild(line.slice(line.indexOf("+") + "+build".length)));
    }
  }
  const [expression, second] = goBuild;
  if (expression === undefined) return allOf(...plusBuild.slice(0, plusBuildsAboveBlank));
  return second === undefined && expression !== "" && parseConstraint(expression) ? expression : undefined;
}

function endsInBlockComment(line: string, startsInBlock: boolean): boolean {
  let inBlock = startsInBlock;
  for (let at = 0; ; inBlock = !inBlock) {
    const found = line.indexOf(inBlock ? "*/" : "/", at);
    if (found < 0 || (!inBlock && line[found + 1] !== "*")) return inBlock;
    at = found + 2;
  }
}
