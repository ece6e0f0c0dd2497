import { sortedBy } from "../../base/order.js";
import { isStandardImport } from "../standard-library.js";
import { cgoDirectives } from "./cgo-directives.js";
import { type ConstraintMatch, customTagsIn, matchConstraint, type Tags } from "./match-constraint.js";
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

/** A file whose constraint or `#cgo` lines name a custom tag. */
export interface TaggedFile {
  readonly constraint: string;
  /** What it would add to the package's imports. */
  readonly imports: readonly string[];
  /** The custom tags on which its `#cgo` lines depend. */
  readonly cgoTags: readonly string[];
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
  /** The files that Go would refuse, whose imports may be incomplete. */
  readonly faults: readonly { readonly file: string; readonly fault: string }[];
  readonly tagged: readonly TaggedFile[];
  /** The custom tags in the constraints of all its files. */
  readonly customTags: readonly { readonly file: string; readonly tag: string }[];
}

/**
 * What one folder's Go files import on any platform, with no custom tag but `tags`. Only Go files are read: leave test
 * files out of `files` to spare reading those.
 */
export function packageImports(files: readonly SourceFile[], tags: Tags): FolderImports {
  const all = scanGoFiles(files, tags);
  const scanned = all.filter(isBuildable);
  const sources = scanned.filter((file) => !isTestFile(file.name));
  const built = sources.filter((file) => file.match.possible !== 0n);
  const imports = importsOf(sources);
  return {
    isPackage: sources.length > 0,
    isCommand: built.length > 0 && built.every((file) => file.packageName === "main"),
    imports,
    tagged: sources.flatMap((file) => taggedFile(file, imports)),
    customTags: all.flatMap(({ name, constraint }) =>
      constraint === "" ? [] : customTagsIn(constraint).map((tag) => ({ file: name, tag })),
    ),
    testImports: importsOf(scanned.filter((file) => isTestFile(file.name))),
    faults: all.flatMap(
      ({ name, match, hasStrayText, fault = hasStrayText ? "no declaration follows its imports" : "" }) =>
        fault && match.underAnyTags ? { file: name, fault } : [],
    ),
  };
}

function taggedFile({ constraint, imports, preamble, match }: ScannedFile, known: readonly ImportUse[]): TaggedFile[] {
  const conditions = preamble === undefined ? [] : cgoDirectives(preamble).directives.map((line) => line.constraint);
  const cgoTags = conditions.length === 0 ? [] : customTagsIn([constraint, ...conditions].join());
  if (cgoTags.length === 0 && (constraint === "" || customTagsIn(constraint).length === 0)) return [];
  const isKnown = (path: string) => known.some((use) => use.path === path && use.platforms === ALL_PLATFORMS);
  const added =
    match.possible === 0n ? imports.filter((path) => path !== "C" && !isStandardImport(path) && !isKnown(path)) : [];
  return [{ constraint, imports: added, cgoTags }];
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
