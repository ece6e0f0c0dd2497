// Digests of what a module's sources and BUILD files are made from. vendor/manifest.bzl records them, and a module is
// stale when they change.

import { sha256 } from "../base/hash.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { type OwnPrefix, ownImporters } from "../bazel/visibility.js";
import { GO_KIND, type ModuleSpec, type PackageSpec } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import type { Settings } from "../manifest/settings/settings.js";
import { digestOf, digestOfData } from "./digest.js";
import type { BuildInputs, NamedFile } from "./inputs.js";

/**
 * Raise these when the same inputs come to give other output. A sync then rebuilds the trees of earlier releases, while
 * `check` accepts them. So each digest must stay what it was under the earlier numbers, whatever input is added.
 */
export const SOURCE_RULES = 2;
export const BUILD_RULES = 2;

/** What must be made again when a key changes: a module's sources and BUILD files, only the latter, or neither. */
export type Effect = "sources" | "build" | "none";

// A new key does not compile until it is listed here, and test/plan/staleness.test.ts holds each key to its effect.

export const SETTING_EFFECTS = {
  rulesGo: "build",
  tests: "sources",
  tags: "sources",
  vendorDir: "sources",
  goDefaultLibrary: "build",
  goMod: "none",
  sources: "none",
  resolve: "build",
  allowedLicenses: "none",
  licenseExceptions: "none",
  auditIgnores: "none",
  templates: "none",
  hooks: "none",
  kinds: "sources",
} as const satisfies Record<keyof Settings, Effect>;

export const MODULE_EFFECTS = {
  kind: "sources",
  name: "sources",
  version: "sources",
  at: "none",
  keep: "none",
  sum: "none",
  replace: "sources",
  link: "sources",
  patches: "sources",
  patchArgs: "sources",
  packages: "sources",
  directories: "sources",
  include: "sources",
  exclude: "sources",
  executables: "sources",
  goVersion: "build",
  license: "none",
  hold: "none",
} as const satisfies Record<keyof ModuleSpec, Effect>;

export const PACKAGE_EFFECTS = {
  name: "sources",
  at: "none",
  keep: "none",
  buildFile: "sources",
  deps: "build",
  embed: "sources",
  embedGlobs: "sources",
  binary: "sources",
  binaryDeps: "build",
  noTests: "sources",
  testSize: "build",
  testData: "sources",
  testDataGlobs: "sources",
  testDeps: "build",
  testEnv: "build",
  cdeps: "build",
  copts: "sources",
  clinkopts: "sources",
} as const satisfies Record<keyof PackageSpec, Effect>;

/** What a record says that no digest of vendored files covers. */
type SourceFacts = Pick<ModuleRecord, "goVersion" | "licenses" | "executables" | "shadowed">;

export function selectionDigest(
  module: ModuleSpec,
  settings: Settings,
  facts: SourceFacts,
  rules = SOURCE_RULES,
): string {
  const kind = settings.kinds.get(module.kind);
  return digestOfData([
    rules,
    [module.link, module.include, module.exclude, module.executables],
    byName(module.packages).map((spec) => [
      [spec.name, spec.buildFile !== undefined, settings.tests && !spec.noTests, spec.binary],
      [spec.embed, spec.embedGlobs, spec.testData, spec.testDataGlobs, spec.copts, spec.clinkopts],
    ]),
    byName(module.directories).map((spec) => [spec.name, spec.exportsFiles]),
    kind ? [kind.include, kind.exclude, kind.modFile] : sortedUnique(settings.tags),
    [facts.goVersion, facts.licenses.map(({ path, license }) => [path, license]), facts.executables, facts.shadowed],
  ]);
}

interface BuildFacts extends BuildInputs {
  readonly imports: ModuleRecord["packages"];
  readonly provided: ReadonlySet<string>;
  readonly ownPrefixes: readonly OwnPrefix[];
}

export function buildInputsDigest(
  module: ModuleSpec,
  settings: Settings,
  facts: BuildFacts,
  rules = BUILD_RULES,
): string {
  const { buildFiles, buildTemplate, imports, provided } = facts;
  if (module.kind !== GO_KIND) {
    const rendering = buildTemplate && [sha256(buildTemplate.content), settings.rulesGo, settings.vendorDir];
    return digestOfData([rules, settings.kinds.get(module.kind)?.dir, rendering]);
  }
  const lookUp = (path: string) => [path, resolvedLabel(settings, path) ?? provided.has(path)];
  const hashOf = (content: Buffer | undefined) => content && sha256(content);
  return digestOfData([
    rules,
    [
      settings.rulesGo,
      settings.vendorDir,
      module.goVersion,
      ...(settings.goDefaultLibrary ? ["go_default_library"] : []),
    ],
    byName(module.packages).map((spec) => [
      [spec.name, resolvedLabel(settings, spec.name), spec.deps, spec.binaryDeps, spec.testDeps, spec.cdeps],
      [spec.testSize, sortedBy(Object.entries(spec.testEnv), ([name]) => name)],
      hashOf(buildFiles.get(spec.name)),
      imports.get(spec.name)?.imports.map(lookUp),
      imports.get(spec.name)?.testImports.map(lookUp),
      ...(rules > 1 ? ownImporters(spec.name, facts.ownPrefixes) : []),
    ]),
  ]);
}

export function patchDigest(patches: readonly NamedFile[]): string | undefined {
  return patches.length === 0 ? undefined : digestOf(patches.map(({ name, content }) => [name, sha256(content)]));
}

function byName<T extends { readonly name: string }>(specs: readonly T[]): T[] {
  return sortedBy(specs, ({ name }) => name);
}
