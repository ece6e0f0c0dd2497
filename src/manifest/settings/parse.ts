// Turns vendeps.toml into settings, or into one error that lists all that is wrong with it.

import { errorMessage } from "../../base/error.js";
import { cleanRelative } from "../../base/slash-path.js";
import { GO_KIND } from "../deps/spec.js";
import {
  type Check,
  checkGlob,
  checkInputNotOverwritten,
  checkInsidePath,
  checkWritablePlace,
  type Fault,
  liesIn,
  ownedPlaces,
} from "../places.js";
import { MANIFEST_KEYS } from "../record/file.js";
import { checkResolveKey, checkResolveValue, resolveEntry } from "../resolved-labels.js";
import {
  type ArgumentList,
  type AuditIgnore,
  DEFAULT_LICENSES,
  DEFAULT_VENDOR_DIR,
  type KindSettings,
  type LicenseException,
  type Settings,
} from "./settings.js";
import { formatKey, type TomlFile, type TomlValue } from "./toml-file.js";
import type { Key } from "./toml-parse.js";

export const SETTING_KEYS: readonly string[] = [
  "rules_go",
  "tests",
  "tags",
  "vendor_dir",
  "go_default_library",
  "go_mod",
  "sources",
  "resolve",
  "licenses",
  "audit",
  "templates",
  "hooks",
  "kinds",
];
export const GLOBAL_KEYS: readonly string[] = ["jobs", "cache_dir", "init"];
const KIND_KEYS = ["dir", "include", "exclude", "build_template", "mod_file", "imports", "commands"];
const COMMAND_KEYS = ["sync", "tidy", "verify"] as const;
const HOOK_KEYS = ["before_sync", "after_sync", "before_init", "after_init"];

const MISPLACED_KEY = "Move it above the first [table] line: a key belongs to the table above it.";

/** Words that cannot name a list in deps.bzl or vendor/manifest.bzl. */
const STARLARK_WORDS = [
  ..."and as assert break class continue def del elif else except finally for from global if import in is".split(" "),
  ..."lambda load nonlocal not or pass raise return try while with yield module package files".split(" "),
];

/** `detectRulesGo` is called only when `rules_go` is not set. */
export function parseSettings(file: TomlFile, detectRulesGo: () => string): Settings {
  file.root.allowOnly(SETTING_KEYS, (name) =>
    GLOBAL_KEYS.includes(name)
      ? "It belongs in the global file. Delete it here, and `vendeps config` prints that file's path."
      : undefined,
  );
  const settings = readSettings(file, file.root.get("templates"), checkWorkspaceFile, detectRulesGo);
  file.finish();
  return settings;
}

/** The keys that vendeps.toml and the global file share. They differ in where templates stand and may lie. */
export function readSettings(
  file: TomlFile,
  templates: TomlValue,
  checkTemplate: Check,
  detectRulesGo: () => string,
): Settings {
  const { root } = file;
  const licenses = table(root.get("licenses"), ["allow", "exceptions"]);
  const allow = licenses.get("allow");
  const ignores = table(root.get("audit"), ["ignore"]).get("ignore");
  const hooks = table(root.get("hooks"), HOOK_KEYS);
  const hook = (name: string) => argumentLists(hooks.get(name));
  const settings: Settings = {
    rulesGo: root.get("rules_go").string(checkRepositoryName) ?? detectRulesGo(),
    tests: root.get("tests").boolean() ?? true,
    tags: root.get("tags").strings(checkTag),
    vendorDir: path(root.get("vendor_dir"), checkPackageFolder) ?? DEFAULT_VENDOR_DIR,
    goMod: path(root.get("go_mod"), checkGoProjectFile),
    goDefaultLibrary: root.get("go_default_library").boolean() ?? false,
    sources: root.get("sources").entries().flatMap(readSource),
    resolve: new Map(
      stringTable(root.get("resolve"), checkResolveKey, checkResolveValue).map((entry) => resolveEntry(...entry)),
    ),
    allowedLicenses: allow.isSet ? allow.strings(checkNotBlank) : DEFAULT_LICENSES,
    licenseExceptions: new Map(licenses.get("exceptions").entries().map(readException)),
    auditIgnores: ignores.items("[[audit.ignore]], with two brackets").map(readIgnore),
    templates: readTemplates(templates, checkTemplate),
    hooks: {
      before_sync: hook("before_sync"),
      after_sync: hook("after_sync"),
      before_init: hook("before_init"),
      after_init: hook("after_init"),
    },
    kinds: new Map(
      root
        .get("kinds")
        .entries()
        .map(([name, kind]) => [name, readKind(name, kind, checkTemplate)]),
    ),
  };
  reportOverlaps(file, settings, templates.key);
  return settings;
}

