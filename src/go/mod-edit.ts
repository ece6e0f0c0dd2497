// Edits the text of a go.mod or go.work in place. Lines that need no change keep every byte, and new ones go where
// the go command would put them, so that it finds nothing to reformat.
import { compareText, sortedBy } from "../base/order.js";
import { compareLanguageVersions, DEFAULT_LANGUAGE_VERSION, isAtLeastGo } from "./language-version.js";
import { goLineOf, isIndirect } from "./mod-file.js";
import { type Block, type Directive, formatWord, parseModSyntax } from "./mod-syntax.js";

export interface WantedRequirement {
  readonly version: string;
  readonly indirect: boolean;
}

interface RequireLine {
  readonly path: string;
  readonly indirect: boolean;
  /** The blank and comment lines before it in its block. */
  readonly above: readonly string[];
  /** Its line as it stands in a block. */
  readonly text: string;
}

/** A `require` block, or a `require` line on its own. */
interface Group {
  readonly first: number;
  readonly last: number;
  /** The lines with the parentheses, for a block. */
  readonly frame: readonly [open: string, close: string] | undefined;
  /** Whether all its requirements were indirect, or all direct. Undefined when mixed. */
  readonly indirect: boolean | undefined;
  readonly entries: RequireLine[];
  /** The blank and comment lines after its last entry. */
  readonly below: string[];
}

/** Makes the file require exactly `wanted`, by module path. */
export function setRequirements(text: string, wanted: ReadonlyMap<string, WantedRequirement>): string {
  const lines = linesOf(text);
  const separates = isAtLeastGo(goLineOf(text), "1.17");
  const unplaced = new Map(wanted);
  const homeless: RequireLine[] = [];
  const groups = requireGroups(text).map((directives) => {
    const group = emptyGroup(lines, directives);
    let next = group.frame ? group.first + 1 : group.first;
    for (const directive of directives) {
      group.below.push(...lines.slice(next, directive.line));
      next = directive.line + 1;
      const path = directive.words[0]?.text ?? "";
      const requirement = unplaced.get(path);
      if (requirement === undefined) continue;
      unplaced.delete(path);
      const entry = { path, indirect: requirement.indirect, text: rewrite(lines, directive, requirement) };
      const isPlain = directive.above.length === 0 && (directive.beside ?? "indirect").trim() === "indirect";
      if (separates && isPlain && group.indirect === !requirement.indirect) homeless.push({ ...entry, above: [] });
      else group.entries.push({ ...entry, above: group.below.splice(0) });
    }
    group.below.push(...lines.slice(next, group.last));
    return group;
  });
  for (const [path, { version, indirect }] of unplaced) {
    const line = `\t${formatWord(path)} ${version}${indirect ? " // indirect" : ""}`;
    homeless.push({ path, indirect, above: [], text: line });
  }
  for (const entry of sortedBy(homeless, ({ path }) => path)) {
    insertSorted(groupFor(groups, separates ? entry.indirect : undefined, lines.length).entries, entry);
  }
  for (const group of groups.toReversed()) writeGroup(lines, group);
  return textOf(lines);
}

export function linesOf(text: string): string[] {
  return text.replace(/\n$/, "").split("\n");
}

export function textOf(lines: readonly string[]): string {
  return `${lines.join("\n")}\n`;
}

function directivesOf(text: string, verb: string): Directive[] {
  return parseModSyntax(text, "").directives.filter((directive) => directive.verb === verb);
}

function requireGroups(text: string): Directive[][] {
  const groups = new Map<Block | Directive, Directive[]>();
  for (const directive of directivesOf(text, "require")) {
    const owner = directive.block ?? directive;
    if (!groups.has(owner)) groups.set(owner, []);
    groups.get(owner)?.push(directive);
  }
  return [...groups.values()];
}

function emptyGroup(lines: readonly string[], directives: readonly Directive[]): Group {
  const { block, line = 0 } = directives[0] ?? {};
  const [indirect, other] = new Set(directives.map(isIndirect));
  return {
    first: block?.line ?? line,
    last: block?.end ?? line,
    frame: block && [lines[block.line] ?? "", lines[block.end] ?? ""],
    indirect: other === undefined ? indirect : undefined,
    entries: [],
    below: [],
  };
}

function rewrite(lines: readonly string[], directive: Directive, { version, indirect }: WantedRequirement): string {
  const line = lines[directive.line] ?? "";
  const [path, old] = directive.words;
  if (path === undefined || old === undefined) return line;
  const head = directive.block ? line.slice(0, old.start) : `\t${line.slice(path.start, old.start)}`;
  const body = head + (old.text === version ? line.slice(old.start, old.end) : version);
  if (isIndirect(directive) === indirect) return body + line.slice(old.end);
  const remark = directive.beside?.trim() ?? "";
  if (indirect) return `${body} // indirect${remark && `; ${remark}`}`;
  const rest = remark.replace(/^(indirect(;\s+|$))+/, "");
  return rest === "" ? body : `${body} // ${rest}`;
}

