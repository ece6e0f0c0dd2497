// Finds the files that a sync would replace though no sync wrote them.
import { VendepsError } from "../base/error.js";
import { sha256 } from "../base/hash.js";
import { isWithin } from "../base/slash-path.js";
import { readGoProject } from "../manifest/go-project.js";
import type { Workspace } from "../manifest/workspace.js";
import { GIT_ATTRIBUTES, GIT_ATTRIBUTES_FILE, MODULES_TXT, managedFolders, manifestPath } from "./layout.js";

import type { PendingWork } from "./pending.js";

/** The folders and outputs that a sync would replace though they hold files that no sync wrote. */
export function foreignPaths(pending: PendingWork): string[] {
  const { workspace } = pending;
  const { files, manifest, condition } = pending.state;
  const ours = [...manifest.folders.values(), ...manifest.outputs];
  const isForeign = (file: string) => !ours.some((path) => isWithin(file, path));
  // A kind's folder must be known for ours when vendor/ has been deleted, and the manifest with it.
  const isMarked = (folder: string) =>
    folder !== workspace.settings.vendorDir &&
    files.get(`${folder}/${GIT_ATTRIBUTES_FILE}`)?.hash === sha256(GIT_ATTRIBUTES);
  const folders = [...managedFolders(workspace.settings).values()]
    .filter((folder) => !ours.includes(folder) && !isMarked(folder))
    .filter((folder) => [...files.keys()].some((file) => isWithin(file, folder) && isForeign(file)));
  return [...folders, ...(condition === "sound" ? unrecordedOutputs(pending) : [])];
}

/** Without a manifest to say whose they are, these count as foreign only if their content would change. */
export function unrecordedOutputs({ state, actions }: PendingWork): string[] {
  const outputs = actions.filter((action) => action.type === "RenderTemplate").map(({ path }) => path);
  return outputs.filter((path) => state.files.has(path) && !state.manifest.outputs.includes(path));
}

/** The folders that `go mod vendor` has made, and that `init` and `tidy` may therefore replace. */
export function goVendorFolders(workspace: Workspace): string[] {
  return readGoProject(workspace) !== undefined && workspace.read(MODULES_TXT) !== undefined ? ["vendor"] : [];
}

/** Whether `go mod vendor` made all the foreign `paths`. Then `tidy` is the way on, as go.mod may have newer versions. */
export function isGoVendor(workspace: Workspace, paths: readonly string[]): boolean {
  return paths.every((path) => goVendorFolders(workspace).includes(path));
}

export function foreignError(workspace: Workspace, paths: readonly string[]): VendepsError {
  const { vendorDir } = workspace.settings;
  const describe = (path: string) => {
    if (path === vendorDir) return `${path}/ holds files but no ${manifestPath(path)} that vendeps wrote`;
    return workspace.settings.templates.has(path)
      ? `${path} exists, and ${manifestPath(vendorDir)} does not list it as an output`
      : `${path}/ holds files that vendeps did not write`;
  };
  return new VendepsError("workspace", paths.map(describe).join("; "), {
    hint: isGoVendor(workspace, paths)
      ? "`go mod vendor` leaves it so. Run `vendeps tidy` to bring back the BUILD files and patches, at go.mod's versions."
      : "Move the files away, or pass --force to replace them (`vendeps undo` brings them back).",
  });
}
