// The syntax that go.mod and go.work share: one directive a line, alone or in a `verb ( … )` block.
import { conflictHint } from "../base/conflict.js";
import type { Problem } from "../base/error.js";

export interface Word {
  /** Without its quotes. */
  readonly text: string;
  /** Offsets in its line. */
  readonly start: number;
  readonly end: number;
}

export interface Commented {
  /** The index of its line, from 0. */
  readonly line: number;
  /** The comment lines directly above it, each without its slashes. */
  readonly above: readonly string[];
  /** The comment that ends its line, without its slashes. */
  readonly beside: string | undefined;
}

export interface Block extends Commented {
  readonly verb: string;
  /** The index of the line with its ")". */
  end: number;
}

export interface Directive extends Commented {
  readonly verb: string;
  readonly words: readonly Word[];
  readonly block: Block | undefined;
}

export interface ModSyntax {
  readonly directives: readonly Directive[];
  readonly blocks: readonly Block[];
  readonly problems: readonly Problem[];
}

const PUNCTUATION = "()[]{},";
const WORD_END = /[\s()[\]{},]|\/[/*]|$/g;
const CONFLICT_MARKER = /^(<{7}|={7}|>{7}|\|{7})(\s|$)/;

export function parseModSyntax(text: string, file: string): ModSyntax {
  const directives: Directive[] = [];
  const blocks: Block[] = [];
  const problems: Problem[] = [];
  let block: Block | undefined;
  let above: string[] = [];
  for (const [line, content] of text.split("\n").entries()) {
    const { words, beside, fault } = splitLine(content);
    const isMark = (index: number, mark: string) => content[words.at(index)?.start ?? -1] === mark;
    const [first] = words;
    if (CONFLICT_MARKER.test(content)) {
      problems.push({
        message: "this is a merge-conflict marker",
        at: { file, line: line + 1 },
        hint: conflictHint(text, file),
      });
    } else if (fault !== undefined) {
      problems.push({ message: fault.message, at: { file, line: line + 1, column: fault.offset + 1 } });
    } else if (first === undefined) {
      if (beside !== undefined) {
        above.push(beside);
        continue;
      }
    } else if (block !== undefined && isMark(0, ")")) {
      if (words.length > 1) problems.push({ message: '")" must end its line', at: { file, line: line + 1 } });
      block.end = line;
      block = undefined;
    } else if (block !== undefined) {
      directives.push({ verb: block.verb, words, line, above, beside, block });
    } else if (words.length > 1 && isMark(-1, "(")) {
      const verb = words.slice(0, -1).map((word) => word.text);
      block = { verb: verb.join(" "), line, end: line, above, beside };
      blocks.push(block);
    } else if (!(words.length > 2 && isMark(-2, "(") && isMark(-1, ")"))) {
      directives.push({ verb: first.text, words: words.slice(1), line, above, beside, block: undefined });
    }
    above = [];
  }
  if (block !== undefined) problems.push({ message: 'this block has no ")"', at: { file, line: block.line + 1 } });
  return { directives, blocks, problems };
}

interface SplitLine {
  readonly words: readonly Word[];
  readonly beside?: string;
  readonly fault?: { readonly message: string; readonly offset: number };
}

function splitLine(content: string): SplitLine {
  const words: Word[] = [];
  let start = 0;
  const failing = (message: string) => ({ words, fault: { message, offset: start } });
  while (start < content.length) {
    const character = content.charAt(start);
    if (character === " " || character === "\t" || character === "\r") {
      start++;
      continue;
    }
    if (content.startsWith("//", start)) return { words, beside: content.slice(start + 2) };
    if (content.startsWith("/*", start)) return failing("only // comments are allowed");
    const end = wordEnd(content, start);
    if (end === undefined) return failing("this string does not end on its line");
    if (end === start) return failing(`unexpected character U+${character.charCodeAt(0).toString(16).toUpperCase()}`);
    const raw = content.slice(start, end);
    words.push({ text: character === '"' ? unquote(raw) : raw, start, end });
    start = end;
  }
  return { words };
}

function wordEnd(content: string, start: number): number | undefined {
  const opener = content.charAt(start);
  if (PUNCTUATION.includes(opener)) return start + 1;
  if (opener !== '"' && opener !== "`") {
    WORD_END.lastIndex = start;
    return WORD_END.exec(content)?.index;
  }
  for (let index = start + 1; index < content.length; index++) {
    if (content[index] === opener) return index + 1;
    if (content[index] === "\\" && opener === '"') index++;
  }
  return undefined;
}

/** A string with an escape that no path has use for keeps its quotes, and is then refused as a path. */
function unquote(raw: string): string {
  try {
    return JSON.parse(raw) as string;
  } catch {
    return raw;
  }
}

/** `text` as one word of a go.mod. */
export function formatWord(text: string): string {
  return text === "" || /[\s"'`()[\]{},]|\/[/*]/.test(text) ? JSON.stringify(text) : text;
}
