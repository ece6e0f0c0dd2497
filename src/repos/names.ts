// The names that Gazelle's go_deps gives to a module's repository and to the targets in it.
import { baseName } from "../base/slash-path.js";
import { DEFAULT_LIBRARY, targetNames } from "../bazel/labels.js";
import type { PackageSpec } from "../manifest/deps/spec.js";
import { gazelleName } from "../manifest/resolved-labels.js";

/** `gopkg.in/yaml.v3` gives `in_gopkg_yaml_v3`. It cannot be inverted. */
export function repositoryName(modulePath: string): string {
  const [host = "", ...rest] = modulePath.split("/");
  const joined = [...host.split(".").reverse(), ...rest].join("_");
  return joined.toLowerCase().replace(/[^a-z0-9]/g, "_");
}

/** Every name that Gazelle or vendeps may give to the package's library or program. */
export function conventionalNames(importPath: string): string[] {
  const stems = [baseName(importPath), gazelleName(importPath)];
  return [...new Set([DEFAULT_LIBRARY, ...stems, ...stems.map((stem) => `${stem}_lib`)])];
}

/** By each name under which the package's repository offers it, the target in the vendor folder. */
export function servedTargets(spec: PackageSpec): Map<string, string> {
  const { library, binary } = targetNames(spec);
  const stems = [baseName(spec.name), gazelleName(spec.name)];
  const libraries = [DEFAULT_LIBRARY, ...(spec.binary ? stems.map((stem) => `${stem}_lib`) : [])];
  return new Map([
    ...libraries.map((name) => [name, library] as const),
    ...stems.map((name) => [name, binary] as const),
  ]);
}
