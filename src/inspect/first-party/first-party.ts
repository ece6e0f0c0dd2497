import { joinPath } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { parseGoMod } from "../../go/mod-file.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { readForImports } from "../../manifest/file-limits.js";
import { type GoProject, readGoProject, readText } from "../../manifest/go-project.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { managedFolders } from "../../plan/layout.js";
import { declarationsIn, type LabelScope, labelUses, repositoryNamesIn, usesInString } from "./bazel-uses.js";
import { scanGoUses } from "./go-uses.js";
import { kindScanner } from "./kind-uses.js";
import { listOwnFolders, type OwnFolder, REPOSITORY_FILES } from "./own-folders.js";
import type { Use } from "./uses.js";

/** What the workspace's own files use. The order depends only on the files. */
export interface FirstParty {
  /** What deps.bzl has to provide. */
  readonly uses: readonly Use[];
  /** Go imports that `[resolve]` or a first-party `importpath` provides. Only the go command may need more. */
  readonly outsideUses: readonly Use[];
  /** By package, the labels in its `build_file` and `cdeps`. They count only while that package does. */
  readonly packageUses: ReadonlyMap<string, readonly Use[]>;
  /** Whether the package is in one of the workspace's own modules, or a first-party BUILD file declares it. */
  isOwn(importPath: string): boolean;
}

const scans = new WeakMap<Workspace, FirstParty>();

/** Reads the files once, however many parts of a command ask. */
export function scanFirstParty(workspace: Workspace): FirstParty {
  const firstParty = scans.get(workspace) ?? scan(workspace);
  scans.set(workspace, firstParty);
  return firstParty;
}

function scan(workspace: Workspace): FirstParty {
  const project = readGoProject(workspace);
  const folders = withoutManagedFiles(workspace, listOwnFolders(workspace, project));
  const scope: LabelScope = {
    folders: managedFolders(workspace.settings),
    ownNames: REPOSITORY_FILES.flatMap((file) => repositoryNamesIn(readStarlark(workspace, file))),
  };
  const bazelFolders = folders.filter(({ isSeenByBazel }) => isSeenByBazel);
  const bazel = scanBazelFiles(workspace, bazelFolders, scope);
  const go = scanGoUses(workspace, project, folders, ownModules(workspace, project, folders, bazel.prefixes));
  const isOutside = ({ path }: Use) =>
    bazel.importPaths.has(path) || resolvedLabel(workspace.settings, path) !== undefined;
  return {
    uses: [...go.uses.filter((use) => !isOutside(use)), ...bazel.uses, ...scanKindFiles(workspace, bazelFolders)],
    outsideUses: go.uses.filter(isOutside),
    packageUses: scanPackageLabels(workspace, scope),
    isOwn: (importPath) => bazel.importPaths.has(importPath) || go.isInOwnModule(importPath),
  };
}

/** A file rendered from the module list names every module, which must not make them all used. */
function withoutManagedFiles({ settings, modules }: Workspace, folders: readonly OwnFolder[]): OwnFolder[] {
  const managed = new Set([
    DEPS_FILE,
    ...[...settings.templates].flat(),
    ...[...settings.kinds.values()].map(({ buildTemplate }) => buildTemplate),
    ...modules.flatMap(({ packages }) => packages.map(({ buildFile }) => buildFile)),
  ]);
  return folders.map((folder) => ({
    ...folder,
    files: folder.files.filter((name) => !managed.has(joinPath(folder.path, name))),
  }));
}

/** Bazel takes these files as bytes, and labels and import paths are ASCII. */
function readStarlark(workspace: Workspace, file: string): string {
  return workspace.read(file)?.toString("latin1") ?? "";
}

function scanBazelFiles(workspace: Workspace, folders: readonly OwnFolder[], scope: LabelScope) {
  const uses: Use[] = [];
  const importPaths = new Set<string>();
  const prefixes = new Map<string, string>();
  for (const { path, files } of folders) {
    const buildFile = files.includes(BUILD_FILE) ? BUILD_FILE : "BUILD";
    for (const name of files) {
      if (name !== buildFile && !/\.bzl$|\.MODULE\.bazel$/.test(name) && !REPOSITORY_FILES.includes(name)) continue;
      const file = joinPath(path, name);
      const text = readStarlark(workspace, file);
      for (const use of labelUses(text, file, scope)) uses.push(use);
      if (name !== buildFile) continue;
      const declared = declarationsIn(text);
      for (const importPath of declared.importPaths) importPaths.add(importPath);
      if (declared.prefix !== undefined) prefixes.set(declared.prefix, path);
    }
  }
  return { uses, importPaths, prefixes };
}

/** Import path prefixes with their folders. Without a go.mod or go.work at the root, Gazelle's sources for them count. */
function ownModules(
  workspace: Workspace,
  project: GoProject | undefined,
  folders: readonly OwnFolder[],
  gazellePrefixes: ReadonlyMap<string, string>,
): Map<string, string> {
  if (project !== undefined) return new Map(project.mainModules.map(({ path, folder }) => [path, folder]));
  const modules = new Map(gazellePrefixes);
  for (const { path } of folders.filter(({ files, isSeenByGo }) => isSeenByGo && files.includes("go.mod"))) {
    const file = joinPath(path, "go.mod");
    const { module } = parseGoMod(readText(workspace, file) ?? "", file, "dependency");
    // The source of a vendored module may lie in the workspace too.
    if (module !== undefined && !workspace.modules.some(({ name }) => name === module)) modules.set(module, path);
  }
  return modules;
}

function scanKindFiles(workspace: Workspace, folders: readonly OwnFolder[]): Use[] {
  return [...workspace.settings.kinds].flatMap(([kind, settings]) => {
    const scanner = kindScanner(settings);
    const sources = folders.flatMap(({ path, files }) =>
      files.filter(scanner.reads).map((name) => joinPath(path, name)),
    );
    return sources.flatMap((file) => {
      const paths = scanner.importsIn(readForImports(workspace.root, file));
      return paths.map((path): Use => ({ kind, path, via: "pattern", file, testOnly: false, everyPlatform: true }));
    });
  });
}

function scanPackageLabels(workspace: Workspace, scope: LabelScope): Map<string, Use[]> {
  const byPackage = new Map<string, Use[]>();
  for (const { name, buildFile, cdeps } of workspace.modules.flatMap(({ packages }) => packages)) {
    const uses = [
      ...(buildFile === undefined ? [] : labelUses(readStarlark(workspace, buildFile), buildFile, scope)),
      ...cdeps.flatMap((label) => usesInString(label, DEPS_FILE, scope)),
    ];
    if (uses.length > 0) byPackage.set(name, uses);
  }
  return byPackage;
}
