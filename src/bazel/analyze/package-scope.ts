import type { Problem } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { joinPath } from "../../base/slash-path.js";
import type { FolderIndex } from "../../go/source/folder-index.js";
import type { Inclusion } from "../../go/source/includes.js";
import type { ModuleSpec, PackageSpec } from "../../manifest/deps/spec.js";
import type { Settings } from "../../manifest/settings/settings.js";

/** What the analysis of one module shares. */
export interface ModuleScope {
  readonly tree: FileTree;
  readonly index: FolderIndex;
  readonly module: ModuleSpec;
  readonly settings: Settings;
  /** By path, so that a header which many packages include is read once. */
  readonly inclusions: Map<string, readonly Inclusion[]>;
  /** Files to keep. */
  readonly needed: Set<string>;
  /** Files to write for Bazel alone, by path. */
  readonly copies: Map<string, Uint8Array>;
  readonly errors: Problem[];
  /** What stops a build, on some platform or until the user helps, but does not stop a sync. */
  readonly unbuildable: Problem[];
  readonly warnings: Problem[];
}

export interface PackageScope extends ModuleScope {
  readonly spec: PackageSpec;
  /** From the module root. */
  readonly folder: string;
}

export const PATCH_HINT = "Mend it with a patch in the module's `patches`, or give the package a `build_file`.";

/** A problem with the file `name` of the package, placed at the package's entry in deps.bzl. */
export function fileProblem({ spec }: PackageScope, name: string, complaint: string, hint: string): Problem {
  return { message: `${joinPath(spec.name, name)} ${complaint}`, at: spec.at, hint };
}

export function keepFiles({ needed }: ModuleScope, ...lists: (readonly string[])[]): void {
  for (const paths of lists) for (const path of paths) needed.add(path);
}

export function hasTests({ settings, spec }: PackageScope): boolean {
  return settings.tests && !spec.noTests;
}

/** The same scope, but what is found wrong in it is not reported. */
export function unheeded(scope: PackageScope): PackageScope {
  return { ...scope, errors: [], unbuildable: [], warnings: [] };
}
