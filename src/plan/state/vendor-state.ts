import { join } from "node:path";
import { VendepsError } from "../../base/error.js";
import { readIfPresent, statIfPresent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { withLfEnds } from "../../base/line-ends.js";
import { selfAndParents } from "../../base/slash-path.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../actions.js";
import { GIT_ATTRIBUTES_FILE, Layout, MODULES_TXT, managedFolders, manifestPath } from "../layout.js";
import { type FileState, isClutter, walkFiles } from "./file-state.js";
import { type FoundManifest, findManifest } from "./find-manifest.js";
import { respell } from "./spelling.js";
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
  /** Folders that differ from a recorded one only in case, on a disk that heeds it, each with its right spelling. */
  readonly miscased: ReadonlyMap<string, string>;
  readonly index: StatIndex;
  readonly platform: string;
}

export function readVendorState(workspace: Workspace, index: StatIndex, platform: string): VendorState {
  const { root, settings } = workspace;
  const found = findManifest(workspace);
  const wanted = [...managedFolders(settings).values()];
  const abandoned = [...found.manifest.folders.values()].filter((folder) => !wanted.includes(folder));
  const outputs = new Set([...settings.templates.keys(), ...found.manifest.outputs]);
  const searched = [...wanted, ...abandoned];
  for (const folder of searched) assertRealFolder(root, folder);
  for (const output of settings.templates.keys()) assertOutputIsFile(root, output);
  const note = (folder: string) => {
    searched.push(folder);
    return false;
  };
  const listed = [
    ...wanted.flatMap((folder) => walkFiles(root, folder, note)),
    ...abandoned.flatMap((folder) => leftBySync(found, folder, walkFiles(root, folder, note))),
    ...[...outputs].filter((path) => statIfPresent(join(root, path))?.isDirectory() === false),
  ];
  assertUtf8Names(root, listed);
  const { paths, miscased } = respell(root, listed, Layout.recorded(found.manifest).claimedFolders());
  // Outputs lie among the user's files, where git may give them CRLF.
  const stateOf = (path: string): FileState => {
    const state = index.stateOf(path);
    const content = outputs.has(path) && statIfPresent(join(root, path))?.isFile() && readIfPresent(join(root, path));
    return content ? { ...state, hash: sha256(withLfEnds(content)) } : state;
  };
  return {
    ...found,
    records: new Map(found.manifest.modules.map((record) => [moduleKey(record), record])),
    files: new Map(paths.filter((path) => !isClutter(path)).map((path) => [path, stateOf(path)])),
    clutter: [...new Set(paths.filter(isClutter))],
    searched,
    miscased,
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

/** A folder that the settings no longer name is the user's again, but for what the last sync put there. */
function leftBySync({ manifest }: FoundManifest, folder: string, files: readonly string[]): string[] {
  const recorded = Layout.recorded(manifest);
  const generatedFiles = [`${folder}/${GIT_ATTRIBUTES_FILE}`, manifestPath(folder), MODULES_TXT];
  return files.filter(
    (file) => isClutter(file) || generatedFiles.includes(file) || recorded.ownerOf(file) !== undefined,
  );
}

/** Node reads a name that is not UTF-8 with replacement characters, and then cannot find the file by it. */
function assertUtf8Names(root: string, paths: readonly string[]): void {
  const path = paths.find((one) => one.includes("\ufffd") && !statIfPresent(join(root, one)));
  if (path === undefined) return;
  throw new VendepsError("workspace", `the name of ${path} is not UTF-8`, { hint: "Rename or remove that file." });
}

function assertOutputIsFile(root: string, output: string): void {
  if (!statIfPresent(join(root, output))?.isDirectory()) return;
  throw new VendepsError("workspace", `${output}, an output in [templates], is a folder`, {
    hint: "Name the file to write, or move the folder away.",
  });
}

function assertRealFolder(root: string, folder: string): void {
  for (const path of selfAndParents(folder)) {
    const stats = path === "" ? undefined : statIfPresent(join(root, path));
    if (stats === undefined || stats.isDirectory()) continue;
    throw new VendepsError("workspace", `${path} is a ${stats.isSymbolicLink() ? "link" : "file"}, not a folder`, {
      hint: `Remove it, or choose another folder in vendeps.toml. vendeps never writes through a link.`,
    });
  }
}