/** The last group of that sort, else a mixed one, else a new one: direct before indirect. */
function groupFor(groups: Group[], indirect: boolean | undefined, lineCount: number): Group {
  const existing =
    groups.findLast((group) => indirect === undefined || group.indirect === indirect) ??
    groups.findLast((group) => group.indirect === undefined);
  if (existing) return existing;
  const neighbour = groups.at(-1);
  const isBefore = neighbour !== undefined && !indirect;
  const first = isBefore ? neighbour.first : (neighbour?.last ?? lineCount - 1) + 1;
  const group: Group = { first, last: first - 1, frame: undefined, indirect, entries: [], below: [] };
  groups.splice(isBefore ? -1 : groups.length, 0, group);
  return group;
}

/** The entry takes the indentation of those that are there. */
function insertSorted(entries: RequireLine[], entry: RequireLine): void {
  const indentation = /^[ \t]*/.exec(entries[0]?.text ?? "\t")?.[0];
  const place = entries.findLastIndex(({ path }) => compareText(path, entry.path) < 0) + 1;
  entries.splice(place, 0, { ...entry, text: indentation + entry.text.trimStart() });
}

function writeGroup(lines: string[], group: Group): void {
  const { first, last } = group;
  const content = groupLines(group, lines.slice(first, last + 1));
  const isBlank = (index: number) => lines[index]?.trim() === "";
  if (last < first) {
    // A comment directly above belongs to the group that follows.
    let start = first;
    while (!isBlank(first) && first < lines.length && lines[start - 1]?.trimStart().startsWith("//")) start--;
    const before = isBlank(start - 1) ? [] : [""];
    const after = isBlank(start) || start === lines.length ? [] : [""];
    lines.splice(start, 0, ...before, ...content, ...after);
  } else if (content.length === 0) {
    removeLines(lines, first, last);
  } else {
    lines.splice(first, last - first + 1, ...content);
  }
}

function groupLines({ frame, entries, below }: Group, original: readonly string[]): readonly string[] {
  const inner = [...entries.flatMap(({ above, text }) => [...above, text]), ...below];
  const [open, close] = frame ?? ["require (", ")"];
  const block = [open, ...inner, close];
  if (frame && block.join("\n") === original.join("\n")) return original;
  const filled = inner.filter((line) => line.trim() !== "");
  if (entries.length > 1 || filled.length > entries.length || `${open}${close}`.includes("//")) return block;
  const verb = (frame ? undefined : /^\s*require\s*/.exec(original[0] ?? "")?.[0]) ?? "require ";
  const needsSpace = (line: string) => verb.endsWith("require") && !line.startsWith('"');
  return filled.map((line) => line.trimStart()).map((line) => `${verb}${needsSpace(line) ? " " : ""}${line}`);
}

/** Sets the `go` line, and drops a `toolchain` line that no longer asks for more than it. */
export function setGoLine(text: string, version: string): string {
  const lines = linesOf(text);
  const [go] = directivesOf(text, "go");
  const [module] = directivesOf(text, "module");
  if (go) replaceWords(lines, go, 0, version);
  else lines.splice((module?.block?.end ?? module?.line ?? lines.length) + 1, 0, "", `go ${version}`);
  return withoutIdleToolchain(textOf(lines), true);
}

/**
 * Drops a `toolchain` line that the go command refuses: one that repeats the `go` line, or names no release from 1.21
 * on. One below the `go` line goes only when the go command has read the module graph.
 */
export function withoutIdleToolchain(text: string, hasReadGraph: boolean): string {
  const [toolchain] = directivesOf(text, "toolchain");
  if (toolchain === undefined) return text;
  const name = toolchain.words[0]?.text ?? "";
  const go = goLineOf(text) ?? DEFAULT_LANGUAGE_VERSION;
  const release = /^go([^-\s]+)[^/\\]*$/.exec(name)?.[1] ?? "";
  const isOutgrown = hasReadGraph && compareLanguageVersions(release, go) < 0;
  if (name !== `go${go}` && isAtLeastGo(release, "1.21") && !isOutgrown) return text;
  const lines = linesOf(text);
  removeLines(lines, toolchain.line, toolchain.line);
  return textOf(lines);
}

/** A blank line goes with them if it would be left doubled, or last. */
export function removeLines(lines: string[], first: number, last: number): void {
  const start = lines[first - 1]?.trim() === "" && !lines[last + 1]?.trim() ? first - 1 : first;
  lines.splice(start, last - start + 1);
}

/** Points the `replace` on `line` (from 1) at `target`. With no line, adds one for every version of `path`. */
export function setReplacement(
  text: string,
  line: number | undefined,
  path: string,
  target: readonly string[],
): string {
  const lines = linesOf(text);
  const words = target.map(formatWord).join(" ");
  const directive = directivesOf(text, "replace").find((candidate) => candidate.line + 1 === line);
  if (directive) replaceWords(lines, directive, directive.words.findIndex((word) => word.text === "=>") + 1, words);
  else lines.push("", `replace ${formatWord(path)} => ${words}`);
  return textOf(lines);
}

/** Replaces the directive's words from `index` on. */
function replaceWords(lines: string[], { line, words }: Directive, index: number, text: string): void {
  const content = lines[line] ?? "";
  lines[line] = content.slice(0, words[index]?.start) + text + content.slice(words.at(-1)?.end);
}
