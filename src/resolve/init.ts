// Where `init` and `migrate` make a workspace, and what they find there.

import { dirname, join } from "node:path";
import { statIfPresent } from "../base/files.js";
import { type Host, warn } from "../base/host.js";
import { REPOSITORY_FILES, walkOwnFolders } from "../inspect/first-party/own-folders.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import { GO_WORK_FILE } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";

/** Labels start at Bazel's root, so that comes before the Go project's. The search ends with the git repository. */
export function newWorkspaceRoot(start: string): string {
  const has = (folder: string, name: string) => statIfPresent(join(folder, name));
  const folders = [start];
  for (let folder = start; !has(folder, ".git") && folder !== dirname(folder); folder = dirname(folder)) {
    folders.push(dirname(folder));
  }
  const nearest = (...names: string[]) => folders.find((folder) => names.some((name) => has(folder, name)?.isFile()));
  return nearest(DEPS_FILE, ...REPOSITORY_FILES) ?? nearest(GO_WORK_FILE) ?? nearest("go.mod") ?? start;
}

/** Left alone, such a module's imports would get their latest versions rather than its own. */
export function warnOfInnerModules(host: Host, workspace: Workspace): void {
  const folders = [...walkOwnFolders(workspace, undefined)]
    .filter(({ files, isSeenByGo }) => isSeenByGo && files.includes("go.mod"))
    .map(({ path }) => `./${path}`);
  if (folders.length === 0) return;
  warn(host, {
    message: `the root has no go.mod or ${GO_WORK_FILE}, so the versions in ${folders[0]}/go.mod are not used`,
    hint: `To use them, run \`go work init ${folders.join(" ")}\` in the root, then \`vendeps tidy\`.`,
  });
}
