import { type Problem, VendepsError } from "../base/error.js";
import { sortedBy } from "../base/order.js";
import { joinPath, relativeTo } from "../base/slash-path.js";
import { DEFAULT_LANGUAGE_VERSION, isAtLeastGo, isLanguageVersion } from "../go/language-version.js";
import type { Workspace } from "../manifest/workspace.js";
import { printBuildFile } from "../starlark/build-file.js";
import { call, type Statement } from "../starlark/print.js";
import type { BuildFolder, ModuleAnalysis, PackageAnalysis } from "./analyze/analysis.js";
import { buildHeader } from "./build-header.js";
import { isCopyOf, withTestLanguage } from "./copies.js";
import { dependenciesOf, type Provision } from "./dependencies.js";
import { fileLabel, owningFolder, substituteFor } from "./labels.js";
import { packageRules, type RuleContext, substituteRules } from "./package-rules.js";
import { rulesCcProblems } from "./rules-cc.js";
import { type OwnPrefix, PUBLIC, visibilityOf } from "./visibility.js";

export interface GenerationInputs extends Provision {
  /** The `go` line of the module's go.mod. */
  readonly goVersion: string | undefined;
  readonly ownPrefixes: readonly OwnPrefix[];
  /** Reads a file of the workspace. */
  readonly read: Workspace["read"];
}

export interface GeneratedFiles {
  /** The BUILD files, by folder from the module root. Packages with a `build_file` are left out. */
  readonly files: ReadonlyMap<string, string>;
  /** The other files that those need, by path from the module root. */
  readonly copies: ReadonlyMap<string, Uint8Array>;
  /** One of the module's libraries that the rules link through rules_cc. */
  readonly prebuilt: string | undefined;
  /** With those of the analysis. */
  readonly unbuildable: Problem[];
  /** With those of the analysis, and without `unbuildable`. */
  readonly warnings: Problem[];
}

/** Throws when a package needs, on every platform, an import that nothing provides. */
export function generateBuildFiles(analysis: ModuleAnalysis, inputs: GenerationInputs): GeneratedFiles {
  const { settings } = inputs;
  const modulePath = joinPath(settings.vendorDir, analysis.name);
  const folders = new Set(analysis.buildFolders.map(({ folder }) => folder));
  const language = languageFor(analysis.goVersion ?? inputs.goVersion);
  const files = new Map<string, string>();
  const copies = new Map(analysis.copies);
  const errors: Problem[] = [];
  const unbuildable = [...analysis.unbuildable];
  const warnings = [...analysis.warnings];
  let prebuilt: string | undefined;

  function rulesOf(analyzed: PackageAnalysis): Statement[] {
    const { spec, folder } = analyzed;
    const context: RuleContext = {
      settings,
      languageOption: `-lang=go${language === "1.0" ? "1" : language}`,
      visibility: visibilityOf(spec.name, settings.vendorDir, inputs.ownPrefixes),
      prebuiltName: (library) => prebuiltName(library, folder, folders),
      labelOf: (file) => fileLabel(modulePath, file, owningFolder(file, folders) ?? "", folder),
    };
    const substitute = substituteFor(settings, spec);
    if (substitute !== undefined) return substituteRules(spec, substitute, context);
    const deps = dependenciesOf(analyzed, inputs);
    errors.push(...deps.errors);
    unbuildable.push(...deps.unbuildable);
    warnings.push(...deps.warnings);
    const library = prebuilt === undefined ? analyzed.cgo?.libraries[0]?.value : undefined;
    warnings.push(...rulesCcProblems(inputs.read, analysis.name, library).map((fault) => ({ ...fault, at: spec.at })));
    prebuilt ??= library;
    const hasOldLoops = deps.test !== undefined && !isAtLeastGo(language, "1.22");
    return packageRules(
      hasOldLoops ? withTestLanguage(analyzed, `go${language === "1.0" ? "1.1" : language}`, copies) : analyzed,
      deps,
      context,
    );
  }

  for (const buildFolder of analysis.buildFolders) {
    const { folder, goPackage } = buildFolder;
    if (goPackage?.spec.buildFile !== undefined) continue;
    const rules = goPackage ? rulesOf(goPackage) : [];
    const hasCopies = [...copies.keys()].some((copy) => isCopyOf(folder, copy));
    const header = buildHeader(buildFolder.hasLooseSources || hasCopies);
    const exported = exportRules(buildFolder, modulePath);
    files.set(folder, printBuildFile([header, ...loadsFor(rules, settings.rulesGo), ...exported, ...rules]));
  }
  if (errors.length > 0) {
    throw new VendepsError("package", `${analysis.name} needs packages that are not vendored`, { problems: errors });
  }
  return { files, copies, prebuilt, unbuildable, warnings };
}

/** rules_go compiles with the newest language of its SDK. The go command uses each module's own. */
function languageFor(goVersion: string | undefined): string {
  const version = goVersion !== undefined && isLanguageVersion(goVersion) ? goVersion : DEFAULT_LANGUAGE_VERSION;
  return /^\d+\.\d+/.exec(version)?.[0] ?? DEFAULT_LANGUAGE_VERSION;
}

/**
 * The name holds the whole path, because the libraries of several platforms often share a file name. Bazel refuses a
 * name that leads into another package.
 */
function prebuiltName(library: string, folder: string, folders: ReadonlySet<string>): string {
  const name = `prebuilt/${library}`;
  return owningFolder(joinPath(folder, name), folders) === folder ? name : name.replaceAll("/", "+");
}

/** Bazel 9 has no native cc rules, so `cc_import` is loaded too. */
function loadsFor(rules: readonly Statement[], rulesGo: string): Statement[] {
  const used = rules.flatMap((rule) => (rule.type === "call" ? rule.name : []));
  const loads = [
    { label: "@rules_cc//cc:defs.bzl", symbols: used.filter((name) => name.startsWith("cc_")) },
    { label: `@${rulesGo}//go:def.bzl`, symbols: used.filter((name) => name.startsWith("go_")) },
  ];
  return sortedBy(loads, ({ label }) => label.replace("//", "\0"))
    .filter(({ symbols }) => symbols.length > 0)
    .map((load) => ({ type: "load", ...load }));
}

function exportRules({ folder, publicFiles, sharedFiles }: BuildFolder, modulePath: string): Statement[] {
  const rule = (files: readonly string[], visibility: string) => {
    const names = files.map((file) => relativeTo(file, folder));
    return names.length > 0 ? [call("exports_files", { visibility: [visibility] }, names)] : [];
  };
  return [...rule(publicFiles, PUBLIC), ...rule(sharedFiles, `//${modulePath}:__subpackages__`)];
}
