import { relativeTo } from "../../base/slash-path.js";
import type { ModuleAnalysis } from "../../bazel/analyze/module.js";
import { type GeneratedFiles, type GenerationInputs, generateBuildFiles } from "../../bazel/build-files.js";
import { moduleFilegroup } from "../../bazel/filegroup.js";
import type { Settings } from "../../manifest/settings/settings.js";
import type { ModuleWork } from "./module-work.js";

export interface BuildFiles extends Omit<GeneratedFiles, "files"> {
  /** By folder, from the module root. */
  readonly files: ReadonlyMap<string, string | Buffer>;
}

/** A Go module's BUILD files: the generated ones, and the copies of its `build_file`s. */
export function goBuildFiles(
  { module, buildFiles }: ModuleWork,
  analysis: ModuleAnalysis,
  inputs: GenerationInputs,
): BuildFiles {
  const generated = generateBuildFiles(analysis, inputs);
  const files = new Map<string, string | Buffer>(generated.files);
  for (const [name, content] of buildFiles) files.set(relativeTo(name, module.name), content);
  return { ...generated, files };
}

/** The one BUILD file of a custom kind's module, whose files are given from its root. */
export async function kindBuildFiles(
  { module, buildTemplate }: ModuleWork,
  settings: Settings,
  paths: readonly string[],
): Promise<BuildFiles> {
  const content = buildTemplate
    ? (await import("../../plan/templates.js")).renderBuildTemplate(buildTemplate, settings, module, paths)
    : moduleFilegroup(module, paths);
  return { files: new Map([["", content]]), copies: new Map(), prebuilt: undefined, unbuildable: [], warnings: [] };
}
