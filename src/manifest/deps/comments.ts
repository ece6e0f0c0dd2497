import { decodeText } from "../../base/text.js";
import { commentIn, gapBefore, sourceOf } from "../../starlark/layout.js";
import { parseStarlark } from "../../starlark/parse.js";
import type { ListNode, Span } from "../../starlark/syntax.js";
import { listField, nameOf } from "./edit.js";
import { DEPS_FILE } from "./spec.js";

/** By name, the comments that go when an entry of that kind goes. A module's leave out those of its packages. */
export function commentsByEntry(bytes: Buffer | undefined, kind: string) {
  const { text, assignments, comments } = parseStarlark(
    decodeText(bytes ?? Buffer.alloc(0), DEPS_FILE).text,
    DEPS_FILE,
  );
  const isInside = (comment: Span, span: Span | undefined) =>
    span && comment.start > span.start && comment.end < span.end;
  const commentsOf = (list: ListNode | undefined) =>
    (list?.items ?? []).map((item, index) => {
      const packages = listField(item, "packages");
      const inside = comments.filter((comment) => isInside(comment, item) && !isInside(comment, packages));
      const around = list ? [...gapBefore(text, list, index).above, gapBefore(text, list, index + 1).tail] : [];
      const texts = [...around.flatMap((line) => commentIn(line) ?? []), ...inside.map((span) => sourceOf(text, span))];
      return [nameOf(item), texts] as const;
    });
  const value = assignments.find(({ name }) => name === kind)?.value;
  const modules = value?.type === "list" ? value : undefined;
  return {
    modules: new Map(commentsOf(modules)),
    packages: new Map(modules?.items.flatMap((module) => commentsOf(listField(module, "packages")))),
  };
}