function table(value: TomlValue, known: readonly string[]): TomlValue {
  return value.allowOnly(known, (name) => (SETTING_KEYS.includes(name) ? MISPLACED_KEY : undefined));
}

function stringTable(
  value: TomlValue,
  checkKey: Check,
  checkValue: (text: string, key: string) => Fault | undefined,
): [string, string][] {
  return value.entries().flatMap(([key, child]): [string, string][] => {
    const fault = SETTING_KEYS.includes(key) ? { reason: "is a setting", hint: MISPLACED_KEY } : checkKey(key);
    const text =
      fault === undefined
        ? child.string((written) => checkValue(written, key))
        : child.report(fault.reason, fault.hint);
    return text === undefined ? [] : [[key, text]];
  });
}

function path(value: TomlValue, check: Check): string | undefined {
  const text = value.string(check);
  return text && (cleanRelative(text) ?? text);
}

function checkWorkspaceFile(file: string): Fault | undefined {
  return checkInsidePath(file, "the workspace");
}

function checkGoProjectFile(file: string): Fault | undefined {
  const otherName = { reason: "is no go.mod or go.work", hint: 'Name the file, as in "backend/go.mod".' };
  return checkWorkspaceFile(file) ?? (/(?:^|\/)go\.(?:mod|work)$/.test(file) ? undefined : otherName);
}

function checkPackageFolder(folder: string): Fault | undefined {
  const inLabels = {
    reason: "cannot stand in a Bazel label",
    hint: 'Use ASCII letters, digits, "_", "-", "." and "/".',
  };
  return checkWritablePlace(folder) ?? (/[^ -~]/.test(folder) ? inLabels : undefined);
}

export function checkNotBlank(text: string): Fault | undefined {
  return text.trim() === "" ? { reason: "is empty" } : undefined;
}

function checkRepositoryName(name: string): Fault | undefined {
  if (/^[A-Za-z][\w.-]*$/.test(name)) return undefined;
  return { reason: "is not a repository name", hint: `Write it as "${/^@+([\w.-]+)/.exec(name)?.[1] ?? "rules_go"}".` };
}

function checkTag(tag: string): Fault | undefined {
  if (/^[\p{L}\d_.]+$/u.test(tag)) return undefined;
  return { reason: "is not a build tag", hint: 'List each tag by itself, without "!": ["purego", "netgo"].' };
}

function readSource([pattern, value]: [string, TomlValue]): [string, string][] {
  if (!/^(?:[\w.~+*?/,-]|\[[^\]]+\])+$/.test(pattern)) {
    value.report("is not a module pattern", 'Write a module path or its start, with "*" where it varies.');
  }
  const isMisplaced = SETTING_KEYS.includes(pattern);
  const source = isMisplaced
    ? value.report("is a setting, not a module pattern", MISPLACED_KEY)
    : value.string(checkNotBlank);
  // The value is not repeated, since a URL may hold a password.
  if (source?.includes("://") && !(/^(?:https?|file):\/\//i.test(source) && URL.canParse(source))) {
    value.report("is not a valid http, https or file URL");
  }
  return source === undefined ? [] : [[pattern, source]];
}

function readTemplates(value: TomlValue, checkTemplate: Check): Map<string, string> {
  const templates = new Map<string, string>();
  for (const [key, template] of stringTable(value, checkWritablePlace, checkTemplate)) {
    const output = cleanRelative(key) ?? key;
    if (templates.has(output)) value.get(key).report(`names ${output} a second time`);
    templates.set(output, cleanRelative(template) ?? template);
  }
  return templates;
}

function readException([module, value]: [string, TomlValue]): [string, LicenseException] {
  const [license, digest] = ["license", "digest"].map((name) => value.get(name).string(checkNotBlank));
  if (value.get("digest").isSet) table(value, ["license", "digest"]);
  else value.report("has no digest", `Delete it, and run \`vendeps licenses --accept ${module}\`.`);
  return [module, { license: license ?? "unknown", digest: digest ?? "" }];
}

