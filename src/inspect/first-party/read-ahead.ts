// Reads the workspace's own code before a command asks about it, so that threads and the last command's work can help.
import { setImmediate as nextTurn } from "node:timers/promises";
import { bootTime } from "../../base/disk.js";
import { mapSettled } from "../../base/parallel.js";
import type { Context } from "../../execute/context.js";
import { lockTime } from "../../execute/transaction/lock.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { FolderRequest, FolderScan } from "../../manifest/own-code/scan-folders.js";
import type { Workspace } from "../../manifest/workspace.js";
import { folderScansOf } from "./own-disk.js";
import { type OwnFolder, walkOwnFolders } from "./own-folders.js";
import { starlarkFilesIn } from "./starlark-sources.js";

const FILES_PER_TASK = 1000;
/** Reading a file's header takes about as long as unpacking this many bytes. */
const FILE_WEIGHT = 1000;

/** Unless `readContent`, a folder is not read again while the stat data of its files stays the same. */
export async function readOwnCodeAhead(
  context: Context,
  workspace: Workspace,
  { readContent = false } = {},
): Promise<void> {
  const { root } = workspace;
  const memory = readContent ? undefined : context.scans.topic<FolderScan>("own folders");
  // After a power cut, a file may have all its stat data and none of its content.
  const stamping = memory && { salt: String(Math.round(bootTime() / 60_000)), settledBy: lockTime(root) };
  const scans = folderScansOf(workspace);

  async function scan(requests: readonly FolderRequest[], files: number): Promise<void> {
    const known = requests.map(({ path }) => memory?.recall(path));
    const folders = requests.map((request, index) => ({ ...request, knownStamp: known[index]?.stamp }));
    const fresh = await context.workers.run("scanFolders", { root, folders, stamping }, files * FILE_WEIGHT);
    for (const [index, { path }] of requests.entries()) {
      const found = fresh[index] ?? known[index];
      if (found) scans.set(path, found);
      if (found?.stamp && found !== known[index]) memory?.keep(path, found);
    }
  }

  const tasks: Promise<void>[] = [];
  let batch: FolderRequest[] = [];
  let [files, total] = [0, 0];
  for (const folder of walkOwnFolders(workspace, readGoProject(workspace))) {
    const request = requestFor(folder);
    const count = request.goFiles.length + request.starlarkFiles.length;
    if (count > 0) batch.push(request);
    files += count;
    if (files < FILES_PER_TASK) continue;
    const task = scan(batch, files);
    // Its failure is thrown below, once nothing is running.
    task.catch(() => {});
    tasks.push(task);
    total += files;
    [batch, files] = [[], 0];
    context.workers.expect("scanFolders", total * FILE_WEIGHT);
    await nextTurn();
  }
  await mapSettled([...tasks, scan(batch, files)], (task) => task);
}

/** The Go and Starlark files to read in a folder. */
function requestFor(folder: OwnFolder): FolderRequest {
  const { path, files, isSeenByGo, isSeenByBazel } = folder;
  return {
    path,
    goFiles: isSeenByGo ? files.filter((name) => name.endsWith(".go")) : [],
    starlarkFiles: isSeenByBazel ? starlarkFilesIn(folder) : [],
  };
}
