// What BUILD and .bzl files use and declare. They are full Starlark, so this reads tokens and evaluates nothing.
import { isWithin, relativeTo } from "../../base/slash-path.js";
import { findCalls, looseTokens } from "../../starlark/find-calls.js";
import type { Use } from "./uses.js";

export interface LabelScope {
  /** Each kind's folder, from the workspace root. */
  readonly folders: ReadonlyMap<string, string>;
  /** The names under which the workspace can speak of itself, as in "@name//vendor/…". */
  readonly ownNames: readonly string[];
}

/** Also within a longer string, such as "$(location //vendor/a/b)". A `%s` or `{}` spoils the match. */
const LABEL = /(?<![\w:/.~+@-])(?:@@?([\w.~+-]*))?\/\/([\w.~+/-]+)(?::([^\s"')\\]*))?(?![^\s"'),;\\])/g;
const VISIBILITY_TARGETS = ["__pkg__", "__subpackages__"];

/** The labels in `text` that point into a kind's folder, outside comments and docstrings. */
export function labelUses(text: string, file: string, scope: LabelScope): Use[] {
  if (![...scope.folders.values()].some((folder) => text.includes(`//${folder}/`))) return [];
  return statementsOf(text).flatMap((tokens) => {
    const isMarked = (token: string, index: number) =>
      token === "testonly" && /^(?:True|1)$/.test(tokens[index + 2] ?? "");
    const testOnly = /_test$|^test_suite$/.test(tokens[0] ?? "") || tokens.some(isMarked);
    const strings = tokens.filter((token, index) => /^["']/.test(token) && !isDocstring(tokens, index));
    return strings.flatMap((string) => usesInString(string, file, scope)).map((use) => ({ ...use, testOnly }));
  });
}

export function usesInString(string: string, file: string, { folders, ownNames }: LabelScope): Use[] {
  return [...string.matchAll(LABEL)].flatMap(([, repository, bazelPackage = "", target = ""]): Use[] => {
    const isPattern = /\/(?:\.\.\.)?$/.test(bazelPackage) || VISIBILITY_TARGETS.includes(target);
    if (isPattern || (repository && !ownNames.includes(repository))) return [];
    const [kind, folder] = [...folders].find(([, candidate]) => isWithin(bazelPackage, candidate)) ?? [];
    if (kind === undefined || folder === undefined || folder === bazelPackage) return [];
    return [{ kind, path: relativeTo(bazelPackage, folder), via: "label", file, testOnly: false, everyPlatform: true }];
  });
}

/** The tokens, cut after each outermost call. Each piece starts with the call's name, or holds no call. */
function statementsOf(text: string): string[][] {
  const statements: string[][] = [[]];
  let depth = 0;
  for (const token of looseTokens(text)) {
    if (token.startsWith("#")) continue;
    if (token === "(" && depth === 0) statements.push(statements.at(-1)?.splice(-1) ?? []);
    statements.at(-1)?.push(token);
    if (token === "(") depth++;
    else if (token === ")" && depth > 0 && --depth === 0) statements.push([]);
  }
  return statements;
}

/** A long string that nothing takes as a value, or a rule's `doc`. */
function isDocstring(tokens: readonly string[], index: number): boolean {
  const before = tokens[index - 1] === "r" ? index - 2 : index - 1;
  if (tokens[before] === "=") return tokens[before - 1] === "doc";
  return /^(?:"""|''')/.test(tokens[index] ?? "") && tokens[1] !== "(" && !/^[+[,%]$/.test(tokens[before] ?? "");
}

export interface Declarations {
  /** Of `go_library`, `go_proto_library` and their like. */
  readonly importPaths: readonly string[];
  /** From `# gazelle:prefix`: the import path of the file's folder. */
  readonly prefix: string | undefined;
}

export function declarationsIn(buildFile: string): Declarations {
  const calls = buildFile.includes("importpath") ? findCalls(buildFile) : [];
  // A test's `importpath` provides nothing, and that of `go_repository` is a whole module's.
  const libraries = calls.filter(({ name }) => !/_test$|_repository$/.test(name));
  return {
    importPaths: libraries.flatMap(({ keywords }) => keywords.get("importpath") ?? []),
    prefix: /^[ \t]*#[ \t]*gazelle:prefix[ \t]+(\S+)/m.exec(buildFile)?.[1],
  };
}

/** The names that a MODULE.bazel or WORKSPACE gives its own repository. */
export function repositoryNamesIn(text: string): string[] {
  const calls = findCalls(text).filter(({ name }) => name === "module" || name === "workspace");
  return calls.flatMap(({ keywords }) => keywords.get("repo_name") ?? keywords.get("name") ?? []);
}
