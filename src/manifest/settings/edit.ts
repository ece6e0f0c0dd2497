// The one editor of vendeps.toml. It keeps comments, order, line ends and encoding.
import { VendepsError } from "../../base/error.js";
import { type DecodedText, decodeText } from "../../base/text.js";
import { SETTINGS_FILE } from "./settings.js";
import { formatKey, TomlFile } from "./toml-file.js";
import type { Key } from "./toml-parse.js";
import { isTable, printPair, setEntries } from "./toml-print.js";
import { TomlSplicer } from "./toml-splice.js";

export type SettingValue =
  string | number | boolean | readonly SettingValue[] | { readonly [name: string]: SettingValue | undefined };

/** A key is a list of names, such as `["resolve", "example.com/a"]`. A number in it counts the items of a list from 0. */
export class SettingsEditor {
  private readonly original: DecodedText;
  private file: TomlFile;

  /** An absent file is an empty one. Throws when it is not TOML. */
  constructor(bytes: Buffer | undefined) {
    this.original = decodeText(bytes ?? Buffer.alloc(0), SETTINGS_FILE, "settings");
    this.file = new TomlFile(bytes, SETTINGS_FILE);
  }

  get(key: Key): unknown {
    return key.reduce(childOf, this.file.root.value);
  }

  /** Replaces the value, or adds the key and any table that it needs. A new key gets `comment` on the line above. */
  set(key: Key, value: SettingValue, comment?: string): this {
    if (canonical(this.get(key)) === canonical(value)) return this;
    return this.change(key, value, (splicer) => {
      return splicer.replace(key, value) ?? new TomlSplicer(splicer.remove(key)).insert(key, value, comment);
    });
  }

  /** Appends the items that the list lacks, and starts the list if it is absent. */
  add(key: Key, items: readonly SettingValue[]): this {
    for (const item of items) {
      const list = this.get(key);
      if (list === undefined) this.set(key, [item]);
      else if (!Array.isArray(list)) throw this.refusal(key, [item]);
      else if (list.every((other) => canonical(other) !== canonical(item))) {
        this.change(key, [...list, item], (splicer) => splicer.append(key, item));
      }
    }
    return this;
  }

  /** Removes a key, a whole table or an item of a list, if it is there. */
  remove(key: Key): this {
    return this.get(key) === undefined ? this : this.change(key, undefined, (splicer) => splicer.remove(key));
  }

  bytes(): Buffer {
    return this.original.encode(this.file.text);
  }

  /** The file as a workspace edit, or nothing when it has not changed. */
  edits(): Map<string, Buffer> {
    return new Map(this.file.text === this.original.text ? [] : [[SETTINGS_FILE, this.bytes()]]);
  }

  /** Takes the edited text only if it parses to the old settings with `value` at `key`. */
  private change(key: Key, value: unknown, edit: (splicer: TomlSplicer) => string): this {
    const expected = withValue(this.file.root.value, key, value);
    let edited: TomlFile;
    try {
      edited = new TomlFile(Buffer.from(edit(new TomlSplicer(this.file.text))), SETTINGS_FILE);
    } catch (cause) {
      throw this.refusal(key, value, cause);
    }
    if (canonical(pruned(edited.root.value)) !== canonical(pruned(expected))) throw this.refusal(key, value);
    this.file = edited;
    return this;
  }

  private refusal(key: Key, value: unknown, cause?: unknown): VendepsError {
    return new VendepsError("settings", `cannot change ${formatKey(key)} in place`, {
      at: { file: SETTINGS_FILE, line: this.file.lineOf(key) },
      hint: value === undefined ? "Delete it by hand." : `Set it by hand: ${printPair(key, value).trimEnd()}`,
      cause,
    });
  }
}

function childOf(outer: unknown, part: string | number): unknown {
  return Object.getOwnPropertyDescriptor(typeof outer === "object" && outer ? outer : {}, part)?.value;
}

function withValue(outer: unknown, [part, ...rest]: Key, value: unknown): unknown {
  if (part === undefined) return value;
  const child = withValue(childOf(outer, part), rest, value);
  if (!Array.isArray(outer)) return { ...(isTable(outer) ? outer : {}), [part]: child };
  return outer.map((item, index) => (index === part ? child : item)).filter((item) => item !== undefined);
}

/** Without empty tables and lists: a table of dotted keys, or a list of [[sections]], goes with its last entry. */
function pruned(value: unknown): unknown {
  if (Array.isArray(value)) return value.length === 0 ? undefined : value.map(pruned);
  if (!isTable(value)) return value;
  const table = Object.fromEntries(Object.entries(value).map(([name, child]) => [name, pruned(child)]));
  return setEntries(table).length === 0 ? undefined : table;
}

function canonical(value: unknown): string | undefined {
  return JSON.stringify(value, (_, inner: unknown) => {
    if (typeof inner === "bigint") return String(inner);
    return isTable(inner) ? Object.fromEntries(setEntries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner;
  });
}
