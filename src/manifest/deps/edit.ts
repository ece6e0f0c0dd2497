// Changes deps.bzl in place. Comments, hand-set fields, order, indentation and line ends stay as they are.
import { VendepsError } from "../../base/error.js";
import { compareText, sortedUnique } from "../../base/order.js";
import { cleanRelative } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { Editor, type Item, type NewItem } from "../../starlark/edit.js";
import { parseStarlark } from "../../starlark/parse.js";
import { call, INDENT, quote } from "../../starlark/print.js";
import { type Binding, type CallNode, fieldOf, type ListNode, type ValueNode } from "../../starlark/syntax.js";
import { assertNoProblems } from "../file-problems.js";
import { FIELDS } from "./parse.js";
import { DEPS_FILE, formatReplacement, GO_KIND, type ModuleSpec, type Replacement } from "./spec.js";

export interface ModuleEntry {
  readonly kind: string;
  readonly name: string;
  readonly version: string;
  readonly sum: string | undefined;
  readonly replace: Replacement | undefined;
  readonly packages: readonly string[];
  /** Those of `packages` that get `binary = True` unless they have that field. */
  readonly binaries?: readonly string[];
}

export function entryOf({ kind, name, version, sum, replace, packages }: ModuleSpec): ModuleEntry {
  return { kind, name, version, sum, replace, packages: packages.map((spec) => spec.name) };
}

const NEW_FILE = `"""The modules and packages that vendeps vendors."""\n\n${GO_KIND} = []\n`;

/** Makes the file list exactly `wanted`, with the least change. Without `bytes`, makes a new file. */
export function editDeps(bytes: Buffer | undefined, wanted: readonly ModuleEntry[]): Buffer {
  const { text, encode, editor, lists } = openDeps(bytes ?? Buffer.from(NEW_FILE));
  const ofKind = (kind: string) => wanted.filter((entry) => entry.kind === kind);
  const edited = editor.replace(
    { start: 0, end: text.length },
    [...lists].map(([kind, list]) => [list, new ListEdit(editor, list).rewrite(ofKind(kind))]),
  );
  const newKinds = sortedUnique(wanted.map((entry) => entry.kind)).filter((kind) => !lists.has(kind));
  const newLists = newKinds.map((kind) => `${kind} = ${new ListEdit(editor, undefined).rewrite(ofKind(kind))}\n`);
  const separator = (before: string) => (before === "" || before.endsWith("\n\n") ? "" : "\n");
  return encode(newLists.reduce((before, list) => before + separator(before) + list, edited));
}

/** Makes `patchPath` the module's last patch, unless it has it already. */
export function addPatchToDeps(bytes: Buffer, module: { kind: string; name: string }, patchPath: string): Buffer {
  return editPatchList(bytes, module, (paths) => (paths.includes(patchPath) ? paths : [...paths, patchPath]));
}

/** Adds and drops patches of one module. Those that stay must keep their order, and they keep their comments. */
export function editPatchList(
  bytes: Buffer,
  module: { kind: string; name: string },
  edit: (paths: readonly string[]) => readonly string[],
): Buffer {
  const { text, encode, editor, lists } = openDeps(bytes);
  const entry = lists.get(module.kind)?.items.find((item) => nameOf(item) === module.name);
  if (entry?.type !== "call") throw new VendepsError("not-found", `${DEPS_FILE} does not list ${module.name}`);
  const patches = listField(entry, "patches");
  const present = patches?.items.map((item) => cleanRelative(nameOf(item) ?? "") ?? "") ?? [];
  const wanted = edit(present);
  if (wanted.join("\n") === present.join("\n")) return bytes;
  const items = wanted.map((path): Item => {
    const index = present.indexOf(path);
    const node = patches?.items[index];
    return node ? { index, source: editor.source(node) } : { source: quote(path) };
  });
  const source = patches ? editor.rewrite(patches, items) : editor.printList(items.map(({ source }) => ({ source })));
  const edited = setFields(editor, entry, new Map([["patches", wanted.length > 0 ? source : undefined]]));
  return encode(editor.replace({ start: 0, end: text.length }, [[entry, edited]]));
}

/** Takes `patchPath` out of the module's patches. */
export function removePatchFromDeps(bytes: Buffer, module: { kind: string; name: string }, patchPath: string): Buffer {
  const { text, encode, editor, lists } = openDeps(bytes);
  const entry = lists.get(module.kind)?.items.find((item) => nameOf(item) === module.name);
  const patches = entry && listField(entry, "patches");
  if (entry?.type !== "call" || patches === undefined) return bytes;
  const kept = patches.items.flatMap((item, index) =>
    cleanRelative(nameOf(item) ?? "") === patchPath ? [] : { index, source: editor.source(item) },
  );
  const edited = setFields(editor, entry, new Map([["patches", kept[0] && editor.rewrite(patches, kept)]]));
  return encode(editor.replace({ start: 0, end: text.length }, [[entry, edited]]));
}

export function openDeps(bytes: Buffer) {
  const { text, encode } = decodeText(bytes, DEPS_FILE, "manifest");
  const { assignments, problems } = parseStarlark(text, DEPS_FILE);
  assertNoProblems("manifest", DEPS_FILE, problems);
  const lists = new Map<string, ListNode>();
  for (const { name, value } of assignments) if (value.type === "list" && !lists.has(name)) lists.set(name, value);
  return { text, encode, editor: new Editor(text, indentationStep(text)), lists };
}

