// Go's rule for `internal` packages, which goes by import path, as Bazel's visibility, which goes by folder.
import { sortedUnique } from "../base/order.js";
import { isWithin, joinPath, relativeTo } from "../base/slash-path.js";
import { readGoProject } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";
import { BUILD_FILE } from "./labels.js";

export const PUBLIC = "//visibility:public";

/** rules_go links these into nogo, from its own repository: see `nogo_srcs` in its go/tools/builders/BUILD.bazel. */
const LINKED_BY_RULES_GO = ["golang.org/x/tools/internal/facts"];

/** The import path of some of the workspace's own code, and its folder. */
export interface OwnPrefix {
  readonly path: string;
  readonly folder: string;
}

/** The main modules or, without any, the prefix that the root's BUILD file gives Gazelle. */
export function ownPrefixes(workspace: Workspace): readonly OwnPrefix[] {
  const project = readGoProject(workspace);
  if (project) return project.mainModules.filter(({ folder }) => !folder.startsWith(".."));
  const text = (workspace.read(BUILD_FILE) ?? workspace.read("BUILD"))?.toString("latin1") ?? "";
  const path = /^\s*#\s*gazelle:prefix[ \t]+(\S+)/m.exec(text)?.[1];
  return path === undefined ? [] : [{ path, folder: "" }];
}

export function visibilityOf(importPath: string, vendorDir: string, own: readonly OwnPrefix[]): string[] {
  const parent = internalParent(importPath);
  if (parent === undefined || LINKED_BY_RULES_GO.includes(importPath)) return [PUBLIC];
  return [joinPath(vendorDir, parent), ...ownImporters(importPath, own)].map((folder) => `//${folder}:__subpackages__`);
}

/** The folders of the workspace whose code may import that `internal` package. */
export function ownImporters(importPath: string, own: readonly OwnPrefix[]): string[] {
  const parent = own.length > 0 ? internalParent(importPath) : undefined;
  if (parent === undefined) return [];
  const folders = own.flatMap(({ path, folder }) => {
    if (isWithin(path, parent)) return folder;
    return isWithin(parent, path) ? joinPath(folder, relativeTo(parent, path)) : [];
  });
  return sortedUnique(folders);
}

/** Go lets only code at or below the parent of the last `internal` import a package. */
function internalParent(importPath: string): string | undefined {
  const elements = importPath.split("/");
  const internal = elements.lastIndexOf("internal");
  return internal < 0 ? undefined : elements.slice(0, internal).join("/");
}
