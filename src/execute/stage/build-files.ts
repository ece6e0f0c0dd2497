import type { Problem } from "../../base/error.js";
import { relativeTo } from "../../base/slash-path.js";
import type { ModuleAnalysis } from "../../bazel/analyze/module.js";
import { generateBuildFiles } from "../../bazel/build-files.js";
import { moduleFilegroup } from "../../bazel/filegroup.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { readBuildTemplate, readInput } from "../../plan/inputs.js";

export interface BuildFiles {
  /** By folder, from the module root. */
  readonly files: ReadonlyMap<string, string | Buffer>;
  readonly warnings: readonly Problem[];
}

/** A Go module's BUILD files: the generated ones, and the copies of its `build_file`s. */
export function goBuildFiles(
  workspace: Workspace,
  module: ModuleSpec,
  analysis: ModuleAnalysis,
  goVersion: string | undefined,
  provided: ReadonlySet<string>,
): BuildFiles {
  const { settings } = workspace;
  const generated = generateBuildFiles(analysis, {
    settings,
    goVersion,
    read: workspace.read,
    isProvided: (path) => provided.has(path),
  });
  const files = new Map<string, string | Buffer>(generated.files);
  for (const { name, buildFile, at } of module.packages) {
    if (buildFile !== undefined)
      files.set(relativeTo(name, module.name), readInput(workspace, buildFile, "build_file", at));
  }
  return { files, warnings: generated.warnings };
}

/** The one BUILD file of a custom kind's module, whose files are given from its root. */
export async function kindBuildFiles(
  workspace: Workspace,
  module: ModuleSpec,
  paths: readonly string[],
): Promise<BuildFiles> {
  const template = readBuildTemplate(workspace, module.kind);
  const content = template
    ? (await import("../../plan/templates.js")).renderBuildTemplate(template, workspace, module, paths)
    : moduleFilegroup(module, paths);
  return { files: new Map([["", content]]), warnings: [] };
}
