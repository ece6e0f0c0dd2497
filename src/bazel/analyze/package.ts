import { sortedUnique } from "../../base/order.js";
import { joinPath } from "../../base/slash-path.js";
import { importsOf, type ScannedFile } from "../../go/source/package-imports.js";
import { ALL_PLATFORMS } from "../../go/source/platforms.js";
import { isTestFile } from "../../go/source/scan-file.js";
import { type NativeSources, nativeSources } from "../cgo/native-sources.js";
import { checkLabel, ruleNames } from "../labels.js";
import type { Conditional, Inputs, LoopingTest, PackageAnalysis, TestAnalysis } from "./analysis.js";
import { isAlwaysDropped } from "./dropped-files.js";
import { globbedFiles, namedFiles, resolveEmbeds } from "./named-files.js";
import { hasTests, keepFiles, type PackageScope, unheeded } from "./package-scope.js";
import { type PackageSources, packageSources } from "./package-sources.js";

/** Also adds what the package needs to `scope.needed`, and what is wrong with it to the scope's problems. */
export function analyzePackage(scope: PackageScope): PackageAnalysis {
  const { spec, folder } = scope;
  const own = scope.index
    .filesIn(folder)
    .filter((name) => !isAlwaysDropped(name) && (hasTests(scope) || !isTestFile(name)));
  const sources = packageSources(scope, own);
  checkKind(scope, sources);

  const native = nativeSources(scope, sources);
  const embedsrcs = embeddedInputs(scope, sources.library);
  const data = testData(scope);
  const libraries = native.cgo?.libraries.map(({ value }) => value) ?? [];
  const nativePaths = native.srcs.map(({ value }) => value);
  const ownPaths = own.map((name) => joinPath(folder, name));
  keepFiles(scope, ownPaths, nativePaths, native.includes, libraries, embedsrcs.files, data.files);

  return {
    spec,
    folder,
    isCommand: sources.name === "main",
    srcs: [...goSources(scope, sources.library, native), ...native.srcs],
    includes: native.includes,
    embedsrcs,
    imports: importsOf(sources.library),
    cgo: native.cgo,
    test: analyzeTests(scope, sources.tests, data, own),
  };
}

/**
 * With cgo off, rules_go drops the assembly of a package that lists any cgo file, even one that is not built. So beside
 * assembly, such a file is listed only where it may be built.
 */
function goSources({ folder }: PackageScope, files: readonly ScannedFile[], native: NativeSources): Conditional[] {
  const hasAssembly = native.srcs.some(({ value }) => value.endsWith(".s"));
  return files.map(({ name, preamble, match }) => ({
    value: joinPath(folder, name),
    platforms: hasAssembly && preamble !== undefined ? match.possible : ALL_PLATFORMS,
  }));
}

function embeddedInputs(scope: PackageScope, files: readonly ScannedFile[]): Inputs {
  // A file that is built only here and there must not keep the package from the other platforms.
  const isAlwaysBuilt = ({ match }: ScannedFile) => match.certain === ALL_PLATFORMS;
  const always = resolveEmbeds(scope, files.filter(isAlwaysBuilt));
  const sometimes = resolveEmbeds(
    scope,
    files.filter((file) => !isAlwaysBuilt(file)),
  );
  scope.errors.push(...always.problems);
  scope.unbuildable.push(...sometimes.problems);
  const listed = namedFiles(scope, scope.spec, "embed", scope.spec.embed);
  const globbed = globbedFiles(scope, "embed_globs", scope.spec.embedGlobs);
  return {
    files: sortedUnique([...always.files, ...sometimes.files, ...listed.files, ...globbed]),
    labels: listed.labels,
  };
}

function checkKind({ spec, module, errors }: PackageScope, { name, tests }: PackageSources): void {
  if (name === undefined && tests.length === 0) {
    errors.push({
      message: `${module.name}@${module.version} has no package ${spec.name}`,
      at: spec.at,
      hint: "Correct or remove the entry, or run `vendeps tidy`. A folder without Go files belongs in `directories`.",
    });
  } else if (spec.binary && name !== "main") {
    errors.push({
      message: `${spec.name} is marked \`binary\`, but is not a main package`,
      at: spec.at,
      hint: "Remove `binary` from the package.",
    });
  }
}

/** What deps.bzl names is kept even while tests are off, but a fault in it then stops nothing. */
function testData(packageScope: PackageScope): Inputs {
  const scope = hasTests(packageScope) ? packageScope : unheeded(packageScope);
  const { spec } = scope;
  const testdata = hasTests(scope) ? scope.index.pathsBelow(joinPath(scope.folder, "testdata")) : [];
  const listed = namedFiles(scope, spec, "test_data", spec.testData);
  const globbed = globbedFiles(scope, "test_data_globs", spec.testDataGlobs);
  const files = [...testdata.filter((path) => !isAlwaysDropped(path)), ...listed.files, ...globbed];
  return { files: sortedUnique(files), labels: listed.labels };
}

/** Tests may read any file of their folder, even their sources. Older Bazel takes no space in a runfile's name. */
function besideTests({ spec, folder, settings }: PackageScope, names: readonly string[]): string[] {
  const rules = ruleNames(spec, true, settings);
  return names
    .filter((name) => !name.includes(" ") && checkLabel(name, rules) === undefined)
    .map((name) => joinPath(folder, name));
}

/** Go 1.22 changed only the loops that declare variables. A file that names a release has its language version. */
function loopingTest({ folder, tree }: PackageScope, file: ScannedFile): LoopingTest[] {
  const { name, packageName, constraint, embeds } = file;
  if (!packageName.endsWith("_test") || embeds.length > 0 || constraint.includes("go1.")) return [];
  const path = joinPath(folder, name);
  const content = tree.read(path);
  return /\bfor\b[^{\n]{0,200}:=/.test(content.toString("latin1")) ? [{ path, constraint, content }] : [];
}

function analyzeTests(
  scope: PackageScope,
  files: readonly ScannedFile[],
  data: Inputs,
  own: readonly string[],
): TestAnalysis | undefined {
  if (files.length === 0) return undefined;
  const embeds = resolveEmbeds(scope, files);
  keepFiles(scope, embeds.files);
  for (const problem of embeds.problems) {
    const hint = "Set `no_tests = True` on the package, or add the file with a patch in the module's `patches`.";
    scope.warnings.push({ ...problem, message: `${problem.message}, so the package gets no go_test`, hint });
  }
  if (embeds.problems.length > 0) return undefined;
  return {
    looping: files.flatMap((file) => loopingTest(scope, file)),
    srcs: files.map((file) => joinPath(scope.folder, file.name)),
    imports: importsOf(files).filter((use) => use.path !== scope.spec.name),
    embedsrcs: embeds.files,
    data: { ...data, files: [...data.files, ...besideTests(scope, own)] },
  };
}
