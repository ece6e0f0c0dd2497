import { sortedUnique } from "../base/order.js";
import { joinPath } from "../base/slash-path.js";
import { importsOf, type ScannedFile } from "../go/source/package-imports.js";
import { ALL_PLATFORMS } from "../go/source/platforms.js";
import { isHiddenFromGo, isTestFile } from "../go/source/scan-file.js";
import type { Inputs, PackageAnalysis, TestAnalysis } from "./analysis.js";
import { isAlwaysDropped } from "./dropped-files.js";
import { labelFault, targetNames } from "./labels.js";
import { globbedFiles, namedFiles, resolveEmbeds } from "./named-files.js";
import { nativeSources } from "./native-sources.js";
import { keepFiles, type PackageScope } from "./package-scope.js";
import { type PackageSources, packageSources } from "./package-sources.js";

/** Also adds what the package needs to `scope.needed`, and what is wrong with it to the scope's problems. */
export function analyzePackage(scope: PackageScope): PackageAnalysis {
  const { spec, folder } = scope;
  const inFolder = (name: string) => joinPath(folder, name);
  const hasTests = scope.settings.tests && !spec.noTests;
  const own = scope.index.filesIn(folder).filter((name) => !isAlwaysDropped(name) && (hasTests || !isTestFile(name)));
  const sources = packageSources(scope, own);
  checkKind(scope, sources);

  const native = nativeSources(scope, sources);
  // With cgo off, rules_go drops the assembly of a package that lists any cgo file, even one that is not built.
  const hidesAssembly = (file: ScannedFile) =>
    file.preamble !== undefined && !native.cgo && native.srcs.some(({ value }) => value.endsWith(".s"));
  const goSrcs = sources.library.filter((file) => !hidesAssembly(file)).map((file) => inFolder(file.name));

  const embeds = resolveEmbeds(scope, sources.library);
  scope.errors.push(...embeds.problems);
  const listed = namedFiles(scope, spec, "embed", spec.embed);
  const embedded = sortedUnique([
    ...embeds.files,
    ...listed.files,
    ...globbedFiles(scope, "embed_globs", spec.embedGlobs),
  ]);

  const data = testData(hasTests ? scope : { ...scope, errors: [], warnings: [] }, hasTests);
  const prebuilt = native.cgo?.libraries ?? [];
  keepFiles(scope, [...own.map(inFolder), ...native.includes, ...embedded, ...data.files]);
  keepFiles(
    scope,
    [...native.srcs, ...prebuilt].map(({ value }) => value),
  );

  return {
    spec,
    folder,
    srcs: [...goSrcs.map((value) => ({ value, platforms: ALL_PLATFORMS })), ...native.srcs],
    includes: native.includes,
    embedsrcs: { files: embedded, labels: listed.labels },
    imports: importsOf(sources.library),
    cgo: native.cgo,
    test: analyzeTests(scope, sources.tests, { ...data, files: [...data.files, ...besideTests(scope, own)] }),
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

/** What deps.bzl names is kept even while tests are off. */
function testData(scope: PackageScope, hasTests: boolean): Inputs {
  const { spec } = scope;
  const testdata = hasTests ? scope.index.pathsBelow(joinPath(scope.folder, "testdata")) : [];
  const listed = namedFiles(scope, spec, "test_data", spec.testData);
  const globbed = globbedFiles(scope, "test_data_globs", spec.testDataGlobs);
  const files = [...testdata.filter((path) => !isAlwaysDropped(path)), ...listed.files, ...globbed];
  return { files: sortedUnique(files), labels: listed.labels };
}

/** Tests run in their package's folder, and may read what lies there. Bazel 7 takes no space in a runfile's name. */
function besideTests({ spec, folder }: PackageScope, names: readonly string[]): string[] {
  const rules = Object.values(targetNames(spec));
  return names
    .filter((name) => !name.endsWith(".go") && !isHiddenFromGo(name) && !name.includes(" ") && !labelFault(name, rules))
    .map((name) => joinPath(folder, name));
}

function analyzeTests(scope: PackageScope, files: readonly ScannedFile[], data: Inputs): TestAnalysis | undefined {
  if (files.length === 0) return undefined;
  const embeds = resolveEmbeds(scope, files);
  keepFiles(scope, embeds.files);
  for (const problem of embeds.problems) {
    const hint = "Set `no_tests = True` on the package, or add the file with a patch in the module's `patches`.";
    scope.warnings.push({ ...problem, message: `${problem.message}, so the package gets no go_test`, hint });
  }
  if (embeds.problems.length > 0) return undefined;
  return {
    srcs: files.map((file) => joinPath(scope.folder, file.name)),
    imports: importsOf(files).filter((use) => use.path !== scope.spec.name),
    embedsrcs: embeds.files,
    data,
  };
}
