import { type Problem, VendepsError } from "../base/error.js";
import { sortedBy } from "../base/order.js";
import { joinPath, relativeTo } from "../base/slash-path.js";
import { DEFAULT_LANGUAGE_VERSION, isLanguageVersion } from "../go/language-version.js";
import { lacksRulesCc } from "../manifest/settings/rules-go.js";
import type { Workspace } from "../manifest/workspace.js";
import { printBuildFile } from "../starlark/build-file.js";
import { call, type Statement } from "../starlark/print.js";
import type { BuildFolder, ModuleAnalysis, PackageAnalysis } from "./analyze/analysis.js";
import { buildHeader } from "./build-header.js";
import { dependenciesOf, type Provision } from "./dependencies.js";
import { fileLabel, owningFolder, substituteFor } from "./labels.js";
import { packageRules, substituteRules } from "./package-rules.js";

export interface GenerationInputs extends Provision {
  /** The `go` line of the module's go.mod. */
  readonly goVersion: string | undefined;
  /** Reads a file of the workspace. */
  readonly read: Workspace["read"];
}

export interface GeneratedFiles {
  /** By folder, from the module root. Packages with a `build_file` are left out. */
  readonly files: ReadonlyMap<string, string>;
  /** Those of the analysis too. */
  readonly warnings: Problem[];
}

/** Throws when a package needs, on every platform, an import that nothing provides. */
export function generateBuildFiles(analysis: ModuleAnalysis, inputs: GenerationInputs): GeneratedFiles {
  const { settings } = inputs;
  const modulePath = joinPath(settings.vendorDir, analysis.name);
  const folders = new Set(analysis.buildFolders.map(({ folder }) => folder));
  const languageOption = languageOptionFor(analysis.goVersion ?? inputs.goVersion);
  const files = new Map<string, string>();
  const errors: Problem[] = [];
  const warnings = [...analysis.warnings];

  for (const buildFolder of analysis.buildFolders) {
    const { folder, goPackage } = buildFolder;
    if (goPackage?.spec.buildFile !== undefined) continue;
    let rules: Statement[] = [];
    const substitute = goPackage && substituteFor(settings, goPackage.spec);
    if (goPackage && substitute !== undefined) rules = substituteRules(goPackage.spec, substitute, settings);
    else if (goPackage) {
      const deps = dependenciesOf(goPackage, inputs);
      errors.push(...deps.errors);
      warnings.push(...deps.warnings, ...rulesCcWarnings(analysis.name, goPackage, inputs));
      const labelOf = (file: string) => fileLabel(modulePath, file, owningFolder(file, folders) ?? "", folder);
      rules = packageRules(goPackage, deps, { settings, languageOption, labelOf });
    }
    const header = buildHeader(buildFolder.hasLooseSources);
    const exported = exportRules(buildFolder, modulePath);
    files.set(folder, printBuildFile([header, ...loadsFor(rules, settings.rulesGo), ...exported, ...rules]));
  }
  if (errors.length > 0) {
    throw new VendepsError("package", `${analysis.name} needs packages that are not vendored`, { problems: errors });
  }
  return { files, warnings };
}

/** rules_go compiles with the newest language of its SDK. The go command uses each module's own. */
function languageOptionFor(goVersion: string | undefined): string {
  const version = goVersion !== undefined && isLanguageVersion(goVersion) ? goVersion : DEFAULT_LANGUAGE_VERSION;
  const language = /^\d+\.\d+/.exec(version)?.[0];
  return `-lang=go${language === "1.0" ? "1" : language}`;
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

function rulesCcWarnings(module: string, { spec, cgo }: PackageAnalysis, { read }: GenerationInputs): Problem[] {
  const library = cgo?.libraries[0];
  if (!library || !lacksRulesCc(read)) return [];
  const message = `${spec.name} links ${joinPath(module, library.value)} through rules_cc, which MODULE.bazel lacks`;
  return [{ message, at: spec.at, hint: 'Add bazel_dep(name = "rules_cc", version = "0.1.5"), or a later version.' }];
}

function exportRules({ folder, publicFiles, sharedFiles }: BuildFolder, modulePath: string): Statement[] {
  const rule = (files: readonly string[], visibility: string) => {
    const names = files.map((file) => relativeTo(file, folder));
    return names.length > 0 ? [call("exports_files", { visibility: [visibility] }, names)] : [];
  };
  return [...rule(publicFiles, "//visibility:public"), ...rule(sharedFiles, `//${modulePath}:__subpackages__`)];
}
