import { sortedBy } from "../../base/order.js";
import { isStandardImport } from "../standard-library.js";
import { type ConstraintMatch, matchConstraint, type Tags } from "./match-constraint.js";
import { ALL_PLATFORMS, type PlatformSet } from "./platforms.js";
import { type GoFile, isGoFile, isTestFile, scanGoFile } from "./scan-file.js";

export interface SourceFile {
  /** Without its folder. */
  readonly name: string;
  read(): Buffer;
}

export type ScannedFile = GoFile & { readonly match: ConstraintMatch };

export interface ImportUse {
  readonly path: string;
  /** The name of the first file that has it. */
  readonly file: string;
  /** Needed on every platform, with or without cgo and the workspace's tags. */
  readonly everywhere: boolean;
  /** Where a build with rules_go may need it. Empty when only, say, gccgo or z/OS does. */
  readonly platforms: PlatformSet;
}

export interface FolderImports {
  /** Some file, tests apart, can be built under some tags. */
  readonly isPackage: boolean;
  /** It is `package main`. */
  readonly isCommand: boolean;
  /** Sorted by path, without the standard library. */
  readonly imports: readonly ImportUse[];
  /** The same for its test files, whether or not `imports` has them too. */
  readonly testImports: readonly ImportUse[];
}

/**
 * What one folder's Go files import on any platform, with no custom tag but `tags`. Only Go files are read: leave test
 * files out of `files` to spare reading those.
 */
export function packageImports(files: readonly SourceFile[], tags: Tags): FolderImports {
  const scanned = scanGoFiles(files, tags).filter(isBuildable);
  const sources = scanned.filter((file) => !isTestFile(file.name));
  const built = sources.filter((file) => file.match.possible !== 0n);
  return {
    isPackage: sources.length > 0,
    isCommand: built.length > 0 && built.every((file) => file.packageName === "main"),
    imports: importsOf(sources),
    testImports: importsOf(scanned.filter((file) => isTestFile(file.name))),
  };
}

/** The Go files among `files`, sorted by name. */
export function scanGoFiles(files: readonly SourceFile[], tags: Tags): ScannedFile[] {
  const goFiles = files.filter((file) => isGoFile(file.name));
  return sortedBy(goFiles, (file) => file.name).map((file) => {
    const scanned = scanGoFile(file.name, file.read());
    return Object.assign(scanned, { match: matchConstraint(scanned.constraint, tags) });
  });
}

export function isBuildable(file: ScannedFile): boolean {
  return file.match.underAnyTags && file.packageName !== "" && file.packageName !== "documentation";
}

export function importsOf(files: readonly ScannedFile[]): ImportUse[] {
  const uses = new Map<string, { file: string; possible: PlatformSet; certain: PlatformSet }>();
  for (const { name, imports, match } of files) {
    if (!match.vendored) continue;
    for (const path of imports) {
      if (isStandardImport(path)) continue;
      const use = uses.get(path);
      if (!use) {
        uses.set(path, { file: name, possible: match.possible, certain: match.certain });
      } else if (use.certain !== ALL_PLATFORMS) {
        use.possible |= match.possible;
        use.certain |= match.certain;
      }
    }
  }
  return sortedBy(uses, ([path]) => path).map(([path, { file, possible, certain }]) => ({
    path,
    file,
    everywhere: certain === ALL_PLATFORMS,
    platforms: possible,
  }));
}
