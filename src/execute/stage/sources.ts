import { dirname, join, relative } from "node:path";
import type { Problem } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { globMatcher } from "../../base/glob.js";
import { sha256 } from "../../base/hash.js";
import { goLineOf } from "../../go/mod-file.js";
import { identifyLicenses } from "../../license/identify.js";
import { someFiles } from "../../license/notice-files.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { LicenseFile } from "../../manifest/record/record.js";
import type { Settings } from "../../manifest/settings/settings.js";
import { type FileState, linkState, sameState } from "../../plan/state/file-state.js";
import { idlePatchWarnings } from "./idle-patches.js";
import { idleGlobs, type Pruned, prune } from "./prune.js";
import { withReadCache } from "./read-cache.js";
import { Staging } from "./staging.js";
import { type TreeSource, withTree } from "./tree-source.js";

export interface SourceJob {
  readonly root: string;
  /** The folder whose `.vendeps/` takes the staged files. */
  readonly stagingRoot: string;
  readonly platform: string;
  readonly settings: Settings;
  readonly module: ModuleSpec;
  readonly source: TreeSource;
  /** The module's folder, from the workspace root. */
  readonly folder: string;
  readonly foreignClaims: readonly string[];
  /** The files that the module has now, from the workspace root. */
  readonly present: ReadonlyMap<string, FileState>;
}

export interface StagedSources extends Omit<Pruned, "kept"> {
  /** All that the module is to have, from the workspace root. Only those that differ from `present` were staged. */
  readonly files: ReadonlyMap<string, FileState>;
  readonly goVersion: string | undefined;
  readonly licenses: readonly LicenseFile[];
  readonly warnings: readonly Problem[];
}

const LARGEST_HELD_FILE = 8 << 20;

/** Prunes a module and stages its files. */
export function stageSources(job: SourceJob): Promise<StagedSources> {
  return withTree(job.source, (tree) => stageFrom(withReadCache(tree), job));
}

async function stageFrom(tree: FileTree, job: SourceJob): Promise<StagedSources> {
  const { kept, analysis, shadowed } = prune(tree, job.module, job.settings, job.foreignClaims);
  const isExecutable = globMatcher(job.module.executables);
  const staging = new Staging(job.stagingRoot);
  const files = new Map<string, FileState>();
  for (const path of kept) {
    const executable = job.source.executable?.get(path) ?? isExecutable(path);
    // The go command refuses to embed a link.
    const isLinked = job.module.link && !analysis?.embedded.has(path);
    files.set(`${job.folder}/${path}`, await stageFile(job, staging, tree, path, { executable, isLinked }));
  }
  return {
    files,
    analysis,
    shadowed,
    goVersion: tree.has("go.mod") ? goLineOf(tree.read("go.mod").toString()) : undefined,
    licenses: await identifyLicenses(
      someFiles(kept, (path) => tree.read(path)),
      job.module.name,
    ),
    warnings: [
      ...[...idleGlobs(tree, job.module), ...unlinkedFiles(job.module, analysis?.embedded)],
      ...idlePatchWarnings(job.source, tree, kept, job.module),
    ],
  };
}

function unlinkedFiles({ name, link, at }: ModuleSpec, embedded: ReadonlySet<string> = new Set()): Problem[] {
  const [first] = embedded;
  if (!link || first === undefined) return [];
  const more = embedded.size > 1 ? ` and ${embedded.size - 1} more` : "";
  const message = `${name} is linked, but what it embeds is copied, since Go cannot embed a link: ${first}${more}`;
  return [{ message, at, hint: "Run `vendeps sync` after you edit an embedded file." }];
}

async function stageFile(
  job: SourceJob,
  staging: Staging,
  tree: FileTree,
  path: string,
  { executable, isLinked }: { readonly executable: boolean; readonly isLinked: boolean },
): Promise<FileState> {
  const target = `${job.folder}/${path}`;
  const isPresent = (state: FileState) => sameState(job.present.get(target), state, job.platform);
  const { origin } = job.source;
  if (isLinked && "folder" in origin) {
    const link = relative(dirname(join(job.root, target)), join(origin.folder, path));
    if (!isPresent(linkState(link))) staging.link(target, link);
    return linkState(link);
  }
  const knownHash = tree.knownHash(path);
  if (knownHash !== undefined && isPresent({ hash: knownHash, executable })) return { hash: knownHash, executable };
  if (tree.size(path) > LARGEST_HELD_FILE) {
    const state = { hash: await staging.writeChunks(target, tree.chunks(path), executable), executable };
    if (isPresent(state)) staging.discard(target);
    return state;
  }
  const content = tree.read(path);
  const state = { hash: knownHash ?? sha256(content), executable };
  if (!isPresent(state)) staging.write(target, content, executable);
  return state;
}
