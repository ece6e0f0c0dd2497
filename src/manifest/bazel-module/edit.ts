// Changes MODULE.bazel and the files that it includes in place. Comments, order and line ends stay.
import { VendepsError } from "../../base/error.js";
import { restoreLineEnds } from "../../base/line-ends.js";
import { compareText } from "../../base/order.js";
import { Editor, type Item, type NewItem } from "../../starlark/edit.js";
import type { Argument, FoundCall, ScannedFile } from "../../starlark/find-calls.js";
import type { Sequence } from "../../starlark/layout.js";
import { INDENT } from "../../starlark/print.js";
import type { Span } from "../../starlark/syntax.js";
import type { Edits, Workspace } from "../workspace.js";
import { type BazelModule, parseBazelModule, readStarlark } from "./read.js";

interface Splice extends Span {
  readonly text: string;
}

/** Changes are collected against one reading of the files. `apply` makes them, and reads the files anew. */
export class ModuleEditor {
  module: BazelModule;
  private readonly texts = new Map<string, string>();
  private readonly splices = new Map<ScannedFile, Splice[]>();

  constructor(private readonly read: Workspace["read"]) {
    this.module = this.apply();
  }

  replace(source: ScannedFile, { start, end }: Span, text: string): void {
    this.splices.set(source, [...(this.splices.get(source) ?? []), { start, end, text }]);
  }

  /** Adds lines below the statement, or at the end of the file. */
  insertAfter(source: ScannedFile, statement: Span | undefined, lines: string): void {
    const end = lineEnd(source.text, statement?.end ?? source.text.length);
    const isEnded = end === 0 || source.text[end - 1] === "\n";
    this.replace(source, { start: end, end }, isEnded ? `${lines}\n` : `\n${lines}`);
  }

  /** Takes a statement out, and leaves its comments. */
  remove(source: ScannedFile, call: FoundCall): void {
    const { text, comments } = source;
    const start = call.variable?.start ?? call.start;
    const end = lineEnd(text, call.end);
    const rest = /^[ \t]*(?:;[ \t]*)?/.exec(text.slice(call.end, end))?.[0].length ?? 0;
    const inside = comments.filter((comment) => comment.start > start && comment.end < call.end);
    const isLineEmpty = call.end + rest === end || text[call.end + rest] === "\n";
    const kept = inside.map((comment) => `${comment.text}\n`).join("");
    this.replace(source, { start, end: isLineEmpty ? end : call.end + rest }, kept || GONE);
  }

  /** Keeps the arguments that pass, and puts new ones among them in sorted order, keywords last. */
  setArguments(source: ScannedFile, call: FoundCall, keep: (argument: Argument) => boolean, added: readonly NewItem[]) {
    const editor = new Editor(source.text, INDENT);
    const items: Item[] = call.arguments.flatMap((argument, index) =>
      index === 0 || keep(argument) ? [{ index, source: editor.source(argument) }] : [],
    );
    if (items.length === call.arguments.length && added.length === 0) return;
    const rank = ({ source: text }: Item) => (/^["']/.test(text) ? `0${text.slice(1, -1)}` : `1${text}`);
    for (const item of added) {
      const place = items.findIndex((other, index) => index > 0 && compareText(rank(other), rank(item)) > 0);
      items.splice(place < 0 ? items.length : place, 0, item);
    }
    if (items.length === 1) this.remove(source, call);
    else this.replace(source, call, editor.rewrite(sequenceOf(call), items));
  }

  /** The argument with its comments, ready to go into another call. */
  lift(source: ScannedFile, call: FoundCall, argument: Argument): NewItem {
    return new Editor(source.text, INDENT).lift(sequenceOf(call), call.arguments.indexOf(argument));
  }

  apply(): BazelModule {
    for (const [{ file, text }, splices] of this.splices) {
      const last = splices.toReversed().sort((a, b) => b.start - a.start || b.end - a.end);
      const edited = last.reduce((now, one) => now.slice(0, one.start) + one.text + now.slice(one.end), text);
      this.texts.set(file, closeGaps(edited));
    }
    this.splices.clear();
    this.module = parseBazelModule((file) => this.texts.get(file) ?? readStarlark(this.read, file));
    return this.module;
  }

  edits(): Edits {
    this.apply();
    return new Map([...this.texts].map(([file, text]) => [file, this.encode(file, text)]));
  }

  private encode(file: string, text: string): Buffer {
    const original = this.read(file)?.toString("latin1") ?? "";
    if (!original.includes("\0")) return Buffer.from(restoreLineEnds(text, original), "latin1");
    throw new VendepsError("workspace", `${file} is encoded as UTF-16 or UTF-32, which Bazel cannot read`, {
      at: { file },
      hint: "Save the file as UTF-8.",
    });
  }
}

/** Marks where a statement stood. The text itself holds no NUL. */
const GONE = "\0";

/** A paragraph that is gone takes one of the blank lines around it along. */
function closeGaps(text: string): string {
  return text
    .replace(/(?<=^|\n\n)(?:\0+\n)+/g, GONE)
    .replace(/\n\n\0+$/, "\n")
    .replaceAll(GONE, "");
}

function lineEnd(text: string, offset: number): number {
  return text.indexOf("\n", offset) + 1 || text.length;
}

function sequenceOf({ start, end, open, arguments: items }: FoundCall): Sequence {
  return { type: "call", start, end, open, items };
}

/** `name(variable, …)`, laid out as buildifier would. */
export function printRepositoryCall(name: string, variable: string, items: readonly NewItem[]): string {
  const [only, other] = items;
  const isShort = only && !other && !only.commentAfter && !only.commentsAbove?.length;
  if (isShort) return `${name}(${variable}, ${only.source})`;
  return new Editor("", INDENT).printCall(name, [{ source: variable }, ...items]);
}
