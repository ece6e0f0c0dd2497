import type { Context } from "../execute/context.js";
import { type BazelModule, readBazelModule } from "../manifest/bazel-module/read.js";
import { DepsEditor } from "../manifest/deps/edit-fields.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { SettingsEditor } from "../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { currentVersions, type ResolveContext, resolveContext } from "../resolve/context.js";
import type { Target } from "../resolve/versions/choose-versions.js";

/** Collects what the declarations add to the workspace's files. Modules that prove unused drop out in resolving. */
export class Carrier {
  readonly context: ResolveContext;
  readonly module: BazelModule;
  readonly settings: SettingsEditor;
  /** By module path, what go.mod, deps.bzl and the declarations so far ask for. */
  readonly versions: Map<string, string>;
  /** The versions that are higher than go.mod's. */
  readonly targets: Target[] = [];
  readonly newFiles = new Map<string, Buffer>();
  private readonly sums = new Map<string, string | undefined>();
  private readonly deps: DepsEditor;

  constructor(
    context: Context,
    readonly workspace: Workspace,
  ) {
    this.context = resolveContext(context, workspace, GO_KIND);
    this.module = readBazelModule(workspace.read);
    this.settings = new SettingsEditor(workspace.read(SETTINGS_FILE));
    this.deps = new DepsEditor(workspace);
    this.versions = currentVersions(this.context);
  }

  setVersion(path: string, version: string, sum: string | undefined): void {
    this.versions.set(path, version);
    this.sums.set(path, sum);
  }

  /** The editor of deps.bzl, with the module listed. Undefined when nothing gives the module a version. */
  entryOf(path: string): DepsEditor | undefined {
    const version = this.versions.get(path);
    if (version === undefined) return undefined;
    const replace = this.context.reader.replacementOf({ path, version });
    return this.deps.list({ path, version }, replace, replace ? undefined : this.sums.get(path));
  }

  edits(): Edits {
    return new Map([...this.newFiles, ...this.settings.edits(), ...this.deps.edits()]);
  }
}
