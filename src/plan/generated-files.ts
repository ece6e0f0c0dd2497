// The files that follow from the modules' records: modules.txt, the outputs of templates, and the manifest itself.
import { sortedBy, sortedUnique } from "../base/order.js";
import { readGoProject } from "../manifest/go-project.js";
import { type GoLines, renderModulesTxt, writtenGoLines } from "../manifest/modules-txt.js";
import { printManifest } from "../manifest/record/file.js";
import { MANIFEST_FORMAT, type ModuleRecord } from "../manifest/record/record.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey, type WriteFileAction } from "./actions.js";
import { readInput } from "./inputs.js";
import { GIT_ATTRIBUTES, managedFolders } from "./layout.js";

/** What a file that is computed from the modules' records must hold. */
export async function generatedContent(
  action: WriteFileAction,
  workspace: Workspace,
  records: readonly ModuleRecord[],
  goLines?: GoLines,
): Promise<string> {
  switch (action.type) {
    case "WriteGitAttributes":
      return GIT_ATTRIBUTES;
    case "WriteModulesTxt": {
      const project = readGoProject(workspace);
      return project ? renderModulesTxt(project, records, goLines ?? writtenGoLines(workspace)) : "";
    }
    case "WriteRepos":
      return (await import("../repos/repos-file.js")).reposContent(workspace, action.path);
    case "RenderTemplate": {
      const { renderWorkspaceTemplate } = await import("./templates.js");
      const content = readInput(workspace, action.source, "template", { file: SETTINGS_FILE });
      return renderWorkspaceTemplate({ name: action.source, content }, workspace, records);
    }
    case "WriteManifest":
      return manifestText(workspace, records);
  }
}

export function manifestText({ settings }: Workspace, records: readonly ModuleRecord[]): string {
  return printManifest({
    format: MANIFEST_FORMAT,
    folders: managedFolders(settings),
    outputs: sortedUnique(settings.templates.keys()),
    modules: sortedBy(records, moduleKey),
  });
}
