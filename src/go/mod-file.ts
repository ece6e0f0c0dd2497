// What go.mod and go.work files say.
import { type Problem, VendepsError } from "../base/error.js";
import { isLanguageVersion } from "./language-version.js";
import { type Commented, type Directive, parseModSyntax, type Word } from "./mod-syntax.js";
import { checkImportPath, checkMajorVersion } from "./module-path.js";
import { canonicalVersion, isCanonicalVersion } from "./version.js";

export interface Requirement {
  readonly path: string;
  readonly version: string;
  readonly indirect: boolean;
  /** From 1. */
  readonly line: number;
}

export interface ReplaceDirective {
  readonly path: string;
  /** Undefined when every version is replaced. */
  readonly version: string | undefined;
  /** A module path, or a folder as written. */
  readonly target: string;
  /** Undefined for a folder. */
  readonly targetVersion: string | undefined;
  /** From 1. */
  readonly line: number;
}

export interface Retraction {
  readonly low: string;
  readonly high: string;
  readonly reason: string;
}

export interface GoMod {
  module: string | undefined;
  deprecation: string | undefined;
  go: string | undefined;
  readonly requires: Requirement[];
  readonly excludes: Requirement[];
  readonly replaces: ReplaceDirective[];
  readonly retractions: Retraction[];
  readonly tools: string[];
  /** Folders that package patterns skip: "./dir" from the module root, otherwise at any depth. */
  readonly ignores: string[];
  /** The folders of a go.work's modules, as written. */
  readonly uses: string[];
}

/** Whose file it is decides which directives count. In a dependency's, all others are skipped unread. */
export type ModFileRole = "main" | "dependency" | "work";

const VERBS: Readonly<Record<ModFileRole, readonly string[]>> = {
  main: ["module", "go", "toolchain", "godebug", "require", "exclude", "replace", "retract", "tool", "ignore"],
  dependency: ["module", "go", "require", "retract"],
  work: ["go", "toolchain", "godebug", "use", "replace"],
};

/** Throws all the file's problems together. `file` names it in them. */
export function parseGoMod(text: string, file: string, role: ModFileRole): GoMod {
  const { goMod, problems } = readGoMod(text, file, role);
  if (problems.length === 0) return goMod;
  const queryLines = new Set(queriesIn(text).map(({ line }) => line + 1));
  const ownHint = problems.every(({ at }) => queryLines.has(at?.line ?? 0))
    ? "Run `vendeps tidy`, which looks the version up."
    : `Correct ${file} and run the command again.`;
  const hint = role === "dependency" ? "Choose another version of that module." : ownHint;
  throw new VendepsError("go-mod", `${file} is not valid`, { problems, hint });
}

/** The `go` line of a dependency's go.mod, whatever else is wrong with the file. */
export function goLineOf(text: string): string | undefined {
  return readGoMod(text, "go.mod", "dependency").goMod.go;
}

/** The paths that a dependency's go.mod replaces. That holds only for its own authors. */
export function replacedPathsOf(text: string): Set<string> {
  return new Set(readGoMod(text, "go.mod", "main").goMod.replaces.map(({ path }) => path));
}

/** What stands where a full version belongs, with its module and its line, from 0. */
export interface WrittenQuery extends Word {
  readonly path: string;
  readonly line: number;
}

export function queriesIn(text: string): WrittenQuery[] {
  const { directives } = parseModSyntax(text, "");
  const [module] = directives.find(({ verb }) => verb === "module")?.words ?? [];
  return directives.flatMap(({ verb, words, line }) => {
    const arrow = words.findIndex((word) => word.text === "=>");
    let sides: readonly (readonly (Word | undefined)[])[] = [];
    if (verb === "require" || verb === "exclude") sides = [words];
    if (verb === "replace" && arrow >= 0) sides = [words.slice(0, arrow), words.slice(arrow + 1)];
    if (verb === "retract") sides = words.filter((word) => /^\w/.test(word.text)).map((word) => [module, word]);
    return sides.flatMap(([path, version, extra]) => {
      if (!path || !version || extra || checkImportPath(path.text) || isCanonicalVersion(version.text)) return [];
      return /^\d+\.\d/.test(version.text) ? [] : { ...version, path: path.text, line };
    });
  });
}

function readGoMod(text: string, file: string, role: ModFileRole): { goMod: GoMod; problems: Problem[] } {
  const syntax = parseModSyntax(text, file);
  const problems = [...syntax.problems];
  const lists = { requires: [], excludes: [], replaces: [], retractions: [], tools: [], ignores: [], uses: [] };
  const goMod: GoMod = { module: undefined, deprecation: undefined, go: undefined, ...lists };
  for (const directive of syntax.directives) {
    const isKnown = VERBS[role].includes(directive.verb);
    if (!isKnown && role === "dependency") continue;
    const message = isKnown ? addDirective(goMod, directive, role) : `unknown directive "${directive.verb}"`;
    if (message !== undefined) problems.push({ message, at: { file, line: directive.line + 1 } });
  }
  return { goMod, problems: problems.sort((a, b) => (a.at?.line ?? 0) - (b.at?.line ?? 0)) };
}

