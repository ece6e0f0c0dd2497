// A folder behind `replace` is often the user's own module, which the licence policy is not about.
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { statIfPresent } from "../../base/files.js";
import { isWithin, parentOf } from "../../base/slash-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";

/** A folder of the workspace's repository is, unless both its module path and its licence file are someone else's. */
export function isOwnCode(workspace: Workspace, spec: ModuleSpec, record: ModuleRecord): boolean {
  if (spec.replace?.type !== "folder") return false;
  const { folder } = spec.replace;
  if (!isInSameRepository(resolve(workspace.root, folder), workspace.root)) return false;
  if (hasOwnPath(workspace, spec.name)) return true;
  return record.licenses.every(({ path }) => {
    const copy = workspace.read(`${folder}/${path}`);
    return copy !== undefined && workspace.read(path)?.equals(copy);
  });
}

function isInSameRepository(folder: string, root: string): boolean {
  const repository = repositoryOf(root);
  if (repositoryOf(folder) !== repository) return false;
  const way = relative(root, folder);
  return repository !== undefined || !(isAbsolute(way) || /^\.\.(?:$|[\\/])/.test(way));
}

function repositoryOf(folder: string): string | undefined {
  if (statIfPresent(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryOf(dirname(folder));
}

/** Below a main module, or beside one under the same owner. */
function hasOwnPath(workspace: Workspace, name: string): boolean {
  return (readGoProject(workspace)?.mainModules ?? []).some(({ path }) => {
    const unversioned = path.replace(/\/v\d+$/, "");
    return isWithin(name, parentOf(unversioned).includes("/") ? parentOf(unversioned) : unversioned);
  });
}
