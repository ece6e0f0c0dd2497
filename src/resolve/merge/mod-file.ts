// Merges two sides of a go.mod or go.work by directive. The result keeps our layout, and the comments of both.
import { type ConflictedText, RESOLVE_HINT, type Sides } from "../../base/conflict.js";
import { VendepsError } from "../../base/error.js";
import { compareLanguageVersions } from "../../go/language-version.js";
import { setRequirements, type WantedRequirement } from "../../go/mod-edit.js";
import { isIndirect } from "../../go/mod-file.js";
import { type Directive, formatWord, parseModSyntax } from "../../go/mod-syntax.js";
import { compareVersions } from "../../go/version.js";
import { changedSide, type MergeLog, mapSides, mergeKeys, type Side } from "./three-way.js";

export function mergeModFile(conflict: ConflictedText, log: MergeLog): string {
  const parses = (text: string) => parseModSyntax(text, log.file).problems.length === 0;
  const broken = (["ours", "theirs"] as const).find((side) => !parses(conflict[side]));
  if (broken) {
    const fault = parseModSyntax(conflict[broken], log.file).problems[0]?.message;
    const message = `this file is in a merge conflict, and its side of ${conflict.labels[broken]} does not parse: ${fault}`;
    throw new VendepsError("go-mod", message, { at: { file: log.file }, hint: RESOLVE_HINT });
  }
  const texts = { ...conflict, base: conflict.base !== undefined && parses(conflict.base) ? conflict.base : undefined };
  const files = mapSides(texts, directivesIn);
  const requirements = new Map<string, WantedRequirement>();
  let text = conflict.ours;
  for (const key of mergeKeys(mapSides(files, (file) => [...file.keys()]))) {
    const sides = mapSides(files, (file) => file.get(key));
    const chosen = sides[chooseSide(key, sides, log)];
    const [path = "", version = ""] = wordsOf(chosen);
    const indirect = [sides.ours, sides.theirs].every((line) => !line || isIndirect(line));
    if (chosen?.verb === "require") requirements.set(path, { version, indirect });
    else if (!key.startsWith("require ") && chosen !== sides.ours) text = setDirective(text, key, chosen);
  }
  return withComments(setRequirements(text, requirements), texts);
}

function wordsOf(directive: Directive | undefined): string[] {
  return directive?.words.map(({ text }) => text) ?? [];
}

/** The words that say which directive it is. The others are its value. */
function subjectOf(directive: Directive): string[] {
  const words = wordsOf(directive);
  if (["module", "go", "toolchain"].includes(directive.verb)) return [];
  if (directive.verb === "require" || directive.verb === "godebug") return words.slice(0, 1).join().split("=", 1);
  return directive.verb === "replace" ? words.slice(0, words.indexOf("=>")) : words;
}

function settingOf(directive: Directive | undefined): string | undefined {
  if (directive === undefined) return undefined;
  const skipped = directive.verb === "godebug" ? 0 : subjectOf(directive).length + Number(directive.verb === "replace");
  return wordsOf(directive).slice(skipped).join(" ");
}

/** Of two requirements for one module, the go command takes the higher. */
function directivesIn(text: string): Map<string, Directive> {
  const directives = new Map<string, Directive>();
  for (const directive of parseModSyntax(text, "").directives) {
    const key = [directive.verb, ...subjectOf(directive)].join(" ");
    const known = directive.verb === "require" ? settingOf(directives.get(key)) : undefined;
    if (compareVersions(known ?? "", settingOf(directive) ?? "") <= 0) directives.set(key, directive);
  }
  return directives;
}

function chooseSide(key: string, sides: Sides<Directive | undefined>, log: MergeLog): Side {
  const values = mapSides(sides, settingOf);
  const changed = changedSide(values);
  if (changed) return changed;
  const order = compareSettings((sides.ours ?? sides.theirs)?.verb, values.ours ?? "", values.theirs ?? "");
  const side = (order ?? 0) >= 0 ? "ours" : "theirs";
  if (order === undefined) log.clash(`\`${key}\``, values);
  else if (sides.ours && sides.theirs) log.chose(key.replace(/^require /, ""), side, values, "as it is higher");
  return side;
}

/** Undefined when neither is the higher. An absent one is "". */
function compareSettings(verb: string | undefined, ours: string, theirs: string): number | undefined {
  if (verb === "require") return compareVersions(ours, theirs);
  if (verb === "go" || verb === "toolchain") {
    const [left = "", right = ""] = [ours, theirs].map((name) => /\d[^-]*/.exec(name)?.[0] ?? "1.0");
    return compareLanguageVersions(left, right);
  }
  const [[fork, left], [otherFork, right]] = [ours.split(" "), theirs.split(" ")];
  return verb === "replace" && fork === otherFork && left && right ? compareVersions(left, right) : undefined;
}