/** Gives what is wrong with the directive, if anything. */
function addDirective(goMod: GoMod, directive: Directive, role: ModFileRole): string | undefined {
  const { verb } = directive;
  const words = directive.words.map((word) => word.text);
  const quoted = words.find((word) => /["`]/.test(word));
  if (quoted !== undefined && verb !== "retract") return `${quoted} is not a valid string`;
  // The slashes of a pasted URL start a comment.
  if (/^https?:$/.test(words.at(-1) ?? "") && directive.beside !== undefined) {
    return `a URL is not a module path: write ${directive.beside.split(/\s/, 1)[0]}`;
  }
  if (verb === "require" || verb === "exclude") return addRequirement(goMod, directive, words, role);
  if (verb === "replace") return addReplacement(goMod, directive, words);
  if (verb === "retract") return addRetraction(goMod, directive, words, role);
  const [word] = words;
  if (word === undefined || words.length > 1) return `"${verb}" takes exactly one value`;
  if ((verb === "module" || verb === "go") && goMod[verb] !== undefined) return `there is a second "${verb}" line`;
  if (verb === "module") {
    goMod.module = word;
    goMod.deprecation = /(?:^|\n\n)Deprecated: *(.*?)(?:\n\n|$)/s.exec(commentOf(directive))?.[1];
  } else if (verb === "go") {
    const published = role === "dependency" ? /^v?([1-9]\d*\.(?:0|[1-9]\d*))\D/.exec(word)?.[1] : undefined;
    goMod.go = isLanguageVersion(word) ? word : published;
    if (goMod.go === undefined) return `"${word}" is not a Go version such as 1.23.0`;
  } else if (verb === "tool") goMod.tools.push(word);
  else if (verb === "ignore") goMod.ignores.push(word);
  else if (verb === "use") goMod.uses.push(word);
  return undefined;
}

function checkVersion(path: string, version: string): string | undefined {
  const canonical = canonicalVersion(version);
  if (canonical !== version) {
    const example = canonical ?? canonicalVersion(`v${version}`) ?? "v1.2.3";
    return `"${version}" is not a full version of ${path}, such as ${example}`;
  }
  const fault = checkMajorVersion(path, version);
  return fault && `${path} cannot have version ${version}: ${fault}`;
}

function checkPath(path: string): string | undefined {
  const fault = checkImportPath(path);
  return fault && `"${path}" is not a module path: ${fault}`;
}

function addRequirement(goMod: GoMod, directive: Directive, words: string[], role: ModFileRole): string | undefined {
  const [path, written] = words;
  if (path === undefined || written === undefined || words.length > 2) {
    return `expected "${directive.verb} module/path v1.2.3"`;
  }
  const version = role === "dependency" ? (canonicalVersion(written) ?? written) : written;
  const list = directive.verb === "require" ? goMod.requires : goMod.excludes;
  list.push({ path, version, indirect: isIndirect(directive), line: directive.line + 1 });
  return (role === "dependency" ? undefined : checkPath(path)) ?? checkVersion(path, version);
}

export function isIndirect({ beside }: Commented): boolean {
  return beside !== undefined && /^\s*indirect(\s*$|;\s+\S)/.test(beside);
}

function isFolderPath(path: string): boolean {
  return /^(\.\.?([/\\]|$)|[/\\]|[A-Za-z]:)/.test(path);
}

function addReplacement(goMod: GoMod, directive: Directive, words: string[]): string | undefined {
  const arrow = words.indexOf("=>");
  const [path, version, ...extraBefore] = words.slice(0, Math.max(0, arrow));
  const [target, targetVersion, ...extraAfter] = words.slice(arrow + 1);
  if (path === undefined || target === undefined || extraBefore.length + extraAfter.length > 0) {
    return 'expected "replace module/path [v1.2.3] => other/path v1.4.0" or "… => ./folder"';
  }
  goMod.replaces.push({ path, version, target, targetVersion, line: directive.line + 1 });
  const fault = checkPath(path) ?? (version === undefined ? undefined : checkVersion(path, version));
  if (fault !== undefined) return fault;
  if (isFolderPath(target)) return targetVersion && `the folder ${target} cannot have a version`;
  if (targetVersion === undefined) return `${target} needs a version after a space, or "./" if it is a folder`;
  return checkPath(target) ?? checkVersion(target, targetVersion);
}

function addRetraction(goMod: GoMod, directive: Directive, words: string[], role: ModFileRole): string | undefined {
  const isRange = words[0] === "[" && words[2] === "," && words[4] === "]";
  const low = canonicalVersion(words[isRange ? 1 : 0] ?? "");
  const high = canonicalVersion(words[isRange ? 3 : 0] ?? "");
  if (low === undefined || high === undefined) {
    return role === "dependency" ? undefined : 'expected "retract v1.2.3" or "retract [v1.0.0, v1.2.3]"';
  }
  goMod.retractions.push({ low, high, reason: commentOf(directive) });
  return undefined;
}

/** The comments on a directive, or else those on its block. */
function commentOf(directive: Directive): string {
  const hasOwn = directive.above.length > 0 || directive.beside !== undefined;
  const { above, beside } = hasOwn ? directive : (directive.block ?? directive);
  return [...above, ...(beside === undefined ? [] : [beside])].map((line) => line.trim()).join("\n");
}
