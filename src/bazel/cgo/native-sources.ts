// The C, assembly and object files of a package, and all that they include.
import { sortedUnique } from "../../base/order.js";
import { joinPath } from "../../base/slash-path.js";
import { nameConstraint } from "../../go/source/constraint.js";
import { scanInclusions } from "../../go/source/includes.js";
import { matchConstraint } from "../../go/source/match-constraint.js";
import { ALL_PLATFORMS, type PlatformSet, unionOf } from "../../go/source/platforms.js";
import { isHiddenFromGo, sourceConstraint } from "../../go/source/scan-file.js";
import type { CgoAnalysis, Conditional } from "../analyze/analysis.js";
import { isAlwaysDropped } from "../analyze/dropped-files.js";
import { fileProblem, type PackageScope } from "../analyze/package-scope.js";
import type { PackageSources } from "../analyze/package-sources.js";
import { folderOption } from "./c-option.js";
import { followIncludes } from "./follow-includes.js";
import { cgoOptions } from "./options.js";

export interface NativeSources {
  readonly srcs: readonly Conditional[];
  readonly includes: readonly string[];
  readonly cgo: CgoAnalysis | undefined;
}

const HEADER = /\.(h|hh|hpp|hxx)$/;
const BUILT_WITHOUT_CGO = /\.(s|swig|swigcxx)$/;
const COMPILED_BY_CGO = /\.(c|cc|cpp|cxx|m|S)$/;
/** Go builds these, and rules_go does not. */
const UNSUPPORTED = /\.(f|F|for|f90|sx|swig|swigcxx)$/;

export function nativeSources(scope: PackageScope, { library, tests }: PackageSources): NativeSources {
  const { folder } = scope;
  const cgoFiles = library.filter((file) => file.preamble !== undefined);
  const cgoPlatforms = unionOf(cgoFiles.map((file) => file.match.possible));
  const cgo = cgoPlatforms === 0n ? undefined : cgoOptions(scope, cgoFiles);
  if (!cgo) warnOfUnusedFields(scope);

  const srcs: Conditional[] = [];
  const names = scope.index.filesIn(folder).filter((name) => !name.endsWith(".go") && !isHiddenFromGo(name));
  for (const name of sortedUnique(names)) {
    const platforms = isAlwaysDropped(name) ? 0n : listedOn(scope, name, cgoPlatforms);
    if (platforms !== 0n) srcs.push({ value: joinPath(folder, name), platforms });
  }

  const listed = new Set(srcs.map((source) => source.value));
  const compiled = [...listed].filter((path) => path.endsWith(".s") || COMPILED_BY_CGO.test(path));
  const preambles = cgo ? cgoFiles.map((file) => file.preamble ?? "") : [];
  const includes = followIncludes(scope, compiled, preambles, cgo).filter((path) => !listed.has(path));
  if (cgo) {
    const cppopts = includes.length > 0 ? [folderOption(scope, folder), ...cgo.options.cppopts] : cgo.options.cppopts;
    return { srcs, includes, cgo: { options: { ...cgo.options, cppopts }, libraries: cgo.libraries } };
  }

  // rules_go looks for includes and embedded files in the folder of every source. That is harmless only for the headers
  // of Go assembly: in C, a `sub/time.h` would hide the system's.
  const embeds = [...library, ...tests].some((file) => file.embeds.length > 0);
  const fitsSrcs = (path: string) => path.endsWith(".h") && !embeds;
  const headers = includes.filter(fitsSrcs).map((value) => ({ value, platforms: ALL_PLATFORMS }));
  return { srcs: [...srcs, ...headers], includes: includes.filter((path) => !fitsSrcs(path)), cgo };
}

/** The platforms on which `srcs` lists a file. That is all or none, unless rules_go would misjudge the file. */
function listedOn(scope: PackageScope, name: string, cgoPlatforms: PlatformSet): PlatformSet {
  if (HEADER.test(name)) return ALL_PLATFORMS;
  if (name.endsWith(".syso")) return matchConstraint(nameConstraint(name), []).possible === 0n ? 0n : ALL_PLATFORMS;
  const isUnsupported = UNSUPPORTED.test(name);
  const isBuilt =
    BUILT_WITHOUT_CGO.test(name) || (cgoPlatforms !== 0n && (isUnsupported || COMPILED_BY_CGO.test(name)));
  if (!isBuilt) return 0n;

  const path = joinPath(scope.folder, name);
  const content = scope.tree.read(path);
  const match = matchConstraint(sourceConstraint(name, content), scope.settings.tags);
  if (!match.underAnyTags) return 0n;
  if (isUnsupported) {
    const complaint = "is a kind of source that rules_go does not build";
    const hint = "Build it in a target named in the package's `cdeps`, or give the package a `build_file`.";
    const isOpen = match.usual !== 0n && scope.spec.cdeps.length === 0;
    if (isOpen) scope.unbuildable.push(fileProblem(scope, name, complaint, hint));
    return 0n;
  }
  scope.inclusions.set(path, scanInclusions(content));
  if (name.endsWith(".s") && (match.possible & cgoPlatforms) !== 0n) warnOfGoAssembly(scope, name, content);
  // Where no Go file imports "C", Go skips a .S file, but rules_go would hand it to Go's assembler.
  return name.endsWith(".S") && (match.possible & ~cgoPlatforms) !== 0n ? cgoPlatforms : ALL_PLATFORMS;
}

function warnOfGoAssembly(scope: PackageScope, name: string, content: Buffer): void {
  if (!/^TEXT\s/m.test(content.toString("latin1"))) return;
  const complaint = 'is Go assembly in a package that also imports "C", so rules_go skips it when cgo is off';
  const hint = "To build it without cgo, leave the cgo files out with the module's `exclude`.";
  scope.warnings.push(fileProblem(scope, name, complaint, hint));
}

function warnOfUnusedFields({ spec, warnings }: PackageScope): void {
  for (const field of ["cdeps", "copts", "clinkopts"] as const) {
    if (spec[field].length === 0) continue;
    warnings.push({
      message: `\`${field}\` of ${spec.name} has no effect: no file that is built imports "C"`,
      at: spec.at,
      hint: "Remove the field, or add the tag that its cgo files need to `tags` in vendeps.toml.",
    });
  }
}
