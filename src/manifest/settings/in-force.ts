// Each setting of a workspace, spelled as in vendeps.toml, with where its value came from.
import { formatLocation } from "../../base/error.js";
import type { Workspace } from "../workspace.js";
import { parseSettings } from "./parse.js";
import { detectRulesGo } from "./rules-go.js";
import { SETTINGS_FILE } from "./settings.js";
import { formatKey, TomlFile } from "./toml-file.js";
import type { Key } from "./toml-parse.js";

export type SettingValue = string | number | boolean | readonly SettingValue[];

export interface SettingInForce {
  readonly key: string;
  /** Null when it has none. */
  readonly value: SettingValue | undefined;
  readonly origin: string;
}

export const DEFAULT_ORIGIN = "default";

export function settingsInForce(read: Workspace["read"]): SettingInForce[] {
  const file = new TomlFile(read(SETTINGS_FILE), SETTINGS_FILE);
  const detected = detectRulesGo(read);
  const settings = parseSettings(file, () => detected.name);
  const found: SettingInForce[] = [];
  function add(key: Key, value: SettingValue | undefined, otherwise = DEFAULT_ORIGIN): void {
    if (value !== undefined) found.push({ key: formatKey(key), value, origin: originIn(file, key) ?? otherwise });
  }
  function addTable(table: Key, entries: Iterable<readonly [string, SettingValue | undefined]>): void {
    for (const [name, value] of entries) add([...table, name], value, originIn(file, table));
  }

  add(["rules_go"], settings.rulesGo, detected.file);
  addTable([], Object.entries({ tests: settings.tests, tags: settings.tags, vendor_dir: settings.vendorDir }));
  if (settings.goMod !== undefined) add(["go_mod"], settings.goMod);
  add(["go_default_library"], settings.goDefaultLibrary);
  addTable(["sources"], settings.sources);
  addTable(["resolve"], settings.resolve);
  add(["licenses", "allow"], settings.allowedLicenses);
  for (const [module, exception] of settings.licenseExceptions) {
    addTable(["licenses", "exceptions", module], Object.entries({ ...exception }));
  }
  for (const [index, ignore] of settings.auditIgnores.entries()) {
    addTable(["audit", "ignore", index], Object.entries({ ...ignore }));
  }
  addTable(["templates"], settings.templates);
  for (const [name, commands] of Object.entries(settings.hooks))
    if (commands.length > 0) add(["hooks", name], commands);
  for (const [name, { dir, include, exclude, buildTemplate, modFile, imports, commands }] of settings.kinds) {
    const keys = { dir, include, exclude, build_template: buildTemplate, mod_file: modFile, imports };
    for (const [key, value] of Object.entries(keys)) add(["kinds", name, key], value);
    addTable(["kinds", name, "commands"], Object.entries(commands));
  }
  return found;
}

/** The file and line that set `key`, if any do. */
export function originIn(file: TomlFile, key: Key): string | undefined {
  return key.length > 0 && file.has(key) ? formatLocation({ file: file.name, line: file.lineOf(key) }) : undefined;
}
