// What the workspace's own Go code imports from elsewhere.

import { memoized } from "../../base/cached.js";
import { joinPath, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { isStandardImport } from "../../go/standard-library.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { GoProject } from "../../manifest/go-project.js";
import { type OwnImport, type OwnPackage, scanOwnPackage } from "../../manifest/own-code/scan-folders.js";
import type { Workspace } from "../../manifest/workspace.js";
import { folderScansOf, listFolder } from "./own-disk.js";
import type { OwnFolder } from "./own-folders.js";
import type { Use } from "./uses.js";

export interface GoUses {
  /** All but those of the standard library and of the workspace's own modules. */
  readonly uses: readonly Use[];
  /** The imports of one own package by another. `path` is the imported one's folder. */
  readonly ownImports: readonly Use[];
  /** The files that do not parse, from the workspace root. */
  readonly unparsed: OwnPackage["faults"];
  readonly customTags: OwnPackage["customTags"];
  isInOwnModule(importPath: string): boolean;
}

/** `ownModules` maps import path prefixes to their folders. */
export function scanGoUses(
  workspace: Workspace,
  project: GoProject | undefined,
  folders: readonly OwnFolder[],
  ownModules: ReadonlyMap<string, string>,
): GoUses {
  const { root } = workspace;
  const readAhead = folderScansOf(workspace);
  const scanned = new Map<string, OwnPackage>();
  for (const { path, files, isSeenByGo } of folders) {
    if (isSeenByGo && files.some((name) => name.endsWith(".go")))
      scanned.set(path, readAhead.get(path)?.go ?? scanOwnPackage(root, path, files));
  }

  const goModules = workspace.modules.filter(({ kind }) => kind === GO_KIND);
  const inGoMod = project ? [...project.requirements.keys(), ...project.replacements.keys()] : [];
  const otherModules = new Set([...goModules.map(({ name }) => name), ...inGoMod]);
  /** Another module's path may extend one of ours. It has the packages that we do not. */
  const ownFolderOf = memoized((importPath) => {
    let isClaimed = false;
    for (const prefix of selfAndParents(importPath)) {
      const moduleFolder = ownModules.get(prefix);
      if (moduleFolder !== undefined) {
        const folder = joinPath(moduleFolder, relativeTo(importPath, prefix));
        return !isClaimed || scanned.get(folder)?.isPackage ? folder : undefined;
      }
      isClaimed ||= otherModules.has(prefix);
    }
    return undefined;
  });

  const uses: Use[] = [];
  const ownImports: Use[] = [];
  function add({ path, file, testOnly, everywhere }: OwnImport, via: Use["via"]): void {
    const folder = ownFolderOf(path);
    const use = { kind: GO_KIND, path: folder ?? path, via, file, testOnly, everyPlatform: everywhere };
    (folder === undefined ? uses : ownImports).push(use);
    // Patterns skip a folder such as _gen, but an import reaches it all the same.
    if (folder !== undefined && !scanned.has(folder))
      scanned.set(folder, scanOwnPackage(root, folder, listFolder(workspace, folder).files));
  }
  for (const { path, file } of project?.tools ?? []) {
    if (!isStandardImport(path)) add({ path, file, testOnly: false, everywhere: true }, "tool");
  }
  for (const { imports } of scanned.values()) for (const use of imports) add(use, "import");
  const unparsed = [...scanned.values()].flatMap(({ faults }) => faults);
  const customTags = [...scanned.values()].flatMap((found) => found.customTags);
  return {
    uses,
    ownImports,
    unparsed,
    customTags,
    isInOwnModule: (importPath) => ownFolderOf(importPath) !== undefined,
  };
}
