// What deps.bzl lists, and which of it is wanted without being used. `tidy`, `check`, `why` and `graph` share this.
import { join } from "node:path";
import { cached } from "../../base/cached.js";
import type { Location } from "../../base/error.js";
import { selfAndParents } from "../../base/slash-path.js";
import { GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { managedFolders, managedModules } from "../../plan/layout.js";
import { walkFiles } from "../../plan/state/file-state.js";
import type { Use } from "../first-party/uses.js";

/** Why an entry stays though nothing uses it. "untraced": vendeps has no way to see who uses it. */
export type KeepReason = "binary" | "directory" | "keep" | "untraced";

/** A package or one of the `directories`; or a module that lists no packages, as those of custom kinds do. */
export interface DepsEntry {
  readonly type: "package" | "directory" | "module";
  readonly kind: string;
  readonly name: string;
  readonly module: ModuleSpec;
  readonly at: Location;
  readonly pin: KeepReason | undefined;
}

/** The entries of deps.bzl, in its order, less those of kinds that another tool syncs. */
export class DepsEntries {
  readonly all: readonly DepsEntry[];
  private readonly byKey: ReadonlyMap<string, DepsEntry>;
  private readonly files = new Map<ModuleSpec, readonly string[]>();
  private readonly byFileSuffix = new Map<string, Map<string, DepsEntry>>();

  /** `listFiles` gives a module's files from its root. By default they are those that are vendored. */
  constructor(
    private readonly workspace: Workspace,
    private readonly listFiles = (module: ModuleSpec): readonly string[] =>
      walkFiles(join(workspace.root, this.folderOf(module)), ""),
  ) {
    this.all = managedModules(workspace).flatMap((module) => this.entriesOf(module));
    this.byKey = new Map(this.all.toReversed().map((entry) => [moduleKey(entry), entry]));
  }

  /** The entry that provides what `use` asks for. Undefined when deps.bzl lists none. */
  find({ kind, path, via }: Pick<Use, "kind" | "path" | "via">): DepsEntry | undefined {
    const exact = this.byKey.get(moduleKey({ kind, name: path }));
    if (via === "import" || via === "tool") return exact?.type === "package" ? exact : undefined;
    if (via === "label") return exact ?? this.findAbove(kind, path);
    // CUE, for one, may follow an import path with a major version or a package name.
    return this.findAbove(kind, path.replace(/[@:].*/, "")) ?? this.filesBySuffix(kind).get(path);
  }

  /** From the module's root, sorted. */
  filesOf(module: ModuleSpec): readonly string[] {
    return cached(this.files, module, () => this.listFiles(module).toSorted());
  }

  folderOf(module: ModuleSpec): string {
    return `${managedFolders(this.workspace.settings).get(module.kind)}/${module.name}`;
  }

  private entriesOf(module: ModuleSpec): DepsEntry[] {
    const { kind } = module;
    const entries = [
      ...module.packages.map(({ name, at, binary, keep }): DepsEntry => {
        const pin = binary ? "binary" : keep || module.keep ? "keep" : undefined;
        return { type: "package", kind, name, module, at, pin };
      }),
      ...module.directories.map(
        ({ name, at }): DepsEntry => ({ type: "directory", kind, name, module, at, pin: "directory" }),
      ),
    ];
    if (kind === GO_KIND && entries.length > 0) return entries;
    const pin = module.keep ? "keep" : this.isUntraced(module) ? "untraced" : undefined;
    return [{ type: "module", kind, name: module.name, module, at: module.at, pin }, ...entries];
  }

  /** An import may name a file rather than its module, so a module that is not synced yet may be the one it means. */
  private isUntraced(module: ModuleSpec): boolean {
    const kind = this.workspace.settings.kinds.get(module.kind);
    if (kind === undefined) return module.include.length > 0;
    return kind.imports.length === 0 || this.filesOf(module).length === 0;
  }

  /** The entry that brings along the folders below it. A plain package does not: those are other packages. */
  private findAbove(kind: string, path: string): DepsEntry | undefined {
    for (const name of selfAndParents(path)) {
      const entry = this.byKey.get(moduleKey({ kind, name }));
      if (entry === undefined) continue;
      const hasBuildFile = entry.module.packages.some((spec) => spec.name === name && spec.buildFile !== undefined);
      if (entry.type === "package" ? hasBuildFile : kind !== GO_KIND || entry.type === "directory") return entry;
    }
    return undefined;
  }

  /** Languages such as Protocol Buffers import "google/api/http.proto" from a root that lies somewhere in a module. */
  private filesBySuffix(kind: string): Map<string, DepsEntry> {
    const known = this.byFileSuffix.get(kind);
    if (known) return known;
    const suffixes = this.all
      .filter((entry) => entry.kind === kind && entry.type === "module")
      .flatMap((entry) =>
        this.filesOf(entry.module).flatMap((file) =>
          file.split("/").map((_, depth, elements) => ({ suffix: elements.slice(depth).join("/"), depth, entry })),
        ),
      );
    // The last one set wins: the file nearest to its module's root, then the innermost module.
    suffixes.sort((a, b) => b.depth - a.depth || a.entry.name.length - b.entry.name.length);
    const index = new Map(suffixes.map(({ suffix, entry }) => [suffix, entry]));
    this.byFileSuffix.set(kind, index);
    return index;
  }
}
