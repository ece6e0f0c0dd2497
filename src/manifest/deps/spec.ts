// What deps.bzl says, validated. Plain data, so that it can cross to a worker thread.
import type { Location } from "../../base/error.js";

export const DEPS_FILE = "deps.bzl";
export const NO_WORKSPACE_HINT =
  "Run `vendeps init` in the workspace's root, or name the root with -C. If the file was deleted, restore it instead.";

/** The name of the list that holds Go modules. Every other list is a custom kind. */
export const GO_KIND = "go";

export interface PackageSpec {
  readonly name: string;
  readonly at: Location;
  /** Marked with a `# keep` comment. */
  readonly keep: boolean;
  /** From the workspace root. */
  readonly buildFile: string | undefined;
  readonly deps: readonly string[];
  readonly embed: readonly string[];
  readonly embedGlobs: readonly string[];
  readonly binary: boolean;
  readonly binaryDeps: readonly string[];
  readonly noTests: boolean;
  readonly testSize: string | undefined;
  readonly testData: readonly string[];
  readonly testDataGlobs: readonly string[];
  readonly testDeps: readonly string[];
  readonly testEnv: Readonly<Record<string, string>>;
  readonly cdeps: readonly string[];
  readonly copts: readonly string[];
  readonly clinkopts: readonly string[];
}

export interface DirectorySpec {
  /** A full path, like a package's. */
  readonly name: string;
  readonly at: Location;
  readonly exportsFiles: readonly string[];
}

export type Replacement =
  | { readonly type: "fork"; readonly path: string; readonly version: string }
  /** As written: "./dir" or "../dir", from the workspace root. */
  | { readonly type: "folder"; readonly folder: string };

export interface ModuleSpec {
  /** The top-level list that holds it. */
  readonly kind: string;
  readonly name: string;
  readonly version: string;
  readonly at: Location;
  /** Marked with a `# keep` comment. */
  readonly keep: boolean;
  /** The hash of the zip that is vendored: the fork's, when there is one. */
  readonly sum: string | undefined;
  readonly replace: Replacement | undefined;
  readonly link: boolean;
  /** From the workspace root, in order. */
  readonly patches: readonly string[];
  readonly patchArgs: readonly string[];
  readonly packages: readonly PackageSpec[];
  readonly directories: readonly DirectorySpec[];
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly executables: readonly string[];
  readonly goVersion: string | undefined;
  readonly license: string | undefined;
  readonly hold: boolean;
}

/** A replacement as deps.bzl spells it. */
export function formatReplacement(replace: Replacement): string {
  return replace.type === "fork" ? `${replace.path}@${replace.version}` : replace.folder;
}

/** The module version whose zip is vendored. Undefined for a local folder. */
export function downloadOf(
  module: Pick<ModuleSpec, "name" | "version" | "replace">,
): { path: string; version: string } | undefined {
  const { replace } = module;
  if (replace === undefined) return { path: module.name, version: module.version };
  return replace.type === "fork" ? { path: replace.path, version: replace.version } : undefined;
}
