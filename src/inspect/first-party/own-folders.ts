import { posix } from "node:path";
import { baseName, isWithin, joinPath, parentOf, relativeTo } from "../../base/slash-path.js";
import { isHiddenFromGo } from "../../go/source/scan-file.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { type GoProject, type MainModule, readText } from "../../manifest/go-project.js";
import { MANIFEST_NAME } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { listFolder } from "./own-disk.js";

export interface OwnFolder {
  /** From the workspace root. */
  readonly path: string;
  /** Names, sorted. */
  readonly files: readonly string[];
  /** `go build ./...` in one of the workspace's modules would visit it. */
  readonly isSeenByGo: boolean;
  /** A label that starts with "//" here means this workspace, not a Bazel repository inside it. */
  readonly isSeenByBazel: boolean;
}

export const REPOSITORY_FILES = ["MODULE.bazel", "REPO.bazel", "WORKSPACE", "WORKSPACE.bazel", "WORKSPACE.bzlmod"];

/** What a folder takes over from those above it. */
interface FolderScope {
  readonly module: MainModule | undefined;
  readonly isSeenByGo: boolean;
  readonly isSeenByBazel: boolean;
}

/** Parents come before their children. Links to folders, such as bazel-out, are not followed. */
export function* walkOwnFolders(workspace: Workspace, project: GoProject | undefined): Generator<OwnFolder> {
  const mainModules = new Map(project?.mainModules.map((module) => [module.folder, module]));
  const skipped = skippedFolders(workspace, project);
  const bazelIgnored = folderSet((readText(workspace, ".bazelignore") ?? "").split("\n").map((line) => line.trim()));
  const withoutManaged = managedFileFilter(workspace);
  const seen = new Set<string>();
  const outermost: FolderScope = { module: undefined, isSeenByGo: project === undefined, isSeenByBazel: false };
  // A go.work may use a module that the walk from the root never comes to.
  const pending = ["", ...mainModules.keys()].reverse().map((path) => ({ path, outer: outermost }));
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { path, outer } = next;
    if (seen.has(path)) continue;
    const { files, folders } = listFolder(workspace, path);
    const main = mainModules.get(path);
    if (path !== "" && main === undefined && isOthersTree(workspace, path, files)) continue;
    const isOtherModule = project !== undefined && files.includes("go.mod");
    const scope: FolderScope = {
      module: main ?? outer.module,
      isSeenByGo: main !== undefined || (outer.isSeenByGo && !isOtherModule),
      isSeenByBazel: path === "" || (outer.isSeenByBazel && !REPOSITORY_FILES.some((name) => files.includes(name))),
    };
    seen.add(path);
    yield {
      path,
      files: withoutManaged(path, files),
      isSeenByGo: scope.isSeenByGo,
      isSeenByBazel: scope.isSeenByBazel,
    };
    if (baseName(path) === "vendor") continue;
    for (const name of folders.toReversed()) {
      const child = joinPath(path, name);
      if (name.startsWith(".") || name === "testdata" || name === "node_modules" || skipped.has(child)) continue;
      const isHidden = isHiddenFromGo(name) || isIgnoredBy(scope.module, child);
      // .bazelignore means nothing to `go`, whose modules must keep what they import.
      const isSeenByGo = scope.isSeenByGo && !isHidden && (project !== undefined || !bazelIgnored.has(child));
      const isSeenByBazel = scope.isSeenByBazel && !bazelIgnored.has(child);
      if (isSeenByGo || isSeenByBazel)
        pending.push({ path: child, outer: { module: scope.module, isSeenByGo, isSeenByBazel } });
    }
  }
}

/** A file rendered from the module list names every module, which must not make them all used. */
function managedFileFilter({ settings, modules }: Workspace) {
  const managed = new Set([
    DEPS_FILE,
    ...[...settings.templates].flat(),
    ...[...settings.kinds.values()].flatMap(({ buildTemplate }) => buildTemplate ?? []),
    ...modules.flatMap(({ packages }) => packages.flatMap(({ buildFile }) => buildFile ?? [])),
  ]);
  const places = new Set([...managed].map(parentOf));
  return (folder: string, files: readonly string[]) =>
    places.has(folder) ? files.filter((name) => !managed.has(joinPath(folder, name))) : files;
}

function skippedFolders(workspace: Workspace, project: GoProject | undefined): Set<string> {
  const { settings, modules } = workspace;
  const replacements = [...modules, ...[...(project?.replacements.values() ?? [])].flat()];
  return folderSet([
    settings.vendorDir,
    ...[...settings.kinds.values()].map(({ dir }) => dir),
    ...replacements.flatMap(({ replace }) => (replace?.type === "folder" ? [replace.folder] : [])),
  ]);
}

function folderSet(paths: readonly string[]): Set<string> {
  return new Set(paths.map((path) => posix.normalize(path).replace(/\/$/, "")));
}

/** Another workspace, or the folder that was `vendor_dir` at the last sync. */
function isOthersTree(workspace: Workspace, path: string, files: readonly string[]): boolean {
  const holds = (name: string, text: RegExp) =>
    files.includes(name) && text.test(workspace.read(joinPath(path, name))?.toString("latin1") ?? "");
  // Many repositories have a deps.bzl that only defines a macro.
  return holds(DEPS_FILE, /^\w+ *= *\[\s*(?:#.*\s+)*(?:module\(|\])/m) || holds(MANIFEST_NAME, /\bdigest = "sha256:/);
}

/** By go.mod's `ignore` lines. */
function isIgnoredBy(module: MainModule | undefined, folder: string): boolean {
  return (module?.goMod.ignores ?? []).some((pattern) => {
    const path = relativeTo(folder, module?.folder ?? "");
    const ignored = posix.normalize(pattern).replace(/^\/|\/$/g, "");
    return pattern.startsWith("./") ? isWithin(path, ignored) : `/${path}`.endsWith(`/${ignored}`);
  });
}
