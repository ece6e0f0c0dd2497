// The names of targets, and what Bazel can and cannot name.

import { baseName, joinPath, parentOf, relativeTo, selfAndParents } from "../base/slash-path.js";
import type { PackageSpec } from "../manifest/deps/spec.js";
import { gazelleName, isVendoredLabel, resolvedLabel } from "../manifest/resolved-labels.js";
import type { Settings } from "../manifest/settings/settings.js";

export const BUILD_FILE = "BUILD.bazel";

/** What Gazelle once named every library. */
export const DEFAULT_LIBRARY = "go_default_library";

/** The label that stands in for a listed package, which then gets an alias and no rules. */
export function substituteFor(settings: Settings, { name }: PackageSpec): string | undefined {
  const label = resolvedLabel(settings, name);
  return label === undefined || isVendoredLabel(label, settings.vendorDir, name) ? undefined : label;
}

/**
 * The same as the original tool's, so that no label changes for those who come from it. `binary` is the target that the
 * folder's label means, and `program` is the go_binary of a main package.
 */
export function targetNames({ name, binary }: PackageSpec) {
  const library = binary ? `${baseName(name)}_lib` : baseName(name);
  const program = binary ? baseName(name) : `${library}_bin`;
  return { library, binary: baseName(name), program, test: `${library}_test`, includes: `${library}_includes` };
}

/** The names that Gazelle would give the library, where the settings ask for them and they differ from ours. */
export function aliasNames({ name, binary }: PackageSpec, { goDefaultLibrary }: Settings): string[] {
  const names = goDefaultLibrary ? [DEFAULT_LIBRARY, ...(binary ? [] : [gazelleName(name)])] : [];
  return [...new Set(names)].filter((alias) => alias !== baseName(name));
}

/** Every name that a rule of the package may have. */
export function ruleNames(spec: PackageSpec, isCommand: boolean, settings: Settings): string[] {
  const { program, ...others } = targetNames(spec);
  return [...Object.values(others), ...(isCommand ? [program] : []), ...aliasNames(spec, settings)];
}

/** The label of the Bazel package at `path` below the vendor folder, and of the target that has its name. */
export function packageLabel(vendorDir: string, path: string): string {
  return `//${joinPath(vendorDir, path)}`;
}

/** Why a file, named from its Bazel package, can have no label there. `rules` are the package's other targets. */
export function checkLabel(name: string, rules: readonly string[]): string | undefined {
  if (/[:\\\p{Cc}]/u.test(name)) return "Bazel allows no colon, backslash or control character in a label";
  return rules.includes(name) ? "a rule of its Bazel package has the same name" : undefined;
}

/** A file as its own Bazel package refers to it. */
export function localLabel(name: string): string {
  return name.startsWith("@") ? `:${name}` : name;
}

/** The nearest of `folders` at or above a file's own. */
export function owningFolder(file: string, folders: { has(folder: string): boolean }): string | undefined {
  for (const folder of selfAndParents(parentOf(file))) if (folders.has(folder)) return folder;
  return undefined;
}

/** The label of a file of the module at `modulePath`, for the BUILD file in the folder `from`. */
export function fileLabel(modulePath: string, file: string, owner: string, from: string): string {
  const name = relativeTo(file, owner);
  return owner === from ? localLabel(name) : `//${joinPath(modulePath, owner)}:${name}`;
}
