// Turns `#cgo` lines, which rules_go does not read, into its attributes.

import { type CgoVerb, cgoDirectives } from "../../go/source/cgo-directives.js";
import { refusedFlags } from "../../go/source/cgo-flags.js";
import { allOf } from "../../go/source/constraint.js";
import { matchConstraint } from "../../go/source/match-constraint.js";
import type { ScannedFile } from "../../go/source/package-imports.js";
import { ALL_PLATFORMS } from "../../go/source/platforms.js";
import type { CgoAnalysis, OptionAttribute } from "../analyze/analysis.js";
import { fileProblem, PATCH_HINT, type PackageScope } from "../analyze/package-scope.js";
import { INCLUDE_FLAGS, type Option, readOptions, SOURCE_FOLDER, spellOption } from "./c-option.js";
import { linkedLibraries } from "./prebuilt-libraries.js";

export interface CgoOptions extends CgoAnalysis {
  /** Folders of the module that are searched for includes. */
  readonly includeFolders: readonly string[];
  /** Files that `-include` brings into every source: as written, or from the module root. */
  readonly forcedIncludes: readonly string[];
  /** What its `-D` options define, as `#define` lines. */
  readonly macros: readonly string[];
}

const ATTRIBUTES: Readonly<Partial<Record<CgoVerb, OptionAttribute>>> = {
  CPPFLAGS: "cppopts",
  CFLAGS: "copts",
  CXXFLAGS: "cxxopts",
  LDFLAGS: "clinkopts",
};

/** `files` are the package's Go files that import "C". */
export function cgoOptions(scope: PackageScope, files: readonly ScannedFile[]): CgoOptions {
  const found: Record<OptionAttribute, Option[]> = { cppopts: [], copts: [], cxxopts: [], clinkopts: [] };
  for (const file of files) {
    const { directives, malformed } = cgoDirectives(file.preamble ?? "");
    for (const line of file.match.usual === 0n ? [] : malformed) {
      scope.unbuildable.push(fileProblem(scope, file.name, `has a malformed line: ${line}`, PATCH_HINT));
    }
    for (const { verb, constraint, args } of directives) {
      const platforms = matchConstraint(allOf(file.constraint, constraint), scope.settings.tags).usual;
      if (platforms === 0n) continue;
      const attribute = ATTRIBUTES[verb];
      if (attribute) warnOfRefusedFlags(scope, file.name, verb, args);
      if (attribute) found[attribute].push(...readOptions(scope, args, platforms, file.name));
      else if (verb === "pkg-config") warnOfPkgConfig(scope, file.name, args);
    }
  }
  found.copts.push(...readOptions(scope, scope.spec.copts, ALL_PLATFORMS, undefined));
  found.clinkopts.push(...readOptions(scope, scope.spec.clinkopts, ALL_PLATFORMS, undefined));

  const compiling = [...found.cppopts, ...found.copts, ...found.cxxopts];
  const linking = linkedLibraries(scope, found.clinkopts);
  return {
    options: {
      cppopts: found.cppopts.flatMap(spellOption),
      copts: found.copts.flatMap(spellOption),
      cxxopts: found.cxxopts.flatMap(spellOption),
      clinkopts: linking.options.filter((option) => reachesLinker(scope, option)).flatMap(spellOption),
    },
    libraries: linking.libraries,
    includeFolders: compiling.flatMap(({ flag = "", path }) => (INCLUDE_FLAGS.includes(flag) ? (path ?? []) : [])),
    forcedIncludes: compiling.flatMap(({ flag, path, value }) => (flag === "-include" ? (path ?? value) : [])),
    macros: compiling.flatMap(({ flag, value }) =>
      flag === undefined && value.includes("=") ? `#define ${value.replace(/^-D/, "").replace("=", " ")}` : [],
    ),
  };
}

/** The go command refuses options that it does not know to be harmless. rules_go passes on all. */
function warnOfRefusedFlags(scope: PackageScope, file: string, verb: CgoVerb, args: readonly string[]): void {
  const refused = refusedFlags(
    args.map((arg) => arg.replaceAll(SOURCE_FOLDER, "/source")),
    verb === "LDFLAGS",
  );
  if (refused.length === 0) return;
  const options = refused.join(" ").replaceAll("/source", () => SOURCE_FOLDER);
  const complaint = `has the ${verb} ${options}, which the go command refuses as unsafe, and Bazel will pass on`;
  const hint =
    "An option can make the compiler run code. Read it, and if in doubt remove it with a patch in `patches`.";
  scope.warnings.push(fileProblem(scope, file, complaint, hint));
}

function warnOfPkgConfig(scope: PackageScope, file: string, args: readonly string[]): void {
  if (scope.spec.cdeps.length > 0 || scope.spec.clinkopts.length > 0) return;
  const complaint = `asks pkg-config for ${args.join(" ")}, which Bazel does not run`;
  const hint = "Name a cc_library for it in the package's `cdeps`, or give its options in `copts` and `clinkopts`.";
  scope.unbuildable.push(fileProblem(scope, file, complaint, hint));
}

/** No escape keeps a linker option in one piece. Warns of those that have a space. */
function reachesLinker(scope: PackageScope, { value, flag = "", file }: Option): boolean {
  if (file === undefined || !value.includes(" ")) return true;
  const complaint = `has the linker option "${flag}${value}", which is left out: rules_go would split it at the space`;
  const hint = "Give it without a space in the package's `clinkopts`, or mend it in the module's `patches`.";
  // The linker may well find its libraries without one more folder to search.
  const problems = flag === "-L" || flag === "-F" ? scope.warnings : scope.unbuildable;
  if (scope.spec.clinkopts.length === 0) problems.push(fileProblem(scope, file, complaint, hint));
  return false;
}
