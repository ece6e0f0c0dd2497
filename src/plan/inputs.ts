// What a module's sources and BUILD files are made from, as digests that the cache manifest records.
import { realpathSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { type Location, VendepsError } from "../base/error.js";
import { unlessAbsent } from "../base/files.js";
import { sha256 } from "../base/hash.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { GO_KIND, type ModuleSpec } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import { SETTINGS_FILE, type Settings } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { digestOf, digestOfData } from "./digest.js";

/** Raise these when the same inputs come to give other output, so that trees of earlier releases are rebuilt. */
const SOURCE_RULES = 1;
const BUILD_RULES = 1;

/** What a record says that no digest of vendored files covers. */
type SourceFacts = Pick<ModuleRecord, "goVersion" | "licenses" | "executables" | "shadowed">;

export function selectionDigest(module: ModuleSpec, settings: Settings, facts: SourceFacts): string {
  const kind = settings.kinds.get(module.kind);
  return digestOfData([
    SOURCE_RULES,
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

export function buildInputsDigest(
  workspace: Workspace,
  module: ModuleSpec,
  imports: ModuleRecord["packages"],
  provided: ReadonlySet<string>,
): string {
  const { settings } = workspace;
  if (module.kind !== GO_KIND) {
    const template = readBuildTemplate(workspace, module.kind);
    const rendering = template && [sha256(template.content), settings.rulesGo, settings.vendorDir];
    return digestOfData([BUILD_RULES, settings.kinds.get(module.kind)?.dir, rendering]);
  }
  const lookUp = (path: string) => [path, settings.resolve.get(path) ?? provided.has(path)];
  return digestOfData([
    BUILD_RULES,
    [settings.rulesGo, settings.vendorDir, module.goVersion],
    byName(module.packages).map((spec) => [
      [spec.name, settings.resolve.get(spec.name), spec.deps, spec.binaryDeps, spec.testDeps, spec.cdeps],
      [spec.testSize, sortedBy(Object.entries(spec.testEnv), ([name]) => name)],
      spec.buildFile && sha256(readInput(workspace, spec.buildFile, "build_file", spec.at)),
      imports.get(spec.name)?.imports.map(lookUp),
      imports.get(spec.name)?.testImports.map(lookUp),
    ]),
  ]);
}

/** Every Go package that deps.bzl lists. */
export function providedPackages(workspace: Workspace): ReadonlySet<string> {
  return new Set(workspace.modules.flatMap((module) => module.packages.map(({ name }) => name)));
}

export function readPatches(workspace: Workspace, module: ModuleSpec): { name: string; content: Buffer }[] {
  return module.patches.map((name) => ({ name, content: readInput(workspace, name, "patch", module.at) }));
}

export function patchDigest(workspace: Workspace, module: ModuleSpec): string | undefined {
  if (module.patches.length === 0) return undefined;
  return digestOf(readPatches(workspace, module).map(({ name, content }) => [name, sha256(content)]));
}

export function readBuildTemplate(workspace: Workspace, kind: string): { name: string; content: Buffer } | undefined {
  const name = workspace.settings.kinds.get(kind)?.buildTemplate;
  if (name === undefined) return undefined;
  return { name, content: readInput(workspace, name, `kinds.${kind}.build_template`, { file: SETTINGS_FILE }) };
}

/** A file that deps.bzl or vendeps.toml names as its `role`. */
export function readInput(workspace: Workspace, path: string, role: string, at: Location): Buffer {
  const code = role === "patch" ? "patch" : "manifest";
  if (leadsOutside(workspace.root, path)) {
    throw new VendepsError(code, `the ${role} ${path} is a link that leaves the workspace`, {
      at,
      hint: "Copy the file into the workspace.",
    });
  }
  const content = workspace.read(path);
  if (content !== undefined) return content;
  throw new VendepsError(code, `the ${role} ${path} does not exist`, {
    at,
    hint: "Its path counts from the workspace's root. Create the file, or correct the path.",
  });
}

/** Through a link, a change to the repository could lift any readable file into the tree, .git/config among them. */
function leadsOutside(root: string, path: string): boolean {
  const real = unlessAbsent(() => realpathSync.native(join(root, path)));
  if (real === undefined) return false;
  const fromRoot = relative(realpathSync.native(root), real);
  return isAbsolute(fromRoot) || /^\.(\.|git)([/\\]|$)/i.test(fromRoot);
}

function byName<T extends { readonly name: string }>(specs: readonly T[]): T[] {
  return sortedBy(specs, ({ name }) => name);
}
