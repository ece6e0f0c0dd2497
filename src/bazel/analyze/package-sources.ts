// Which of a folder's Go files make up its package.
import { joinPath } from "../../base/slash-path.js";
import { isBuildable, type ScannedFile, scanGoFiles } from "../../go/source/package-imports.js";
import { ALL_PLATFORMS, unionOf } from "../../go/source/platforms.js";
import { isTestFile } from "../../go/source/scan-file.js";
import { fileProblem, PATCH_HINT, type PackageScope } from "./package-scope.js";

export interface PackageSources {
  /** The name in its package clause. */
  readonly name: string | undefined;
  readonly library: readonly ScannedFile[];
  readonly tests: readonly ScannedFile[];
}

/** `names` are the files of the folder that are kept. */
export function packageSources(scope: PackageScope, names: readonly string[]): PackageSources {
  const sources = names.map((name) => ({ name, read: () => scope.tree.read(joinPath(scope.folder, name)) }));
  const scanned = scanGoFiles(sources, scope.settings.tags);
  for (const { name, fault, match } of scanned) {
    if (fault === undefined || match.possible === 0n) continue;
    (isTestFile(name) ? scope.warnings : scope.unbuildable).push(
      fileProblem(scope, name, `does not compile: ${fault}`, PATCH_HINT),
    );
  }

  const buildable = scanned.filter(isBuildable);
  const candidates = buildable.filter((file) => !isTestFile(file.name));
  const name = packageName(candidates);
  const library = candidates.filter(belongsTo(scope, name, candidates));
  const testedNames = new Set(library.map((file) => file.packageName));
  const isOwnTest = ({ packageName }: ScannedFile) =>
    name === undefined || testedNames.has(packageName) || testedNames.has(packageName.replace(/_test$/, ""));
  const tests = buildable.filter((file) => isTestFile(file.name) && (file.match.usual !== 0n || isOwnTest(file)));
  return { name, library, tests };
}

/** The name that most builds see. Generators and `tools` files beside a package often have another. */
function packageName(files: readonly ScannedFile[]): string | undefined {
  const rank = ({ match }: ScannedFile) =>
    [match.usual === ALL_PLATFORMS, match.usual !== 0n, match.possible !== 0n, match.vendored].filter(Boolean).length;
  let best: ScannedFile | undefined;
  for (const file of files) {
    const beatsCommand = best?.packageName === "main" && rank(file) === rank(best);
    if (!best || rank(file) > rank(best) || beatsCommand) best = file;
  }
  return best?.packageName;
}

/** Another name is fine for a file that is never built together with the rest. */
function belongsTo(scope: PackageScope, name: string | undefined, files: readonly ScannedFile[]) {
  const named = files.filter((file) => file.packageName === name);
  const possible = unionOf(named.map((file) => file.match.possible));
  const usual = unionOf(named.map((file) => file.match.usual));
  return (file: ScannedFile): boolean => {
    if (file.packageName === name) return true;
    const clash = file.match.usual & usual;
    if (clash !== 0n) {
      const complaint = `is in package ${file.packageName}, but ${named[0]?.name} beside it is in package ${name}`;
      const hint = "Leave one of them out with the module's `exclude`, or mend it with a patch in `patches`.";
      (clash === ALL_PLATFORMS ? scope.errors : scope.unbuildable).push(fileProblem(scope, file.name, complaint, hint));
    }
    return file.match.possible !== 0n && (file.match.possible & possible) === 0n;
  };
}
