import { join } from "node:path";
import { VendepsError } from "../base/error.js";
import { statIfPresent } from "../base/files.js";
import { selfAndParents } from "../base/slash-path.js";
import type { ModuleRecord } from "../manifest/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "./actions.js";
import { type FileState, isClutter, walkFiles } from "./file-state.js";
import { type FoundManifest, findManifest } from "./find-manifest.js";
import { Layout, managedFolders } from "./layout.js";
import type { StatIndex } from "./stat-index.js";

/** What the last sync says it wrote, and what is there now. */
export interface VendorState extends FoundManifest {
  /** By module key. */
  readonly records: ReadonlyMap<string, ModuleRecord>;
  /** All files in the folders and at the outputs that vendeps writes or once wrote, by path from the root. */
  readonly files: ReadonlyMap<string, FileState>;
  /** Files such as .DS_Store, which are not among `files`. */
  readonly clutter: readonly string[];
  /** The folders that were searched for `files`. */
  readonly searched: readonly string[];
  readonly index: StatIndex;
  readonly platform: string;
}

export function readVendorState(workspace: Workspace, index: StatIndex, platform: string): VendorState {
  const { root, settings } = workspace;
  const found = findManifest(workspace);
  const folders = new Set([...managedFolders(settings).values(), ...found.manifest.folders.values()]);
  const outputs = new Set([...settings.templates.keys(), ...found.manifest.outputs]);
  for (const folder of folders) refuseLinkedFolder(root, folder);
  const searched = [...folders];
  const note = (folder: string) => {
    searched.push(folder);
    return false;
  };
  const paths = [
    ...[...folders].flatMap((folder) => walkFiles(root, folder, note)),
    ...[...outputs].filter((path) => statIfPresent(join(root, path))?.isDirectory() === false),
  ];
  return {
    ...found,
    records: new Map(found.manifest.modules.map((record) => [moduleKey(record), record])),
    files: new Map(paths.filter((path) => !isClutter(path)).map((path) => [path, index.stateOf(path)])),
    clutter: paths.filter(isClutter),
    searched,
    index,
    platform,
  };
}

/** The files on disk by the key of the listed module that they belong to. All others are under undefined. */
export function filesByOwner(state: VendorState, wanted: Layout): ReadonlyMap<string | undefined, readonly string[]> {
  const hasDropped = state.manifest.modules.some((record) => !wanted.has(record));
  const recorded = hasDropped ? Layout.recorded(state.manifest) : undefined;
  // What a dropped module leaves inside another's folder is no edit of that other one.
  return wanted.group(state.files.keys(), (file) => {
    const record = recorded && state.records.get(recorded.ownerOf(file) ?? "");
    return record !== undefined && !wanted.has(record);
  });
}

export function hashIn(state: VendorState): (file: string) => string {
  return (file) => state.files.get(file)?.hash ?? "";
}

function refuseLinkedFolder(root: string, folder: string): void {
  for (const path of selfAndParents(folder)) {
    const stats = path === "" ? undefined : statIfPresent(join(root, path));
    if (stats === undefined || stats.isDirectory()) continue;
    throw new VendepsError("workspace", `${path} is a ${stats.isSymbolicLink() ? "link" : "file"}, not a folder`, {
      hint: `Remove it, or choose another folder in vendeps.toml. vendeps never writes through a link.`,
    });
  }
}
