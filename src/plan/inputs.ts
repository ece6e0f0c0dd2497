// Reads the files that deps.bzl and vendeps.toml name: patches, BUILD files and templates.
import { realpathSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { type Location, VendepsError } from "../base/error.js";
import { unlessAbsent } from "../base/files.js";
import { withLfEnds } from "../base/line-ends.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";

export interface NamedFile {
  /** From the workspace root. */
  readonly name: string;
  readonly content: Buffer;
}

/** The workspace's files that go into a module's BUILD files. */
export interface BuildInputs {
  /** The content of each `build_file`, by package. */
  readonly buildFiles: ReadonlyMap<string, Buffer>;
  readonly buildTemplate: NamedFile | undefined;
}

/** Every Go package that deps.bzl lists. */
export function providedPackages(workspace: Workspace): ReadonlySet<string> {
  return new Set(workspace.modules.flatMap((module) => module.packages.map(({ name }) => name)));
}

export interface ReadOptions {
  /** Keeps the line ends that git gave the file in this clone, as the digests of release 1 did. */
  readonly asCheckedOut?: boolean;
}

export function readPatches(workspace: Workspace, module: ModuleSpec, options?: ReadOptions): NamedFile[] {
  return module.patches.map((name) => ({ name, content: readInput(workspace, name, "patch", module.at, options) }));
}

export function readBuildInputs(workspace: Workspace, module: ModuleSpec, options?: ReadOptions): BuildInputs {
  const buildFiles = new Map<string, Buffer>();
  for (const { name, buildFile, at } of module.packages) {
    if (buildFile !== undefined) buildFiles.set(name, readInput(workspace, buildFile, "build_file", at, options));
  }
  return { buildFiles, buildTemplate: readBuildTemplate(workspace, module.kind, options) };
}

export function readBuildTemplate(workspace: Workspace, kind: string, options?: ReadOptions): NamedFile | undefined {
  const name = workspace.settings.kinds.get(kind)?.buildTemplate;
  if (name === undefined) return undefined;
  return {
    name,
    content: readInput(workspace, name, `kinds.${kind}.build_template`, { file: SETTINGS_FILE }, options),
  };
}

/** A file that deps.bzl or vendeps.toml names as its `role`. It reads the same whatever `core.autocrlf` is. */
export function readInput(
  workspace: Workspace,
  path: string,
  role: string,
  at: Location,
  options?: ReadOptions,
): Buffer {
  const code = role === "patch" ? "patch" : "manifest";
  if (leadsOutside(workspace.root, path)) {
    throw new VendepsError(code, `the ${role} ${path} is a link that leaves the workspace`, {
      at,
      hint: "Copy the file into the workspace.",
    });
  }
  const content = workspace.read(path);
  // Git converts all lines of a file or none. A patch with both ends has its CRs from the file that it changes.
  const isMixedPatch = role === "patch" && /(?<!\r)\n/.test(content?.toString("latin1") ?? "");
  if (content !== undefined) return options?.asCheckedOut || isMixedPatch ? content : withLfEnds(content);
  throw new VendepsError(code, `the ${role} ${path} does not exist`, {
    at,
    hint: "Its path counts from the workspace's root. Create the file, or correct the path.",
  });
}

/** Through a link, a change to the repository could lift any readable file into the tree, .git/config among them. */
function leadsOutside(root: string, path: string): boolean {
  const real = unlessAbsent(() => realpathSync.native(join(root, path)));
  if (real === undefined) return false;
  const fromRoot = relative(realpathSync.native(root), real);
  return isAbsolute(fromRoot) || /^\.(\.|git)([/\\]|$)/i.test(fromRoot);
}
