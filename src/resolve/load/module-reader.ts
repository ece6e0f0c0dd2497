// Reads any version of a module as this workspace would get it: replaced, verified and, if asked, patched.

import { cached } from "../../base/cached.js";
import { inStep, VendepsError } from "../../base/error.js";
import { type FileTree, filterTree } from "../../base/file-tree.js";
import { globMatcher } from "../../base/glob.js";
import type { HostEvent } from "../../base/host.js";
import { joinPath } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import type { Context } from "../../execute/context.js";
import { sumOf } from "../../execute/stage/module-source.js";
import { withTree } from "../../execute/stage/tree-source.js";
import { type GoMod, parseGoMod } from "../../go/mod-file.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { GO_MOD_SUFFIX } from "../../go/sum-file.js";
import { DEPS_FILE, downloadOf, GO_KIND, type ModuleSpec, type Replacement } from "../../manifest/deps/spec.js";
import { readGoSums, readText } from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { collectKnownSums, type KnownSums } from "../../plan/known-sums.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import { withCarriedSource } from "../carry/carried-source.js";

/** "patched" is what gets vendored. "published" is what the go command sees. */
export type Edition = "patched" | "published";

const NO_FIELDS = {
  at: { file: DEPS_FILE },
  keep: false,
  link: false,
  patches: [],
  patchArgs: [],
  packages: [],
  directories: [],
  include: [],
  exclude: [],
  executables: [],
  goVersion: undefined,
  license: undefined,
  hold: false,
} as const;

export class ModuleReader {
  private readonly goSums;
  private knownSums: KnownSums | undefined;
  private readonly goMods = new Map<string, Promise<{ readonly text: string; readonly sum: string }>>();
  private readonly requirements = new Map<string, Promise<GoMod>>();
  /** For each failure, the module that could not be read. */
  readonly culprits = new WeakMap<VendepsError, ModuleVersion>();
  /** The modules whose requirements have been read. */
  readonly consulted: (ModuleVersion & Pick<GoMod, "go" | "requires">)[] = [];
  private readonly sums = new Map<string, string | undefined>();

  constructor(
    private readonly context: Context,
    private readonly workspace: Workspace,
    private readonly kind: string,
    private readonly listed: ReadonlyMap<string, ModuleSpec>,
    readonly replacementOf: (module: ModuleVersion) => Replacement | undefined,
  ) {
    this.goSums = readGoSums(workspace);
  }

  /** Its entry in deps.bzl, as it would be at that version. */
  specOf(module: ModuleVersion): ModuleSpec {
    const listed = this.listed.get(module.path);
    const identity = {
      kind: this.kind,
      name: module.path,
      version: module.version,
      replace: this.replacementOf(module),
    };
    const sum = listed && isSameDownload(listed, identity) ? listed.sum : undefined;
    return { ...NO_FIELDS, ...listed, ...identity, sum };
  }

  /** The module version whose files stand for it. Undefined for a local folder. */
  downloadOf(module: ModuleVersion): ModuleVersion | undefined {
    return downloadOf({ name: module.path, version: module.version, replace: this.replacementOf(module) });
  }

  /** Names what the files of that edition follow from. Undefined for a patched or local module, or an unknown hash. */
  identityOf(module: ModuleVersion, edition: Edition): string | undefined {
    const { patches, exclude } = this.editionOf(module, edition);
    const sum = this.sums.get(formatModule(module)) ?? this.agreedSum(module);
    return sum === undefined || patches.length > 0 ? undefined : JSON.stringify([sum, exclude]);
  }

  /** The caller has found that `identityOf` names files that an earlier command verified. */
  noteVerified(module: ModuleVersion): void {
    cached(this.sums, formatModule(module), () => this.agreedSum(module));
  }

  private agreedSum(module: ModuleVersion): string | undefined {
    const download = this.downloadOf(module);
    const [first, ...others] = download ? this.sumsHeld()(download) : [];
    return others.every(({ sum }) => sum === first?.sum) ? first?.sum : undefined;
  }

  private sumsHeld(): KnownSums {
    this.knownSums ??= collectKnownSums(this.workspace, findManifest(this.workspace));
    return this.knownSums;
  }

  private editionOf(module: ModuleVersion, edition: Edition): ModuleSpec {
    const spec = this.specOf(module);
    return edition === "patched" ? spec : { ...spec, patches: [], exclude: [] };
  }