function readIgnore(value: TomlValue): AuditIgnore {
  const required = (name: string, example: string) => {
    if (value.isTable && !value.get(name).isSet) value.report(`has no ${name}`, `Add ${name} = "${example}".`);
    return value.get(name).string(checkNotBlank)?.trim() ?? "";
  };
  table(value, ["id", "reason", "until"]);
  const id = required("id", "GO-2024-0001");
  return { id, reason: required("reason", "Why it does not affect us."), until: value.get("until").day() };
}

function argumentLists(value: TomlValue): ArgumentList[] {
  const example = '[["program", "argument"]], one inner list for each command';
  const isFlat = Array.isArray(value.value) && value.value.some((item) => typeof item === "string");
  if (!isFlat) return value.items(example).map(argumentList);
  value.report("must be a list of argument lists", `Write it as ${example}. No shell reads them.`);
  return [];
}

function argumentList(value: TomlValue): ArgumentList {
  const items = value.items('["program", "argument"]. No shell reads it');
  if (Array.isArray(value.value) && (items.length === 0 || items[0]?.value === "")) value.report("names no program");
  const checkNoNul = (text: string) => (text.includes("\0") ? { reason: "holds a NUL character" } : undefined);
  return items.flatMap((item) => item.string(checkNoNul) ?? []);
}

function readKind(name: string, value: TomlValue, checkTemplate: Check): KindSettings {
  if (!/^[A-Za-z]\w*$/.test(name)) value.report("cannot name a list in deps.bzl", 'Use letters, digits and "_".');
  else if ([GO_KIND, ...MANIFEST_KEYS, ...STARLARK_WORDS, "True", "False", "None"].includes(name)) {
    value.report("has a reserved name", "Choose another.");
  }
  table(value, KIND_KEYS);
  const commandTable = table(value.get("commands"), COMMAND_KEYS);
  const commandNames = COMMAND_KEYS.filter((key) => commandTable.get(key).isSet);
  if (value.isTable && !value.get("dir").isSet && !commandNames.includes("sync")) {
    value.report("has no dir", `Add the folder for its modules: dir = "third_party/${name}".`);
  }
  return {
    dir: path(value.get("dir"), checkPackageFolder) ?? `third_party/${name}`,
    include: value.get("include").strings(checkGlob),
    exclude: value.get("exclude").strings(checkGlob),
    buildTemplate: path(value.get("build_template"), checkTemplate),
    modFile: path(value.get("mod_file"), (file) => checkInsidePath(file, "the module")),
    imports: value.get("imports").strings(checkImportPattern),
    commands: Object.fromEntries(commandNames.map((key) => [key, argumentList(commandTable.get(key))])),
  };
}

function checkImportPattern(pattern: string): Fault | undefined {
  try {
    new RegExp(pattern);
  } catch (error) {
    return { reason: `is not a regular expression: ${errorMessage(error).split(": ").at(-1)?.toLowerCase()}` };
  }
  const groups = (new RegExp(`|${pattern}`).exec("")?.length ?? 1) - 1;
  if (groups === 1) return undefined;
  return { reason: `has ${groups} groups`, hint: "Capture the imported path in one (group); write others as (?:...)." };
}

function reportOverlaps(file: TomlFile, settings: Settings, templatesKey: Key): void {
  const owned = ownedPlaces(settings);
  const report = (key: readonly string[], reason: string, hint: string | undefined) =>
    file.report(key[0] === "templates" ? [...templatesKey, ...key.slice(1)] : key, reason, hint);
  for (const [index, place] of owned.entries()) {
    const other = owned.slice(0, index).find(({ path }) => liesIn(path, place.path) || liesIn(place.path, path));
    if (other === undefined) continue;
    const reason = `overlaps ${formatKey(other.key)}: ${place.path} and ${other.path}`;
    report(place.key, reason, "Choose places of which neither lies in the other.");
  }
  const inputs = [
    ...[...settings.templates].map(([output, input]) => ({ key: ["templates", output], input })),
    ...[...settings.kinds].map(([name, kind]) => ({
      key: ["kinds", name, "build_template"],
      input: kind.buildTemplate,
    })),
    ...settings.sources.map(([pattern, input]) => ({ key: ["sources", pattern], input })),
  ];
  for (const { key, input } of inputs) {
    const fault = input === undefined ? undefined : checkInputNotOverwritten(input, owned);
    if (fault !== undefined) report(key, `= ${JSON.stringify(input)} ${fault.reason}`, fault.hint);
  }
}
