// Finds the folders that hold the workspace's own code.
import { type Dirent, existsSync, statSync } from "node:fs";
import { join, posix } from "node:path";
import { listIfReadable } from "../../base/files.js";
import { compareText } from "../../base/order.js";
import { baseName, isWithin, joinPath, relativeTo } from "../../base/slash-path.js";
import { isHiddenFromGo } from "../../go/source/scan-file.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { type GoProject, type MainModule, readText } from "../../manifest/go-project.js";
import { MANIFEST_NAME } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";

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
export function listOwnFolders(workspace: Workspace, project: GoProject | undefined): OwnFolder[] {
  const mainModules = new Map(project?.mainModules.map((module) => [module.folder, module]));
  const skipped = skippedFolders(workspace, project);
  const bazelIgnored = folderSet((readText(workspace, ".bazelignore") ?? "").split("\n").map((line) => line.trim()));
  const found = new Map<string, OwnFolder>();

  function visit(path: string, outer: FolderScope): void {
    if (found.has(path)) return;
    const { files, folders } = readFolder(workspace.root, path);
    const main = mainModules.get(path);
    if (path !== "" && main === undefined && isOthersTree(workspace, path, files)) return;
    const isOtherModule = project !== undefined && files.includes("go.mod");
    const scope: FolderScope = {
      module: main ?? outer.module,
      isSeenByGo: main !== undefined || (outer.isSeenByGo && !isOtherModule),
      isSeenByBazel: path === "" || (outer.isSeenByBazel && !REPOSITORY_FILES.some((name) => files.includes(name))),
    };
    found.set(path, { path, files, isSeenByGo: scope.isSeenByGo, isSeenByBazel: scope.isSeenByBazel });
    if (baseName(path) === "vendor") return;
    for (const name of folders) {
      const child = joinPath(path, name);
      if (name.startsWith(".") || name === "testdata" || name === "node_modules" || skipped.has(child)) continue;
      const isHidden = isHiddenFromGo(name) || isIgnoredBy(scope.module, child);
      // .bazelignore means nothing to `go`, whose modules must keep what they import.
      const isSeenByGo = scope.isSeenByGo && !isHidden && (project !== undefined || !bazelIgnored.has(child));
      const isSeenByBazel = scope.isSeenByBazel && !bazelIgnored.has(child);
      if (isSeenByGo || isSeenByBazel) visit(child, { module: scope.module, isSeenByGo, isSeenByBazel });
    }
  }

  const outermost = { module: undefined, isSeenByGo: project === undefined, isSeenByBazel: false };
  // A go.work may use a module that the walk from the root never comes to.
  for (const start of ["", ...mainModules.keys()]) visit(start, outermost);
  return [...found.values()];
}

export function readFolder(root: string, path: string): { files: string[]; folders: string[] } {
  const folder = join(root, path);
  const entries = listIfReadable(folder);
  // `existsSync` also says no to a link that loops.
  const leadsToFile = (link: string) => existsSync(link) && statSync(link).isFile();
  const isFile = (entry: Dirent) => entry.isFile() || (entry.isSymbolicLink() && leadsToFile(join(folder, entry.name)));
  const names = (kept: Dirent[]) => kept.map(({ name }) => name).sort(compareText);
  return { files: names(entries.filter(isFile)), folders: names(entries.filter((entry) => entry.isDirectory())) };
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