  withTree<T>(module: ModuleVersion, edition: Edition, use: (tree: FileTree) => T): Promise<T> {
    const edited = this.editionOf(module, edition);
    const isExcluded = globMatcher(edited.exclude);
    const knownSums = this.sumsHeld();
    return inStep(module.path, async () =>
      withCarriedSource(withoutWarnings(this.context), this.workspace, edited, knownSums, (source) =>
        withTree(source, async (tree) => {
          this.sums.set(formatModule(module), sumOf(source));
          return use(edited.exclude.length > 0 ? filterTree(tree, (path) => !isExcluded(path)) : tree);
        }),
      ),
    ).catch(this.blame(module));
  }

  private blame(module: ModuleVersion): (error: unknown) => never {
    return (error) => {
      if (error instanceof VendepsError) this.culprits.set(error, module);
      throw error;
    };
  }

  /** The hash of its zip, or of its fork's. Undefined for a local folder. */
  async sumOf(module: ModuleVersion): Promise<string | undefined> {
    if (!this.sums.has(formatModule(module))) await this.withTree(module, "published", () => undefined);
    return this.sums.get(formatModule(module));
  }

  /** The go.mod that a proxy serves for exactly that path and version. */
  publishedGoMod({ path, version }: ModuleVersion): Promise<{ readonly text: string; readonly sum: string }> {
    return cached(this.goMods, formatModule({ path, version }), () =>
      this.context.fetcher.goMod({ path, version }, this.goSums(path, version + GO_MOD_SUFFIX)),
    );
  }

  async parsedGoMod(module: ModuleVersion): Promise<GoMod> {
    return parseGoMod((await this.publishedGoMod(module)).text, `${formatModule(module)}/go.mod`, "dependency");
  }

  /** Its go.mod or, for a custom kind, its `mod_file`. A module without one requires nothing. */
  requirementsOf(module: ModuleVersion): Promise<GoMod> {
    return cached(this.requirements, formatModule(module), () =>
      this.kind === GO_KIND ? this.readGoMod(module).catch(this.blame(module)) : this.readModFile(module),
    );
  }

  /** The go.mod of its fork or folder, if it is replaced, and otherwise its own. */
  async goModText(module: ModuleVersion): Promise<string> {
    const replace = this.replacementOf(module);
    if (replace?.type !== "folder") return (await this.publishedGoMod(replace ?? module)).text;
    return readText(this.workspace, joinPath(replace.folder, "go.mod")) ?? "";
  }

  async replacementGoMod(module: ModuleVersion): Promise<GoMod> {
    const replace = this.replacementOf(module);
    const folder = replace?.type === "folder" ? replace.folder : formatModule(replace ?? module);
    return parseGoMod(await this.goModText(module), joinPath(folder, "go.mod"), "dependency");
  }

  private async readGoMod(module: ModuleVersion): Promise<GoMod> {
    const goMod = await this.replacementGoMod(module);
    this.consulted.push({ path: module.path, version: module.version, go: goMod.go, requires: goMod.requires });
    const source = this.downloadOf(module);
    if (source === undefined) return goMod;
    if (goMod.module === module.path || goMod.module === source.path) return goMod;
    const declared = goMod.module === undefined ? "has no module line" : `declares its path as ${goMod.module}`;
    throw new VendepsError("resolve", `the go.mod of ${formatModule(source)} ${declared}`, {
      hint: "Use the module under the path that it declares, or stay at a version from before it moved.",
    });
  }

  private async readModFile(module: ModuleVersion): Promise<GoMod> {
    const name = this.workspace.settings.kinds.get(this.kind)?.modFile;
    const file = `${formatModule(module)}/${name}`;
    const read = (tree: FileTree) => (name && tree.has(name) ? decodeText(tree.read(name), file, "go-mod").text : "");
    return parseGoMod(name === undefined ? "" : await this.withTree(module, "published", read), file, "dependency");
  }
}

/** The sync reports what is doubtful about a patch: once, and only for the version that is chosen. */
function withoutWarnings(context: Context): Context {
  const report = (event: HostEvent) => {
    if (event.type !== "warning") context.host.report(event);
  };
  return { ...context, host: { ...context.host, report } };
}

type Identity = Pick<ModuleSpec, "name" | "version" | "replace">;

export function isSameDownload(a: Identity, b: Identity): boolean {
  const [left, right] = [a, b].map(downloadOf);
  return left?.path === right?.path && left?.version === right?.version;
}
