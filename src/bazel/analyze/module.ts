import { VendepsError } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { sortedBy, sortedUnique } from "../../base/order.js";
import { relativeTo } from "../../base/slash-path.js";
import { FolderIndex } from "../../go/source/folder-index.js";
import { isTestFile } from "../../go/source/scan-file.js";
import type { DirectorySpec, ModuleSpec, PackageSpec } from "../../manifest/deps/spec.js";
import type { PackageImports } from "../../manifest/record/record.js";
import type { Settings } from "../../manifest/settings/settings.js";
import { buildFolders } from "../build-folders.js";
import { substituteFor } from "../labels.js";
import type { ModuleAnalysis, PackageAnalysis } from "./analysis.js";
import { isAlwaysDropped } from "./dropped-files.js";
import { namedFiles } from "./named-files.js";
import { analyzePackage } from "./package.js";
import { hasTests, keepFiles, type ModuleScope, type PackageScope, unheeded } from "./package-scope.js";

export type { ModuleAnalysis } from "./analysis.js";

/**
 * Finds what a module's listed packages and `directories` need. It reads their Go, C and assembly sources and what
 * those include, once each, and nothing else. A tree of only the needed files gives the same rules.
 */
export function analyzeModule(tree: FileTree, module: ModuleSpec, settings: Settings): ModuleAnalysis {
  const scope: ModuleScope = {
    tree,
    index: new FolderIndex(tree.paths),
    module,
    settings,
    inclusions: new Map(),
    needed: new Set(),
    copies: new Map(),
    errors: [],
    unbuildable: [],
    warnings: [],
  };
  const packages = sortedBy(module.packages, (spec) => spec.name).map((spec) => {
    const analyze = spec.buildFile === undefined ? analyzePackage : analyzeHandWritten;
    // Bazel does not build the vendored copy of a package under [resolve].
    const unheard = substituteFor(settings, spec) === undefined ? {} : { errors: [], unbuildable: [], warnings: [] };
    return analyze({ ...scope, ...unheard, spec, folder: relativeTo(spec.name, module.name) });
  });
  const directories = new Map(module.directories.map((directory) => analyzeDirectory(scope, directory)));
  if (scope.errors.length > 0) {
    throw new VendepsError("package", `cannot vendor ${module.name}@${module.version}`, { problems: scope.errors });
  }
  return {
    name: module.name,
    goVersion: module.goVersion,
    buildFolders: buildFolders(scope, packages, directories),
    neededFiles: scope.needed,
    packages: new Map(packages.map((goPackage) => [goPackage.spec.name, allImports(goPackage)])),
    copies: scope.copies,
    embedded: new Set(packages.flatMap(({ embedsrcs, test }) => [...embedsrcs.files, ...(test?.embedsrcs ?? [])])),
    unbuildable: scope.unbuildable,
    warnings: scope.warnings,
  };
}

/** What a `build_file` makes of the package is its author's business: we keep its files and find no fault. */
function analyzeHandWritten(scope: PackageScope): PackageAnalysis {
  const { spec, folder } = scope;
  const below = filesOfEntry(scope, spec);
  const isOwnTest = (name: string) => name.startsWith("testdata/") || (isTestFile(name) && !name.includes("/"));
  const kept = hasTests(scope) ? below : below.filter((path) => !isOwnTest(relativeTo(path, folder)));
  if (below.length > 0 && kept.length === 0) reportMissing(scope, spec);
  keepFiles(scope, kept);
  return analyzePackage(unheeded(scope));
}

function analyzeDirectory(scope: ModuleScope, directory: DirectorySpec): [string, readonly string[]] {
  keepFiles(scope, filesOfEntry(scope, directory));
  const { files, labels } = namedFiles(scope, directory, "exports_files", directory.exportsFiles);
  for (const label of labels) {
    const message = `\`exports_files\` of ${directory.name} has the label ${label}, but only files can be exported`;
    scope.errors.push({ message, at: directory.at, hint: `Give the file's path from ${directory.name}.` });
  }
  keepFiles(scope, files);
  return [relativeTo(directory.name, scope.module.name), files];
}

/** All files at any depth below the folder that an entry of deps.bzl names. */
function filesOfEntry(scope: ModuleScope, entry: PackageSpec | DirectorySpec): string[] {
  const paths = scope.index.pathsBelow(relativeTo(entry.name, scope.module.name));
  const files = paths.filter((path) => !isAlwaysDropped(path));
  if (files.length === 0) reportMissing(scope, entry);
  return files;
}

function reportMissing({ module, errors }: ModuleScope, { name, at }: PackageSpec | DirectorySpec): void {
  const message = `${module.name}@${module.version} has no files to vendor in ${name}`;
  errors.push({ message, at, hint: "Correct or remove the entry, and check the module's `exclude`." });
}

function allImports({ spec, imports, test }: PackageAnalysis): PackageImports {
  const listed = [...spec.deps, ...(spec.binary ? spec.binaryDeps : [])];
  const own = new Set([...imports.map((use) => use.path), ...listed].filter((path) => path !== spec.name));
  const forTests = test ? [...test.imports.map((use) => use.path), ...spec.testDeps] : [];
  return {
    imports: sortedUnique(own),
    testImports: sortedUnique(forTests.filter((path) => path !== spec.name && !own.has(path))),
  };
}
