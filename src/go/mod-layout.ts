// What `go mod tidy` does to a go.mod apart from its requirements. Lines move whole, with the comments above them, and
// keep their own spacing.
import { compareText } from "../base/order.js";
import { DEFAULT_LANGUAGE_VERSION, isAtLeastGo } from "./language-version.js";
import { linesOf, removeLines, setGoLine, textOf } from "./mod-edit.js";
import { goLineOf, isIndirect } from "./mod-file.js";
import { type Block, type Directive, parseModSyntax } from "./mod-syntax.js";
import { compareVersions } from "./version.js";

/** A missing `go` line becomes the one that it stood for, since no installed Go may decide what the file says. */
export function tidyLayout(text: string): string {
  const withGo = goLineOf(text) === undefined ? setGoLine(text, DEFAULT_LANGUAGE_VERSION) : text;
  return [withoutRepeats, withIndirectApart, withSortedBlocks, withoutThinBlocks].reduce(
    (edited, step) => step(edited),
    withGo,
  );
}

const wordsOf = ({ words }: Directive) => words.map((word) => word.text);

/** Of two `replace` lines for one thing the last counts. Other repeats add nothing. */
function withoutRepeats(text: string): string {
  const kept = new Map<string, Directive>();
  const repeats: Directive[] = [];
  for (const directive of parseModSyntax(text, "").directives) {
    if (!["exclude", "replace", "tool", "ignore"].includes(directive.verb)) continue;
    const [key = ""] = [directive.verb, ...wordsOf(directive)].join(" ").split(" => ");
    const earlier = kept.get(key);
    if (earlier) repeats.push(directive.verb === "replace" ? earlier : directive);
    if (!earlier || directive.verb === "replace") kept.set(key, directive);
  }
  const lines = linesOf(text);
  for (const { line } of repeats.sort((a, b) => b.line - a.line)) removeLines(lines, line, line);
  return textOf(lines);
}

/** From Go 1.17 on, a lone block of requirements is split into direct and indirect ones, unless it has a comment. */
function withIndirectApart(text: string): string {
  const requires = parseModSyntax(text, "").directives.filter(({ verb }) => verb === "require");
  const block = requires[0]?.block;
  if (!block || !isAtLeastGo(goLineOf(text), "1.17") || requires.some((one) => one.block !== block)) return text;
  const lines = linesOf(text);
  const indirect = requires.filter(isIndirect);
  const hasComment = block.above.length > 0 || /\/\//.test(lines[block.end] ?? "");
  if (hasComment || indirect.length === 0 || indirect.length === requires.length) return text;
  const { entries, below } = entriesOf(lines, block, requires);
  const [first, second] = [false, true].map((mark) =>
    entries.flatMap((entry) => (isIndirect(entry.directive) === mark ? entry.lines : [])).filter((line) => line.trim()),
  );
  const groups = [lines[block.line] ?? "", ...(first ?? []), ...below, ")", "", "require (", ...(second ?? []), ")"];
  lines.splice(block.line, block.end - block.line + 1, ...groups);
  return textOf(lines);
}

function withSortedBlocks(text: string): string {
  const { blocks, directives } = parseModSyntax(text, "");
  const lines = linesOf(text);
  const go = goLineOf(text);
  for (const block of blocks) {
    const own = directives.filter((directive) => directive.block === block);
    const { entries } = entriesOf(lines, block, own);
    const sorted = entries.toSorted((a, b) => compareLines(block.verb, go, wordsOf(a.directive), wordsOf(b.directive)));
    const moved = sorted.flatMap((entry) => entry.lines);
    lines.splice(block.line + 1, moved.length, ...moved);
  }
  return textOf(lines);
}

/** A block of one line becomes that line, and an empty one goes. A comment keeps the block. */
function withoutThinBlocks(text: string): string {
  const lines = linesOf(text);
  for (const { verb, line, end } of parseModSyntax(text, "").blocks.toReversed()) {
    const inner = lines.slice(line + 1, end).filter((content) => content.trim() !== "");
    const hasComment = /\/\//.test(`${lines[line]}${lines[end]}`) || inner[0]?.trimStart().startsWith("//");
    if (inner.length > 1 || hasComment) continue;
    if (inner[0] === undefined) removeLines(lines, line, end);
    else lines.splice(line, end - line + 1, `${verb} ${inner[0].trimStart()}`);
  }
  return textOf(lines);
}

/** Each directive of the block with the blank and comment lines above it, and then those after the last. */
function entriesOf(lines: readonly string[], block: Block, directives: readonly Directive[]) {
  const starts = [block.line, ...directives.map(({ line }) => line)].map((line) => line + 1);
  return {
    entries: directives.map((directive, index) => ({
      directive,
      lines: lines.slice(starts[index], directive.line + 1),
    })),
    below: lines.slice(starts.at(-1), block.end),
  };
}

function compareLines(verb: string, go: string | undefined, a: readonly string[], b: readonly string[]): number {
  const byVersion = (left = "", right = "") => compareVersions(left, right);
  if (verb === "retract") {
    const [left, right] = [a, b].map((words) => words.filter((word) => word.startsWith("v")));
    return byVersion(right?.[0], left?.[0]) || byVersion(right?.at(-1), left?.at(-1));
  }
  if (verb === "exclude" && a[0] === b[0] && isAtLeastGo(go, "1.21.0")) return byVersion(a[1], b[1]);
  return compareText(a.join("\0"), b.join("\0"));
}
