import { compareText } from "../base/order.js";
import { parentOf, relativeTo, selfAndParents } from "../base/slash-path.js";
import { type CacheManifest, MANIFEST_NAME } from "../manifest/record.js";
import type { Settings } from "../manifest/settings.js";
import { GO_KIND } from "../manifest/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "./actions.js";

export const BUILD_FILE = "BUILD.bazel";

interface Named {
  readonly kind: string;
  readonly name: string;
}

/** Each kind's folder. A kind that hands its sync to another tool has none. */
export function managedFolders(settings: Settings): ReadonlyMap<string, string> {
  const kinds = [...settings.kinds].filter(([, kind]) => kind.commands.sync === undefined);
  return new Map([[GO_KIND, settings.vendorDir], ...kinds.map(([name, kind]) => [name, kind.dir] as const)]);
}

/** The modules that vendeps itself puts in place. */
export function managedModules({ settings, modules }: Workspace): Workspace["modules"] {
  const folders = managedFolders(settings);
  return modules.filter((module) => folders.has(module.kind));
}

export function manifestPath(vendorDir: string): string {
  return `${vendorDir}/${MANIFEST_NAME}`;
}

/**
 * Says which module each vendored file belongs to, since modules may lie inside one another. A module claims its own
 * folder and those of its packages, and a file goes to the nearest claim above it.
 */
export class Layout {
  private readonly roots: ReadonlyMap<string, string>;
  private readonly claims: Map<string, string>;
  private readonly owners = new Map<string, string | undefined>();
  private foreign: Map<string, string[]> | undefined;

  private constructor(
    readonly folders: ReadonlyMap<string, string>,
    modules: readonly (Named & { readonly places: readonly string[] })[],
  ) {
    this.roots = new Map(modules.map((module) => [this.folderOf(module), moduleKey(module)]));
    this.claims = new Map(this.roots);
    for (const { kind, name, places } of modules) {
      for (const place of places) this.claims.set(this.folderOf({ kind, name: place }), moduleKey({ kind, name }));
    }
  }

  /** Where deps.bzl wants things. */
  static wanted(workspace: Workspace): Layout {
    const modules = managedModules(workspace).map(({ kind, name, packages, directories }) => ({
      kind,
      name,
      places: [...packages, ...directories].map((place) => place.name),
    }));
    return new Layout(managedFolders(workspace.settings), modules);
  }

  /** Where the last sync put things. */
  static recorded(manifest: CacheManifest): Layout {
    const modules = manifest.modules.map(({ kind, name, packages, directories }) => ({
      kind,
      name,
      places: [...packages.keys(), ...directories],
    }));
    return new Layout(manifest.folders, modules);
  }

  /** The folder of a module or a package, from the workspace root. */
  folderOf({ kind, name }: Named): string {
    return `${this.folders.get(kind) ?? kind}/${name}`;
  }

  has(module: Named): boolean {
    return this.roots.has(this.folderOf(module));
  }

  /** The key of the module that a file belongs to. */
  ownerOf(file: string): string | undefined {
    return this.claims.get(file) ?? this.ownerOfFolder(parentOf(file));
  }

  /** The folders inside a module, from its root and sorted, that other modules claim. */
  foreignClaims(module: Named): readonly string[] {
    this.foreign ??= this.findForeignClaims();
    return this.foreign.get(moduleKey(module)) ?? [];
  }

  /** All claimed folders, from the workspace root. */
  claimedFolders(): Iterable<string> {
    return this.claims.keys();
  }

  /** Sorts files by their owner's key. Those of no module, and orphans, are under undefined. */
  group(
    files: Iterable<string>,
    isOrphan?: (file: string) => boolean,
  ): ReadonlyMap<string | undefined, readonly string[]> {
    const groups = new Map<string | undefined, string[]>();
    for (const file of files) append(groups, isOrphan?.(file) ? undefined : this.ownerOf(file), file);
    return groups;
  }

  private ownerOfFolder(folder: string): string | undefined {
    if (folder === "") return undefined;
    if (!this.owners.has(folder)) this.owners.set(folder, this.ownerOf(folder));
    return this.owners.get(folder);
  }

  private findForeignClaims(): Map<string, string[]> {
    const foreign = new Map<string, string[]>();
    for (const [claim, owner] of this.claims) {
      for (const above of selfAndParents(claim)) {
        const root = this.roots.get(above);
        if (root !== undefined && root !== owner) append(foreign, root, relativeTo(claim, above));
      }
    }
    for (const claims of foreign.values()) claims.sort(compareText);
    return foreign;
  }
}

function append<K>(groups: Map<K, string[]>, key: K, value: string): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}
