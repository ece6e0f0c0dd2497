// Finds out what the packages of a module import, opening the module as seldom as it can.

import { cached } from "../../base/cached.js";
import type { FileTree } from "../../base/file-tree.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, isWithin, joinPath, parentOf, relativeTo } from "../../base/slash-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { Tags } from "../../go/source/match-constraint.js";
import { type FolderImports, packageImports } from "../../go/source/package-imports.js";
import { isGoFile, isTestFile } from "../../go/source/scan-file.js";
import type { ScanMemory, Topic } from "../../plan/state/scan-memory.js";
import type { Edition, ModuleReader } from "./module-reader.js";

export interface View {
  readonly edition: Edition;
  readonly tags: Tags;
  hasTests(name: string): boolean;
}

/** What has been read of one module version. It outlasts the command. */
interface ModuleScan {
  /** Each folder that has any file, and whether it has a Go file. */
  readonly folders: ReadonlyMap<string, boolean>;
  readonly goMod: string;
  /** By `keyOf`. */
  readonly packages: Map<string, FolderImports>;
}

interface ModuleState {
  /** Known after the first opening. */
  scan: ModuleScan | undefined;
  /** The packages asked for since the last opening. */
  readonly wanted: Set<string>;
  opening: Promise<void> | undefined;
}

export class PackageReader {
  private readonly modules = new Map<string, ModuleState>();

  constructor(
    private readonly reader: ModuleReader,
    private readonly memory: ScanMemory,
    private readonly view: View,
  ) {}

  /** Undefined when the module has no file in that package's folder. */
  async read(module: ModuleVersion, name: string): Promise<FolderImports | undefined> {
    const state = cached(this.modules, formatModule(module), () => ({
      scan: this.recall(module),
      wanted: new Set<string>(),
      opening: undefined,
    }));
    const key = this.keyOf(name);
    while (!state.scan?.packages.has(key) && state.scan?.folders.has(relativeTo(name, module.path)) !== false) {
      state.wanted.add(name);
      // A failed opening stays, so that it fails every later call at once.
      state.opening ??= this.reader
        .withTree(module, this.view.edition, (tree) => this.scanWanted(module, tree, state))
        .then(() => {
          state.opening = undefined;
        });
      await state.opening;
    }
    return state.scan?.packages.get(key);
  }

  /** The go.mod among the files of a module that `read` has opened, which saves asking the proxy for it. */
  goModOf(module: ModuleVersion): string {
    return this.modules.get(formatModule(module))?.scan?.goMod ?? "";
  }

  /** The folders with Go files that others may import, in a module that `read` has opened. */
  packagesOf(module: ModuleVersion): string[] {
    const folders = [...(this.modules.get(formatModule(module))?.scan?.folders ?? [])];
    const isPublic = (folder: string) => !/(^|\/)(internal|testdata)(\/|$)/.test(folder);
    return sortedUnique(
      folders.flatMap(([folder, hasGo]) => (hasGo && isPublic(folder) ? joinPath(module.path, folder) : [])),
    );
  }

  private keyOf(name: string): string {
    return this.view.hasTests(name) ? `${name} with tests` : name;
  }

  private topicOf({ path }: ModuleVersion): Topic<ModuleScan> {
    const { edition, tags } = this.view;
    return this.memory.topic(JSON.stringify([path, edition, tags]));
  }

  private recall(module: ModuleVersion): ModuleScan | undefined {
    const identity = this.reader.identityOf(module, this.view.edition);
    const scan = identity === undefined ? undefined : this.topicOf(module).recall(identity);
    if (scan) this.reader.noteVerified(module);
    return scan;
  }

  /** Also scans the module's own packages that those import, which are about to be asked for. */
  private scanWanted(module: ModuleVersion, tree: FileTree, state: ModuleState): void {
    const goFiles = goFilesByFolder(tree);
    state.scan ??= {
      folders: new Map([...goFiles].map(([folder, files]) => [folder, files.length > 0])),
      goMod: tree.has("go.mod") ? tree.read("go.mod").toString() : "",
      packages: new Map(),
    };
    for (const name of state.wanted) {
      const hasTests = this.view.hasTests(name);
      const files = goFiles
        .get(relativeTo(name, module.path))
        ?.map((file) => ({ name: baseName(file), read: () => tree.read(file) }))
        .filter((file) => hasTests || !isTestFile(file.name));
      if (files === undefined) continue;
      const { imports } = cached(state.scan.packages, this.keyOf(name), () => packageImports(files, this.view.tags));
      for (const use of imports) if (isWithin(use.path, module.path)) state.wanted.add(use.path);
    }
    state.wanted.clear();
    const identity = this.reader.identityOf(module, this.view.edition);
    if (identity !== undefined) this.topicOf(module).keep(identity, state.scan);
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
