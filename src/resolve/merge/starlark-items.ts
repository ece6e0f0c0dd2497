// Takes a list, call or dict of Starlark apart into items with their comments, and puts merged items together again.
import type { Sides } from "../../base/conflict.js";
import { commentIn, gapBefore, marginAt, reindent, type Sequence, sourceOf } from "../../starlark/layout.js";
import { type Binding, fieldOf, type ValueNode } from "../../starlark/syntax.js";
import { changedSide, mapSides, mergeLines } from "./three-way.js";

/** A value with the text of its file. */
export interface Value {
  readonly text: string;
  readonly node: ValueNode;
}

export interface Entry extends Value {
  /** What precedes the value, such as `version = `. */
  readonly prefix: string;
  /** The comments and blank lines above it. */
  readonly above: readonly string[];
  readonly after: string | undefined;
}

export interface Entries {
  /** By field name or, in a list, by the string or the call's `name`. */
  readonly byKey: ReadonlyMap<string, Entry>;
  /** The comment after the opening bracket. */
  readonly first: string | undefined;
  /** The comments above the closing bracket. */
  readonly last: readonly string[];
}

/** Its text, laid out as if it started a line at the left edge. */
export function sourceAtEdge(value: Value | undefined): string | undefined {
  return value && reindent(sourceOf(value.text, value.node), marginAt(value.text, value.node.start), "");
}

/** What a string or a word such as True says. */
export function scalarOf(value: Value | undefined): string | undefined {
  return value?.node.type === "string" ? value.node.value : sourceAtEdge(value);
}

export function entriesOf(value: Value | undefined): Entries {
  const byKey = new Map<string, Entry>();
  if (value === undefined || !("items" in value.node)) return { byKey, first: undefined, last: [] };
  const { text, node } = value;
  const items: readonly (Binding | ValueNode)[] = node.items;
  // A dict has the gaps of a list whose items span its pairs.
  const sequence: Sequence =
    node.type === "dict"
      ? { ...node, type: "list", items: node.items.map(({ value, start, end }) => ({ ...value, start, end })) }
      : node;
  const linesAbove = (index: number) => {
    const { heading, above } = gapBefore(text, sequence, index);
    return [...heading, ...above].map((line) => commentIn(line) ?? "");
  };
  const commentAfter = (index: number) => commentIn(gapBefore(text, sequence, index + 1).tail);
  for (const [index, item] of items.entries()) {
    const inner = "type" in item ? item : item.value;
    const name = inner.type === "call" ? fieldOf(inner, "name")?.value : inner;
    const key = "type" in item ? (scalarOf({ text, node: name ?? inner }) ?? "") : item.name;
    const prefix = text.slice(item.start, inner.start);
    byKey.set(key, { text, node: inner, prefix, above: linesAbove(index), after: commentAfter(index) });
  }
  return { byKey, first: commentAfter(-1), last: linesAbove(items.length) };
}

/** The lines of one item whose value is `source`, with the comments of both sides. */
export function entryLines(sides: Sides<Entry | undefined>, source: string): string[] {
  const present = { ours: sides.ours ?? sides.theirs, theirs: sides.theirs ?? sides.ours, base: sides.base };
  const [comment, ...others] = mergeComment(mapSides(present, (entry) => entry?.after));
  const above = mergeLines(mapSides(present, (entry) => entry?.above ?? []));
  return [...above, ...others, `${present.ours?.prefix}${source},${comment ? `  ${comment}` : ""}`];
}

/** `items` between brackets, one a line. */
export function printEntries(sides: Sides<Entries>, node: ValueNode, items: readonly string[], step: string): string {
  const [open, close] = node.type === "call" ? [`${node.name}(`, ")"] : node.type === "dict" ? "{}" : "[]";
  const [comment, ...others] = mergeComment(mapSides(sides, ({ first }) => first));
  const lines = [...others, ...items, ...mergeLines(mapSides(sides, ({ last }) => last))];
  const body = lines.map((line) => (line === "" ? "\n" : `${step}${reindent(line, "", step)}\n`)).join("");
  return body === "" && !comment ? `${open}${close}` : `${open}${comment ? `  ${comment}` : ""}\n${body}${close}`;
}

/** Two different comments for the end of one line are both kept. `# keep` comes first, so that it stays in its place. */
function mergeComment(sides: Sides<string | undefined>): string[] {
  const side = changedSide(sides);
  const comments = (side ? [sides[side]] : [sides.ours, sides.theirs]).flatMap((comment) => comment ?? []);
  return /^#\s*keep/i.test(comments[1] ?? "") ? comments.reverse() : comments;
}
