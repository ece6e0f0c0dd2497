import { cached } from "../../base/cached.js";
import { joinPath } from "../../base/slash-path.js";
import { parseGoMod } from "../../go/mod-file.js";
import { readStarlark } from "../../manifest/bazel-module/read.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { readForImports } from "../../manifest/file-limits.js";
import { type GoProject, readGoProject, readText } from "../../manifest/go-project.js";
import { summarizeStarlark } from "../../manifest/own-code/starlark-summary.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { scanStarlark } from "../../starlark/find-calls.js";
import { quote } from "../../starlark/print.js";
import { type BazelFiles, readBazelFiles } from "./bazel-files.js";
import { type LabelScope, labelsOf, labelUses } from "./bazel-uses.js";
import { type GoUses, scanGoUses } from "./go-uses.js";
import { kindScanner } from "./kind-uses.js";
import { type OwnFolder, walkOwnFolders } from "./own-folders.js";
import type { Use } from "./uses.js";

/** What the workspace's own files use. The order depends only on the files. */
export interface FirstParty {
  /** What deps.bzl has to provide. */
  readonly uses: readonly Use[];
  /** Go imports that `[resolve]` or a first-party `importpath` provides. Only the go command may need more. */
  readonly outsideUses: readonly Use[];
  /** By package, the labels in its `build_file` and `cdeps`. They count only while that package does. */
  readonly packageUses: ReadonlyMap<string, readonly Use[]>;
  readonly bazel: BazelFiles;
  readonly ownImports: GoUses["ownImports"];
  /** The Go files that do not parse, so that they may import more than `uses` has. */
  readonly unparsed: GoUses["unparsed"];
  readonly customTags: GoUses["customTags"];
  /** Whether the package is in one of the workspace's own modules, or a first-party BUILD file declares it. */
  isOwn(importPath: string): boolean;
}

const scans = new WeakMap<Workspace, FirstParty>();

/** Reads the files once, however many parts of a command ask. */
export function scanFirstParty(workspace: Workspace): FirstParty {
  return cached(scans, workspace, () => scan(workspace));
}

function scan(workspace: Workspace): FirstParty {
  const project = readGoProject(workspace);
  const folders = [...walkOwnFolders(workspace, project)];
  const bazelFolders = folders.filter(({ isSeenByBazel }) => isSeenByBazel);
  const bazel = readBazelFiles(workspace, bazelFolders);
  const { importPaths, prefixes } = declaredBy(bazel);
  const go = scanGoUses(workspace, project, folders, ownModules(workspace, project, folders, prefixes));
  const isOutside = ({ path }: Use) => importPaths.has(path) || resolvedLabel(workspace.settings, path) !== undefined;
  return {
    uses: [...go.uses.filter((use) => !isOutside(use)), ...bazelUses(bazel), ...scanKindFiles(workspace, bazelFolders)],
    outsideUses: go.uses.filter(isOutside),
    unparsed: go.unparsed,
    customTags: go.customTags,
    packageUses: scanPackageLabels(workspace, bazel.scope),
    bazel,
    ownImports: go.ownImports,
    isOwn: (importPath) => importPaths.has(importPath) || go.isInOwnModule(importPath),
  };
}

function bazelUses({ labels, scope, linked }: BazelFiles): Use[] {
  const implied = { kind: GO_KIND, via: "label", testOnly: false, everyPlatform: true } as const;
  return [...labelUses(labels, scope), ...linked.map(({ name, file }) => ({ ...implied, path: name, file }))];
}

function declaredBy({ sources }: BazelFiles) {
  const importPaths = new Set<string>();
  const prefixes = new Map<string, string>();
  for (const [folder, buildFile] of sources.buildFiles) {
    for (const importPath of buildFile.importPaths) importPaths.add(importPath);
    const prefix = buildFile.directives.find(({ name }) => name === "prefix")?.words[0];
    if (prefix !== undefined) prefixes.set(prefix, folder);
  }
  return { importPaths, prefixes };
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
    if (buildFile === undefined && cdeps.length === 0) continue;
    const sources = [
      scanStarlark((buildFile && readStarlark(workspace.read, buildFile)) ?? "", buildFile ?? ""),
      scanStarlark(cdeps.map(quote).join(), DEPS_FILE),
    ];
    const uses = labelUses(labelsOf(sources.map(summarizeStarlark), scope.ownNames), scope);
    if (uses.length > 0) byPackage.set(name, uses);
  }
  return byPackage;
}
