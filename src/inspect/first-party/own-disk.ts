// What one command has read of the workspace's own folders. Its edits make new workspaces, but leave the disk as it is.
import { existsSync, statSync } from "node:fs";
import { cached } from "../../base/cached.js";
import { listIfReadable } from "../../base/files.js";
import { compareText } from "../../base/order.js";
import type { FolderScan } from "../../manifest/own-code/scan-folders.js";
import type { Workspace } from "../../manifest/workspace.js";

/** Names, sorted. */
interface Listing {
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

interface Disk {
  readonly listings: Map<string, Listing>;
  readonly scans: Map<string, FolderScan>;
}

const disks = new WeakMap<object, Disk>();

export function listFolder(workspace: Workspace, path: string): Listing {
  return cached(diskOf(workspace).listings, path, () => readFolder(workspace.root, path));
}

/** By folder, what has been read ahead. */
export function folderScansOf(workspace: Workspace): Map<string, FolderScan> {
  return diskOf(workspace).scans;
}

function diskOf({ firstLoad }: Workspace): Disk {
  return cached(disks, firstLoad, () => ({ listings: new Map(), scans: new Map() }));
}

function readFolder(root: string, path: string): Listing {
  const folder = `${root}/${path}`;
  const listing = { files: [] as string[], folders: [] as string[] };
  // `existsSync` also says no to a link that loops.
  const leadsToFile = (link: string) => existsSync(link) && statSync(link).isFile();
  for (const entry of listIfReadable(folder)) {
    if (entry.isDirectory()) listing.folders.push(entry.name);
    else if (entry.isFile() || (entry.isSymbolicLink() && leadsToFile(`${folder}/${entry.name}`)))
      listing.files.push(entry.name);
  }
  return { files: listing.files.sort(compareText), folders: listing.folders.sort(compareText) };
}
