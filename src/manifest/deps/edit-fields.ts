// Adds to deps.bzl the fields that people otherwise write by hand. What is already there stays as it is.
import type { ModuleVersion } from "../../go/module-version.js";
import type { Editor, NewItem } from "../../starlark/edit.js";
import { call, quote } from "../../starlark/print.js";
import type { CallNode } from "../../starlark/syntax.js";
import type { Edits, Workspace } from "../workspace.js";
import { editDeps, entryOf, listField, type ModuleEntry, nameOf, openDeps, setFields } from "./edit.js";
import { DEPS_FILE, formatReplacement, GO_KIND, type Replacement } from "./spec.js";

type ModuleEdit = (editor: Editor, module: CallNode) => string;

export class DepsEditor {
  private readonly entries: ModuleEntry[];
  private readonly changes: [module: string, edit: ModuleEdit][] = [];

  constructor(private readonly workspace: Workspace) {
    this.entries = workspace.modules.map(entryOf);
  }

  /** Lists the Go module, without packages, unless it is there. */
  list({ path: name, version }: ModuleVersion, replace: Replacement | undefined, sum?: string): this {
    const isListed = this.entries.some((entry) => entry.kind === GO_KIND && entry.name === name);
    if (!isListed) this.entries.push({ kind: GO_KIND, name, version, sum, replace, packages: [] });
    return this;
  }

  replace(module: string, replacement: Replacement): this {
    const fields = new Map([
      ["replace", quote(formatReplacement(replacement))],
      ["sum", undefined],
    ]);
    return this.change(module, (editor, node) => setFields(editor, node, fields));
  }

  /** Appends the strings that the list lacks. */
  add(module: string, field: string, values: readonly string[]): this {
    const items = [...new Set(values)].map((name) => ({ name, source: quote(name) }));
    return this.change(module, (editor, node) => append(editor, node, field, items));
  }

  /** Lists a package that no Bazel file names, with the mark that keeps it. */
  keepPackage(module: string, name: string, binary: boolean, reason: string): this {
    const commentAfter = `# keep: ${reason.replace(/\p{Cc}/gu, " ")}`;
    return this.change(module, (editor, node) => {
      const source = editor.print(binary ? call("package", { name, binary }) : name);
      return append(editor, node, "packages", [{ name, source, commentAfter }]);
    });
  }

  exportFile(module: string, directory: string, file: string): this {
    return this.change(module, (editor, node) => {
      const present = listField(node, "directories")?.items.find((item) => nameOf(item) === directory);
      if (present?.type === "call") {
        return editor.replace(node, [
          [present, append(editor, present, "exports_files", [{ name: file, source: quote(file) }])],
        ]);
      }
      const source = editor.print(call("files", { name: directory, exports_files: [file] }));
      return append(editor, node, "directories", [{ name: directory, source }]);
    });
  }

  edits(): Edits {
    const original = this.workspace.read(DEPS_FILE);
    let bytes =
      original && this.entries.length === this.workspace.modules.length ? original : editDeps(original, this.entries);
    for (const [module, edit] of this.changes) {
      const { text, encode, editor, lists } = openDeps(bytes);
      const node = lists.get(GO_KIND)?.items.find((item) => nameOf(item) === module);
      if (node?.type === "call")
        bytes = encode(editor.replace({ start: 0, end: text.length }, [[node, edit(editor, node)]]));
    }
    return new Map(original?.equals(bytes) ? [] : [[DEPS_FILE, bytes]]);
  }

  private change(module: string, edit: ModuleEdit): this {
    this.changes.push([module, edit]);
    return this;
  }
}

function append(editor: Editor, node: CallNode, field: string, items: readonly (NewItem & { name: string })[]): string {
  const list = listField(node, field);
  const added = items.filter(({ name }) => !list?.items.some((item) => nameOf(item) === name));
  const [only, other] = added;
  if (only === undefined) return editor.source(node);
  const kept = list?.items.map((item, index) => ({ index, source: editor.source(item) })) ?? [];
  const isShort = !other && !only.commentAfter && !only.source.includes("\n");
  const fresh = isShort ? `[${only.source}]` : editor.printList(added);
  return setFields(editor, node, new Map([[field, list ? editor.rewrite(list, [...kept, ...added]) : fresh]]));
}