/** The shallowest indentation of a line that starts an item or closes a bracket. */
export function indentationStep(text: string): string {
  const indents = text.match(/^[ \t]+(?=\w+ *[(=]|[\])]|"[^"\n]+",)/gm) ?? [INDENT];
  return indents.reduce((shallowest, indent) => (indent.length < shallowest.length ? indent : shallowest));
}

export function nameOf(node: ValueNode): string | undefined {
  const name = node.type === "call" ? fieldOf(node, "name")?.value : node;
  return name?.type === "string" ? name.value : undefined;
}

export function listField(module: ValueNode, name: string): ListNode | undefined {
  const value = module.type === "call" ? fieldOf(module, name)?.value : undefined;
  return value?.type === "list" ? value : undefined;
}

/** Edits the modules of one kind. */
class ListEdit {
  /** Where each package stands, so that one which moves to another module takes its fields and comments along. */
  private readonly packages = new Map<string | undefined, readonly [ListNode, number]>();

  constructor(
    private readonly editor: Editor,
    private readonly list: ListNode | undefined,
  ) {
    for (const packages of list?.items.flatMap((module) => listField(module, "packages") ?? []) ?? []) {
      for (const [index, item] of packages.items.entries()) this.packages.set(nameOf(item), [packages, index]);
    }
  }

  rewrite(entries: readonly ModuleEntry[]): string {
    return this.merge(
      this.list,
      new Map(entries.map((entry) => [entry.name, entry])),
      (entry, node) => (node.type === "call" ? this.editModule(entry, node) : this.editor.source(node)),
      (entry) => this.newModule(entry),
    );
  }

  /** Keeps, drops and adds items by name. A new one follows the item that precedes it in sorted order. */
  private merge<T>(
    list: ListNode | undefined,
    wanted: ReadonlyMap<string, T>,
    edit: (entry: T, node: ValueNode) => string,
    create: (entry: T) => NewItem,
  ): string {
    const present = new Set(list?.items.map(nameOf));
    const first: NewItem[] = [];
    const following = new Map<string, NewItem[]>();
    let run = first;
    for (const [name, entry] of [...wanted].sort(([a], [b]) => compareText(a, b))) {
      if (present.has(name)) {
        run = [];
        following.set(name, run);
      } else {
        run.push(create(entry));
      }
    }
    if (list === undefined) return this.editor.printList(first);
    const rest = list.items.flatMap((node, index): Item[] => {
      const name = nameOf(node) ?? "";
      const entry = wanted.get(name);
      return entry === undefined ? [] : [{ index, source: edit(entry, node) }, ...(following.get(name) ?? [])];
    });
    return this.editor.rewrite(list, [...first, ...rest]);
  }

  private editModule(entry: ModuleEntry, node: CallNode): string {
    const changes = new Map<string, string | undefined>();
    for (const [name, value] of Object.entries(stringFields(entry))) {
      const old = fieldOf(node, name)?.value;
      if ((old?.type === "string" ? old.value : "") !== (value ?? "")) changes.set(name, value && quote(value));
    }
    if (changes.has("replace") && entry.replace?.type !== "folder") changes.set("link", undefined);
    const packages = listField(node, "packages");
    if (packages !== undefined || entry.packages.length > 0) changes.set("packages", this.packageList(entry, packages));
    return setFields(this.editor, node, changes);
  }

  private newModule(entry: ModuleEntry): NewItem {
    const fields = Object.entries(stringFields(entry)).flatMap(([name, value]) =>
      value === undefined ? [] : `${name} = ${quote(value)}`,
    );
    if (entry.packages.length > 0) fields.push(`packages = ${this.packageList(entry, undefined)}`);
    const items = fields.map((source) => ({ source }));
    return { source: this.editor.printCall("module", items) };
  }

  private packageList(entry: ModuleEntry, list: ListNode | undefined): string {
    const { editor } = this;
    const create = (name: string): NewItem => {
      const elsewhere = this.packages.get(name);
      if (elsewhere !== undefined) return editor.lift(...elsewhere);
      return { source: editor.print(entry.binaries?.includes(name) ? call("package", { name, binary: true }) : name) };
    };
    const edit = (name: string, node: ValueNode) => {
      if (!entry.binaries?.includes(name) || (node.type === "call" && fieldOf(node, "binary")))
        return editor.source(node);
      if (node.type === "call") return setFields(editor, node, new Map([["binary", "True"]]), FIELDS.package);
      return `package(name = ${editor.source(node)}, binary = True)`;
    };
    return this.merge(list, new Map(entry.packages.map((name) => [name, name])), edit, create);
  }
}

function stringFields({ name, version, replace, sum }: ModuleEntry): Record<string, string | undefined> {
  return { name, version, replace: replace && formatReplacement(replace), sum };
}

/** The text of `module` with new sources for some values. Undefined removes a field. */
export function setFields(
  editor: Editor,
  module: CallNode,
  changes: ReadonlyMap<string, string | undefined>,
  order: readonly string[] = FIELDS.module,
): string {
  const keep = (field: Binding, index: number) => {
    const value = changes.has(field.name) ? changes.get(field.name) : editor.source(field.value);
    return value === undefined ? [] : { name: field.name, index, source: editor.withValue(field, value) };
  };
  const items: (Item & { name: string })[] = module.items.flatMap(keep);
  for (const [name, value] of changes) {
    if (value === undefined || fieldOf(module, name) !== undefined) continue;
    const earlier = order.slice(0, order.indexOf(name));
    const place = items.findLastIndex((item) => earlier.includes(item.name)) + 1;
    items.splice(place, 0, { name, source: `${name} = ${value}` });
  }
  return editor.rewrite(module, items);
}
