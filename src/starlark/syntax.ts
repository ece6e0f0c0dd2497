// The literal subset of Starlark, as parsed.
import type { Location, Problem } from "../base/error.js";

/** Offsets into the text; `end` is just past the last character. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface StringNode extends Span {
  readonly type: "string";
  readonly value: string;
}

/** Anything unquoted: `True`, `1`, and also `true` or `v1.2.3`, so that the reader can say what was meant. */
export interface WordNode extends Span {
  readonly type: "word";
  readonly text: string;
}

export interface ListNode extends Span {
  readonly type: "list";
  readonly items: readonly ValueNode[];
}

export interface DictNode extends Span {
  readonly type: "dict";
  readonly items: readonly Binding[];
}

export interface CallNode extends Span {
  readonly type: "call";
  readonly name: string;
  /** The offset of its "(". */
  readonly open: number;
  readonly items: readonly Binding[];
}

export type ValueNode = StringNode | WordNode | ListNode | DictNode | CallNode;

/** `name = value` in a call or at the top level, or `"name": value` in a dict. */
export interface Binding extends Span {
  readonly name: string;
  readonly value: ValueNode;
}

export interface StarlarkFile {
  readonly text: string;
  /** After a problem that stops the parser, only those before it. */
  readonly assignments: readonly Binding[];
  /** In order, each from its "#" to the end of its line. */
  readonly comments: readonly Span[];
  readonly problems: readonly Problem[];
  locate(offset: number): Required<Location>;
}

export function fieldOf(call: CallNode, name: string): Binding | undefined {
  return call.items.find((field) => field.name === name);
}
