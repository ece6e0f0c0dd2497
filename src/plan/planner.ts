// The planner. It reads deps.bzl and the settings, looks at nothing in vendor/, and assumes that everything is stale.

import { sortedBy } from "../base/order.js";
import { BUILD_FILE } from "../bazel/labels.js";
import { REPOS_FILE } from "../manifest/bazel-module/read.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import { goProjectFile } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";
import { asksForRepositories } from "../repos/served.js";
import { type Action, type ModuleAction, moduleKey, type WriteFileAction } from "./actions.js";
import { describeCause } from "./causes.js";
import { GIT_ATTRIBUTES_FILE, Layout, MODULES_TXT, managedFolders, managedModules, manifestPath } from "./layout.js";

const reason = describeCause({ type: "assumed-stale" });

/** Everything that a sync would do if nothing in the workspace could be trusted. Changes nothing. */
export function plan(workspace: Workspace): Action[] {
  const layout = Layout.wanted(workspace);
  return [
    ...[...layout.folders.values()].map((path): Action => ({ type: "RemoveAll", path, reason })),
    ...sortedBy(managedModules(workspace), moduleKey).flatMap((module) => moduleActions(module, layout)),
    ...writeFileActions(workspace),
  ];
}

/** The manifest comes last, so that a commit writes it last. */
export function writeFileActions(workspace: Workspace): WriteFileAction[] {
  const { settings } = workspace;
  return [
    ...[...managedFolders(settings).values()].map(
      (folder): WriteFileAction => ({ type: "WriteGitAttributes", path: `${folder}/${GIT_ATTRIBUTES_FILE}`, reason }),
    ),
    ...(needsModulesTxt(workspace) ? [{ type: "WriteModulesTxt", path: MODULES_TXT, reason } as const] : []),
    ...(asksForRepositories(workspace) ? [BUILD_FILE, REPOS_FILE] : []).map(
      (name): WriteFileAction => ({ type: "WriteRepos", path: `${settings.vendorDir}/${name}`, reason }),
    ),
    ...[...settings.templates].map(
      ([path, source]): WriteFileAction => ({ type: "RenderTemplate", path, source, reason }),
    ),
    { type: "WriteManifest", path: manifestPath(settings.vendorDir), reason },
  ];
}

/** `go` looks for vendored code in no other folder than vendor/. */
function needsModulesTxt(workspace: Workspace): boolean {
  const file = goProjectFile(workspace);
  return workspace.settings.vendorDir === "vendor" && !file.includes("/") && workspace.read(file) !== undefined;
}

export function moduleActions(module: ModuleSpec, layout: Layout): ModuleAction[] {
  const { kind, version, replace, patches } = module;
  const step = { kind, module: module.name, path: layout.folderOf(module), reason };
  const actions: ModuleAction[] = [
    replace?.type === "folder"
      ? { type: "CopyLocalModule", ...step, source: replace.folder }
      : { type: "DownloadGoModule", ...step, version },
  ];
  if (patches.length > 0) actions.push({ type: "ApplyPatches", ...step, patches });
  for (const { name, buildFile } of module.packages) {
    const path = `${layout.folderOf({ kind, name })}/${BUILD_FILE}`;
    if (buildFile !== undefined) actions.push({ type: "CopyBUILD", ...step, path, source: buildFile });
  }
  return [...actions, { type: "GenerateBUILD", ...step }];
}
