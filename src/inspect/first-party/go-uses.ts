// What the workspace's own Go code imports from elsewhere.

import { joinPath, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { checkImportPath } from "../../go/module-path.js";
import { type FolderImports, type ImportUse, packageImports } from "../../go/source/package-imports.js";
import { isStandardImport } from "../../go/standard-library.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { readForImports } from "../../manifest/file-limits.js";
import type { GoProject } from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { type OwnFolder, readFolder } from "./own-folders.js";
import type { Use } from "./uses.js";

export interface GoUses {
  /** All but those of the standard library and of the workspace's own modules. */
  readonly uses: readonly Use[];
  /** The imports of one own package by another. `path` is the imported one's folder. */
  readonly ownImports: readonly Use[];
  /** The files that do not parse, from the workspace root. */
  readonly unparsed: FolderImports["faults"];
  readonly customTags: FolderImports["customTags"];
  isInOwnModule(importPath: string): boolean;
}

/** `ownModules` maps import path prefixes to their folders. Like `go mod vendor`, this reads files under any tag. */
export function scanGoUses(
  workspace: Workspace,
  project: GoProject | undefined,
  folders: readonly OwnFolder[],
  ownModules: ReadonlyMap<string, string>,
): GoUses {
  const { root } = workspace;
  const scanFolder = (folder: string, names: readonly string[]) => {
    const read = (name: string) => readForImports(root, joinPath(folder, name));
    return packageImports(
      names.map((name) => ({ name, read: () => read(name) })),
      "any",
    );
  };
  const scanned = new Map<string, FolderImports>();
  for (const { path, files, isSeenByGo } of folders) {
    if (isSeenByGo && files.some((name) => name.endsWith(".go"))) scanned.set(path, scanFolder(path, files));
  }

  const goModules = workspace.modules.filter(({ kind }) => kind === GO_KIND);
  const inGoMod = project ? [...project.requirements.keys(), ...project.replacements.keys()] : [];
  const otherModules = new Set([...goModules.map(({ name }) => name), ...inGoMod]);
  /** Another module's path may extend one of ours. It has the packages that we do not. */
  function ownFolderOf(importPath: string): string | undefined {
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
  }

  const uses: Use[] = [];
  const ownImports: Use[] = [];
  function add(use: Omit<Use, "kind">): void {
    const folder = ownFolderOf(use.path);
    if (folder !== undefined) ownImports.push({ kind: GO_KIND, ...use, path: folder });
    if (folder === undefined) uses.push({ kind: GO_KIND, ...use });
    // Patterns skip a folder such as _gen, but an import reaches it all the same.
    else if (!scanned.has(folder)) scanned.set(folder, scanFolder(folder, readFolder(root, folder).files));
  }
  for (const { path, file } of project?.tools ?? []) {
    if (!isStandardImport(path)) add({ path, via: "tool", file, testOnly: false, everyPlatform: true });
  }
  for (const [folder, { imports, testImports }] of scanned) {
    const addImport = ({ path, file, everywhere }: ImportUse, testOnly: boolean) => {
      if (checkImportPath(path) !== undefined) return;
      add({ path, via: "import", file: joinPath(folder, file), testOnly, everyPlatform: everywhere });
    };
    for (const use of imports) addImport(use, false);
    for (const use of testImports) addImport(use, true);
  }
  const unparsed = [...scanned].flatMap(([folder, { faults }]) =>
    faults.map(({ file, fault }) => ({ file: joinPath(folder, file), fault })),
  );
  const customTags = [...scanned].flatMap(([folder, found]) =>
    found.customTags.map(({ file, tag }) => ({ file: joinPath(folder, file), tag })),
  );
  return {
    uses,
    ownImports,
    unparsed,
    customTags,
    isInOwnModule: (importPath) => ownFolderOf(importPath) !== undefined,
  };
}
