// Finds out what the packages of a module import, opening the module as seldom as it can.

import { cached } from "../../base/cached.js";
import type { FileTree } from "../../base/file-tree.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, isWithin, joinPath, parentOf, relativeTo } from "../../base/slash-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { Tags } from "../../go/source/match-constraint.js";
import { type FolderImports, packageImports } from "../../go/source/package-imports.js";
import { isGoFile, isTestFile } from "../../go/source/scan-file.js";
import type { Edition, ModuleReader } from "./module-reader.js";

export interface View {
  readonly edition: Edition;
  readonly tags: Tags;
  hasTests(name: string): boolean;
}

interface ModuleState {
  /** The Go files in each folder that has any file. Known after the first opening. */
  folders: Map<string, string[]> | undefined;
  readonly scanned: Map<string, FolderImports | undefined>;
  goMod: string;
  /** The packages asked for since the last opening. */
  readonly wanted: Set<string>;
  opening: Promise<void> | undefined;
}

export class PackageReader {
  private readonly modules = new Map<string, ModuleState>();

  constructor(
    private readonly reader: ModuleReader,
    private readonly view: View,
  ) {}

  /** Undefined when the module has no file in that package's folder. */
  async read(module: ModuleVersion, name: string): Promise<FolderImports | undefined> {
    const state = cached(this.modules, formatModule(module), () => ({
      folders: undefined,
      goMod: "",
      scanned: new Map(),
      wanted: new Set<string>(),
      opening: undefined,
    }));
    while (!state.scanned.has(name) && state.folders?.has(relativeTo(name, module.path)) !== false) {
      state.wanted.add(name);
      // A failed opening stays, so that it fails every later call at once.
      state.opening ??= this.reader
        .withTree(module, this.view.edition, (tree) => this.scanWanted(module, tree, state))
        .then(() => {
          state.opening = undefined;
        });
      await state.opening;
    }
    return state.scanned.get(name);
  }

  /** The go.mod among the files of a module that `read` has opened, which saves asking the proxy for it. */
  goModOf(module: ModuleVersion): string {
    return this.modules.get(formatModule(module))?.goMod ?? "";
  }

  /** The folders with Go files that others may import, in a module that `read` has opened. */
  packagesOf(module: ModuleVersion): string[] {
    const folders = [...(this.modules.get(formatModule(module))?.folders ?? [])];
    const isPublic = (folder: string) => !/(^|\/)(internal|testdata)(\/|$)/.test(folder);
    return sortedUnique(
      folders.flatMap(([folder, files]) => (files.length > 0 && isPublic(folder) ? joinPath(module.path, folder) : [])),
    );
  }

  /** Also scans the module's own packages that those import, which are about to be asked for. */
  private scanWanted({ path }: ModuleVersion, tree: FileTree, state: ModuleState): void {
    if (state.folders === undefined && tree.has("go.mod")) state.goMod = tree.read("go.mod").toString();
    state.folders ??= goFilesByFolder(tree);
    for (const name of state.wanted) {
      if (state.scanned.has(name)) continue;
      const hasTests = this.view.hasTests(name);
      const files = state.folders
        .get(relativeTo(name, path))
        ?.map((file) => ({ name: baseName(file), read: () => tree.read(file) }))
        .filter((file) => hasTests || !isTestFile(file.name));
      const scanned = files && packageImports(files, this.view.tags);
      state.scanned.set(name, scanned);
      for (const use of scanned?.imports ?? []) if (isWithin(use.path, path)) state.wanted.add(use.path);
    }
    state.wanted.clear();
  }
}

function goFilesByFolder(tree: FileTree): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const path of tree.paths) {
    const files = cached(folders, parentOf(path), () => []);
    if (isGoFile(baseName(path))) files.push(path);
  }
  return folders;
}
