// Git merges deps.bzl by lines, and entries look alike. So it can go wrong where it marks no conflict.

import type { ConflictedText } from "../../base/conflict.js";
import { isWithin } from "../../base/slash-path.js";
import { indentationStep, listField, nameOf } from "../../manifest/deps/edit.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { Editor } from "../../starlark/edit.js";
import { parseStarlark } from "../../starlark/parse.js";

/** The first module that is listed twice, as a conflict between the file with one entry and the file with the other. */
export function repeatedModule(text: string): ConflictedText | undefined {
  const { assignments, problems, locate } = parseStarlark(text, DEPS_FILE);
  for (const { value: list } of problems.length === 0 ? assignments : []) {
    if (list.type !== "list") continue;
    const names = list.items.map((item) => (item.type === "call" ? nameOf(item) : undefined));
    const second = names.findIndex((name, index) => name !== undefined && names.indexOf(name) < index);
    if (second < 0) continue;
    const first = names.indexOf(names[second]);
    const editor = new Editor(text, indentationStep(text));
    const without = (place: number) => {
      const items = list.items.flatMap((item, index) =>
        index === place ? [] : { index, source: editor.source(item) },
      );
      return editor.replace({ start: 0, end: text.length }, [[list, editor.rewrite(list, items)]]);
    };
    const label = (place: number) => `line ${locate(list.items[place]?.start ?? 0).line}`;
    return {
      ours: without(second),
      theirs: without(first),
      base: undefined,
      labels: { ours: label(first), theirs: label(second) },
    };
  }
  return undefined;
}

/**
 * Where one branch put a module in the place of another, both sides of the conflict can have the new module's packages.
 * Resolving lists the old module's again, if they are needed.
 */
export function withoutStrayPackages(text: string): string {
  const { assignments, problems } = parseStarlark(text, DEPS_FILE);
  const editor = new Editor(text, indentationStep(text));
  const modules = assignments.flatMap(({ value }) =>
    value.type === "list" && problems.length === 0 ? value.items : [],
  );
  const edits = modules.flatMap((module) => {
    const list = listField(module, "packages");
    const items = list?.items.flatMap((item, index) =>
      isWithin(nameOf(item) ?? "", nameOf(module) ?? "") ? { index, source: editor.source(item) } : [],
    );
    return list && items ? [[list, editor.rewrite(list, items)] as const] : [];
  });
  return editor.replace({ start: 0, end: text.length }, edits);
}
