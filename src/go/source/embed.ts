// Go's rules for `//go:embed` patterns.
import { joinPath } from "../../base/slash-path.js";
import type { FolderIndex } from "./folder-index.js";
import { isHiddenFromGo } from "./scan-file.js";

const VERSION_CONTROL = [".bzr", ".git", ".hg", ".svn"];

/** The paths of the files that `pattern` embeds in the package at `folder`. Undefined when the pattern is malformed. */
export function embeddedFiles(index: FolderIndex, folder: string, pattern: string): string[] | undefined {
  const takesHidden = pattern.startsWith("all:");
  const elements = (takesHidden ? pattern.slice("all:".length) : pattern).split("/").map(parseElement);
  if (!elements.every((element) => element !== undefined)) return undefined;

  let folders = [folder];
  let files: string[] = [];
  for (const element of elements) {
    const matching = (parent: string, names: readonly string[]) =>
      names
        .filter((name) => !VERSION_CONTROL.includes(name) && matches(element, name))
        .map((name) => joinPath(parent, name));
    files = folders.flatMap((parent) => matching(parent, index.filesIn(parent)));
    folders = folders.flatMap((parent) => matching(parent, index.foldersIn(parent)));
  }
  // Hidden names are skipped only while walking a matched folder: the pattern itself may match them.
  const admit = (name: string) => !VERSION_CONTROL.includes(name) && (takesHidden || !isHiddenFromGo(name));
  return files.concat(folders.flatMap((matched) => index.pathsBelow(matched, admit)));
}

/** A star, or a test of one character. */
type Term = "*" | ((character: string) => boolean);

const TERM = /\*|\?|\[\^?(?:(?:[^\\\]-]|\\.)(?:-(?:[^\\\]-]|\\.))?)+\]|\\.|[^[\\]/gsuy;

/** One element of a pattern in the syntax of Go's `path.Match`, which has no `**` and no braces. */
function parseElement(element: string): Term[] | undefined {
  const terms = element.match(TERM) ?? [];
  if (/^\.{0,2}$/.test(element) || terms.join("") !== element) return undefined;
  return terms.map((term): Term => {
    if (term === "*") return term;
    if (term === "?") return () => true;
    if (term.startsWith("[")) return characterClass(term);
    const literal = term.replace(/^\\/, "");
    return (character) => character === literal;
  });
}

function characterClass(term: string): Term {
  const isNegated = term.startsWith("[^");
  const codeOf = (character: string) => character.codePointAt(0) ?? 0;
  const ranges = [...term.slice(isNegated ? 2 : 1, -1).matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
  return (character) =>
    isNegated !==
    ranges.some(([, low = "", high = low]) => codeOf(low) <= codeOf(character) && codeOf(character) <= codeOf(high));
}

/** Backs up to the last star only, so that no pattern takes exponential time, as a regular expression could. */
function matches(terms: readonly Term[], name: string): boolean {
  const characters = [...name];
  let next = 0;
  let star: { next: number; at: number } | undefined;
  for (let at = 0; at < characters.length; ) {
    const term = terms[next];
    if (term === "*") {
      star = { next: ++next, at };
    } else if (term?.(characters[at] ?? "")) {
      next++;
      at++;
    } else if (star) {
      next = star.next;
      at = ++star.at;
    } else {
      return false;
    }
  }
  return terms.slice(next).every((term) => term === "*");
}