/** Changes, adds or deletes the directive with that key. A new one follows the last of its verb. */
function setDirective(text: string, key: string, wanted: Directive | undefined): string {
  const lines = text.trimEnd().split("\n");
  const directives = directivesIn(text);
  const present = directives.get(key);
  const words = wordsOf(wanted).map((word) => (wanted?.verb === "retract" ? word : formatWord(word)));
  const body = words.join(" ").replace(/^\[ (\S+) , (\S+) \]$/, "[$1, $2]");
  const last = [...directives.values()].findLast(({ verb }) => verb === wanted?.verb);
  if (present && wanted) {
    const line = lines[present.line] ?? "";
    lines[present.line] = line.slice(0, present.words[0]?.start) + body + line.slice(present.words.at(-1)?.end);
  } else if (present) {
    return deleteDirective(text, present.line);
  } else if (last?.block) {
    lines.splice(last.line + 1, 0, `\t${body}`);
  } else if (wanted) {
    const before = wanted.verb === "toolchain" ? directives.get("go") : last;
    lines.splice(before ? before.line + 1 : lines.length, 0, "", `${wanted.verb} ${body}`);
  }
  return `${lines.join("\n")}\n`;
}

/** Deletes the directive on that line, from 0, with the comments above it. */
export function deleteDirective(text: string, line: number): string {
  const lines = text.trimEnd().split("\n");
  let first = line;
  while (lines[first - 1]?.trimStart().startsWith("//")) first--;
  if (lines[first - 1]?.trim() === "" && !lines[line + 1]?.trim()) first--;
  return `${lines.toSpliced(first, line - first + 1).join("\n")}\n`;
}

/** Adds the comments that theirs wrote, each at its directive, and deletes those that theirs deleted. */
function withComments(merged: string, texts: Sides<string>): string {
  const lines = merged.trimEnd().split("\n");
  const places = directivesIn(merged);
  const comments = mapSides(texts, commentsIn);
  const has = (side: readonly Comment[] | undefined, { key, text, isBeside }: Comment) =>
    side?.some((other) => other.text === text && (!isBeside || other.key === key));
  const present = commentsIn(merged);
  const ending: string[] = [];
  const above = new Map<number, string[]>();
  const deleted = present.filter((comment) => has(comments.base, comment) && !has(comments.theirs, comment));
  for (const { line, text } of deleted.filter(({ isBeside }) => isBeside)) {
    lines[line] = (lines[line] ?? "").replace(text, "").replace(/;\s*$|\s*\/\/\s*$/, "");
  }
  for (const comment of comments.theirs.filter((one) => !has(comments.base, one) && !has(present, one))) {
    const place = places.get(comment.key ?? "");
    const line = lines[place?.line ?? -1] ?? "";
    const indent = /^\s*/.exec(line)?.[0];
    if (place === undefined) ending.push(`// ${comment.text}`);
    else if (comment.isBeside) lines[place.line] = `${line}${line.includes("//") ? ";" : " //"} ${comment.text}`;
    else above.set(place.line, [...(above.get(place.line) ?? []), `${indent}// ${comment.text}`.trimEnd()]);
  }
  const isDeleted = (index: number) => deleted.some(({ line, isBeside }) => line === index && !isBeside);
  const kept = lines.flatMap((line, index) => (isDeleted(index) ? [] : [...(above.get(index) ?? []), line]));
  return `${[...kept, ...(ending.length > 0 ? ["", ...ending] : [])].join("\n")}\n`;
}

interface Comment {
  /** That of the directive on its line, or of the next one. */
  readonly key: string | undefined;
  readonly line: number;
  /** Without its slashes, and without `indirect`. */
  readonly text: string;
  readonly isBeside: boolean;
}

function commentsIn(text: string): Comment[] {
  const directives = [...directivesIn(text)].sort(([, a], [, b]) => a.line - b.line);
  return text.split("\n").flatMap((content, line) => {
    const [key, directive] = content.includes("//") ? (directives.find(([, one]) => one.line >= line) ?? []) : [];
    const isBeside = directive?.line === line;
    const remark = isBeside ? directive.beside?.replace(/^\s*indirect(;|\s*$)/, "") : /\/\/(.*)/.exec(content)?.[1];
    return remark === undefined || (isBeside && remark.trim() === "")
      ? []
      : { key, line, text: remark.trim(), isBeside };
  });
}
