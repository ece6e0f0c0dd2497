// `diff`: what a reviewer needs to know about the change between two vendored trees. It reads only the two trees, so it
// needs no network and no cache, and it trusts no digest in a manifest to tell which files changed.
import { cached } from "../base/cached.js";
import { type Host, stopIfInterrupted, warn } from "../base/host.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { baseName, parentOf } from "../base/slash-path.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { Importers } from "./affected.js";
import { type ChangedFile, changedPaths, describeChange, readFiles } from "./changed-files.js";
import { type ModuleReview, reviewModule, type Trees } from "./module-review.js";
import type { Comparison } from "./revisions.js";
import { readVendoredTree, type VendoredTree } from "./vendored-tree.js";

export interface Review {
  readonly from: string;
  readonly to: string | undefined;
  /** Those in which anything changed, sorted by kind, then name. */
  readonly modules: readonly ModuleReview[];
  /** The manifest and the other files that are generated for the whole tree. */
  readonly generatedFiles: readonly ChangedFile[];
  /** Files in a vendored folder that belong to no module. */
  readonly strayFiles: readonly ChangedFile[];
}

const NO_MODULE = "";
const TREE_FILES = ["manifest.bzl", "modules.txt", ".gitattributes", "repos.bzl", "BUILD.bazel"];

export async function review(host: Host, workspace: Workspace, comparison: Comparison): Promise<Review> {
  const { from, to } = comparison;
  const before = await readVendoredTree(comparison.before, `in ${from}`, workspace.settings);
  const after = await readVendoredTree(comparison.after, to ? `in ${to}` : "on disk", workspace.settings);
  warnIfUnsynced(host, after, to);
  const folders = sortedUnique([...before.folders, ...after.folders]);
  const counts = await comparison.lineCounts(folders);
  const trees: Trees = { before, after, counts, importers: new Importers(workspace, [...after.records.values()]) };

  const owned = new Map<string, string[]>();
  for (const path of changedPaths(before, after)) {
    const owner = (after.files.has(path) ? after : before).layout.ownerOf(path);
    cached(owned, owner ?? NO_MODULE, () => []).push(path);
  }
  const modules: ModuleReview[] = [];
  for (const [key, record] of sortedBy(new Map([...before.records, ...after.records]), ([key]) => key)) {
    stopIfInterrupted(host);
    modules.push(await reviewModule(trees, record, owned.get(key) ?? []));
  }

  const paths = owned.get(NO_MODULE) ?? [];
  const [old, now] = [await readFiles(before, paths), await readFiles(after, paths)];
  const others = paths.map((path) => describeChange(path, old.get(path), now.get(path), counts.get(path)));
  const isGenerated = ({ path }: ChangedFile) =>
    folders.includes(parentOf(path)) && TREE_FILES.includes(baseName(path));
  return {
    from,
    to,
    modules: modules.filter(isChanged),
    generatedFiles: others.filter(isGenerated),
    strayFiles: others.filter((file) => !isGenerated(file)),
  };
}

function isChanged({ before, after, files, generatedFiles, patches }: ModuleReview): boolean {
  return JSON.stringify(before) !== JSON.stringify(after) || files.length + generatedFiles.length + patches.length > 0;
}

function warnIfUnsynced(host: Host, { specs, records, folders }: VendoredTree, commit: string | undefined): void {
  const [, module] =
    [...specs].find(([key, { version }]) => records.has(key) && records.get(key)?.version !== version) ?? [];
  if (module === undefined) return;
  warn(host, {
    message: `${DEPS_FILE} has ${module.name} ${module.version}, but this report is of ${folders[0]}/, which has another version`,
    hint: `Run \`vendeps tidy\`${commit ? ` on ${commit}, commit the result` : ""}, and make the report again.`,
  });
}
