import { join } from "node:path";
import { VendepsError } from "../base/error.js";
import { listIfReadable, readIfPresent, statIfPresent } from "../base/files.js";
import { sortedBy } from "../base/order.js";
import { baseName, cleanRelative, joinPath, parentOf } from "../base/slash-path.js";
import { type CacheManifest, MANIFEST_NAME, type ModuleRecord } from "../manifest/record.js";
import { conflictSides, parseCacheManifest } from "../manifest/record-file.js";
import { DEPS_FILE, GO_KIND } from "../manifest/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "./actions.js";
import { manifestPath } from "./layout.js";
import { StatIndex } from "./stat-index.js";

export interface FoundManifest {
  /** "original": written by the original tool. "damaged": unreadable or in a merge conflict. */
  readonly condition: "absent" | "original" | "damaged" | "sound";
  /** The vendor folder that holds it, which is not today's when `vendor_dir` has changed. */
  readonly folder: string;
  /** What could be read of it. */
  readonly manifest: CacheManifest;
}

const SEARCH_DEPTH = 4;

/** The cache manifest of the last sync. */
export function findManifest(workspace: Workspace): FoundManifest {
  const { root, settings } = workspace;
  const folder = settings.vendorDir;
  const nothing = { format: undefined, folders: new Map([[GO_KIND, folder]]), outputs: [], modules: [] };
  const bytes = readManifestBytes(root, folder);
  if (bytes === undefined) {
    const lastSeen = StatIndex.load(root)
      .knownPaths()
      .filter((path) => baseName(path) === MANIFEST_NAME && cleanRelative(path) === path);
    const moved =
      lastSeen.flatMap((path) => findMoved(root, parentOf(path), 0) ?? [])[0] ?? findMoved(root, "", SEARCH_DEPTH);
    return moved ?? { condition: "absent", folder, manifest: { ...nothing, folders: new Map() } };
  }
  const parsed = parseCacheManifest(bytes, manifestPath(folder));
  const manifest = parsed ?? mergeSides(conflictSides(bytes, manifestPath(folder)), workspace) ?? nothing;
  // The user may have moved the whole folder by hand.
  const folders = new Map([...manifest.folders, [GO_KIND, folder]]);
  const condition = parsed === undefined ? "damaged" : parsed.format === undefined ? "original" : "sound";
  return { condition, folder, manifest: { ...manifest, folders } };
}

/** The records of the last sync, for commands that explain the tree instead of changing it. */
export function readRecords(workspace: Workspace): readonly ModuleRecord[] {
  const { condition, folder, manifest } = findManifest(workspace);
  if (condition === "sound" || (condition === "absent" && workspace.modules.length === 0)) return manifest.modules;
  const fault = { absent: "does not exist", original: "is in the original tool's format", damaged: "cannot be read" };
  throw new VendepsError("workspace", `${manifestPath(folder)} ${fault[condition]}`, { hint: "Run `vendeps sync`." });
}

function readManifestBytes(root: string, folder: string): Buffer | undefined {
  const path = join(root, manifestPath(folder));
  const stats = statIfPresent(path);
  return stats && (stats.isFile() ? readIfPresent(path) : Buffer.from("not a file"));
}

/** A manifest that names its own folder as the vendor folder was left there by a change of `vendor_dir`. */
function findMoved(root: string, folder: string, depth: number): FoundManifest | undefined {
  const entries = listIfReadable(join(root, folder));
  const has = (name: string) => entries.some((entry) => entry.name === name);
  if (folder !== "" && has(DEPS_FILE) && !has(MANIFEST_NAME)) return undefined;
  const bytes = has(MANIFEST_NAME) && folder !== "" ? readManifestBytes(root, folder) : undefined;
  const manifest = bytes && parseCacheManifest(bytes, manifestPath(folder));
  if (manifest?.format !== undefined && manifest.folders.get(GO_KIND) === folder) {
    return { condition: "sound", folder, manifest };
  }
  for (const entry of depth > 0 ? sortedBy(entries, ({ name }) => name) : []) {
    if (!entry.isDirectory() || entry.name === ".git" || entry.name === "node_modules") continue;
    const found = findMoved(root, joinPath(folder, entry.name), depth - 1);
    if (found) return found;
  }
  return undefined;
}

/** Of each module's two records, takes the one for the version in deps.bzl. Digests then prove or refute it. */
function mergeSides(sides: readonly CacheManifest[], workspace: Workspace): CacheManifest | undefined {
  const [first] = sides;
  if (first === undefined) return undefined;
  const wanted = new Map(workspace.modules.map((module) => [moduleKey(module), module.version]));
  const records = new Map<string, ModuleRecord>();
  for (const record of sides.flatMap((side) => side.modules)) {
    const key = moduleKey(record);
    if (records.get(key)?.version !== wanted.get(key) || !records.has(key)) records.set(key, record);
  }
  return {
    format: first.format,
    folders: new Map(sides.flatMap((side) => [...side.folders])),
    outputs: sides.flatMap((side) => side.outputs),
    modules: sortedBy(records.values(), moduleKey),
  };
}
