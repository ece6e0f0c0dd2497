// What [resolve] in vendeps.toml says about an import path.

import { baseName, isWithin, joinPath, relativeTo, selfAndParents } from "../base/slash-path.js";
import { GO_KIND, type ModuleSpec } from "./deps/spec.js";
import { checkImport } from "./deps/values.js";
import { goProjectFile } from "./go-project.js";
import { checkLabel, type Fault } from "./places.js";
import { DEFAULT_VENDOR_DIR, type Settings } from "./settings/settings.js";
import type { Workspace } from "./workspace.js";

/** As in Go and Bazel, `path/...` is a package and all below it. A shell's spellings are taken too. */
const WILDCARD_KEY = /\/(?:\.\.\.|\*\*?)$/;
const LABEL_PATTERN = /^(@@?[^/:]*)?(?:\/\/(.*?)(?:(?:(?<=\/\/)|\/)(\.\.\.|\*\*?))?\/?)?(?::([^:]*))?$/;

export function checkResolveKey(key: string): Fault | undefined {
  return checkImport(key.replace(WILDCARD_KEY, ""));
}

export function checkResolveValue(value: string, key: string): Fault | undefined {
  const [path, label] = resolveEntry(key, value);
  const fault = checkLabel(path.endsWith("/...") ? expand(label, "package", "name") : label);
  const hint = 'Write "//folder:name" or "@repository//folder:name", or "@repository//..." for a whole module.';
  return fault && { ...fault, hint };
}

/** Gives every spelling of a whole module the form `"path/..." = "@repository//folder/...[:name]"`. */
export function resolveEntry(key: string, value: string): [string, string] {
  const [whole, repository = "", folder = "", wildcard, name] = LABEL_PATTERN.exec(value) ?? [];
  const isPattern = WILDCARD_KEY.test(key) || wildcard !== undefined || value.endsWith("//");
  if (!isPattern || !whole || whole.startsWith(":")) return [key, value];
  const target = name === undefined || name === "all" || name === "*" ? "" : `:${name}`;
  return [`${key.replace(WILDCARD_KEY, "")}/...`, `${repository}//${joinPath(folder, "...")}${target}`];
}

/**
 * The label that provides a package in place of a vendored library. An exact entry wins, then the longest pattern. A
 * pattern that points at the package's own place in the vendor folder keeps it vendored.
 */
export function resolvedLabel({ resolve, vendorDir }: Settings, importPath: string): string | undefined {
  if (resolve.size === 0) return undefined;
  const exact = resolve.get(importPath);
  if (exact !== undefined) return exact;
  for (const prefix of selfAndParents(importPath)) {
    const pattern = resolve.get(`${prefix}/...`);
    if (pattern === undefined) continue;
    const label = expand(pattern, relativeTo(importPath, prefix), gazelleName(importPath));
    return isVendoredLabel(label, vendorDir, importPath) ? undefined : label;
  }
  return undefined;
}

/** Whether the label names a target in the vendored package's own BUILD file. */
export function isVendoredLabel(label: string, vendorDir: string, importPath: string): boolean {
  return label.replace(/^@@?(?=\/\/)|:.*/g, "") === `//${joinPath(vendorDir, importPath)}`;
}

/** Gazelle names a library after the last element of its path, less a major version, and with "_" for each dot. */
export function gazelleName(importPath: string): string {
  return baseName(importPath.replace(/\/v\d+$/, "")).replaceAll(".", "_");
}

function expand(pattern: string, below: string, defaultName: string): string {
  const [, repository, folder, name = defaultName] = /^(.*?)\/\/(.*?)\/?\.\.\.(?::(.*))?$/.exec(pattern) ?? [];
  if (folder === undefined) return pattern;
  const path = joinPath(folder, below);
  return `${repository}//${path}${baseName(path) === name ? "" : `:${name}`}`;
}

/** A pattern within a listed module stops at the modules nested in that one, such as its next major version. */
export function sparingNestedModules(settings: Settings, modules: readonly ModuleSpec[]): Settings {
  const prefixes = [...settings.resolve.keys()].flatMap((key) => (key.endsWith("/...") ? key.slice(0, -4) : []));
  const names = modules.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name);
  const spared = prefixes
    .filter((prefix) => names.some((name) => isWithin(prefix, name)))
    .flatMap((prefix) => names.filter((name) => name !== prefix && isWithin(name, prefix)))
    .map((name) => [`${name}/...`, `//${settings.vendorDir}/${name}/...`] as const);
  return spared.length === 0 ? settings : { ...settings, resolve: new Map([...spared, ...settings.resolve]) };
}

/** The go command looks only in vendor/, so there the sources of a package stay though Bazel takes it from elsewhere. */
function keepsResolvedSources({ settings, read }: Workspace): boolean {
  return settings.vendorDir === DEFAULT_VENDOR_DIR && read(goProjectFile({ settings, read })) !== undefined;
}

/** Whether an import of the package brings nothing into the vendor folder. */
export function resolvedAway(workspace: Workspace): (importPath: string) => boolean {
  const { settings } = workspace;
  if (settings.resolve.size === 0 || keepsResolvedSources(workspace)) return () => false;
  return (importPath) => resolvedLabel(settings, importPath) !== undefined;
}

/** The imports under [resolve] whose sources are vendored all the same, if a module has them. */
export function usesKeptForGo<T extends { readonly path: string }>(workspace: Workspace, uses: readonly T[]): T[] {
  const resolved = uses.filter(({ path }) => resolvedLabel(workspace.settings, path) !== undefined);
  return resolved.length > 0 && keepsResolvedSources(workspace) ? resolved : [];
}
