import type { Problem } from "../../base/error.js";
import { type FileTree, filterTree } from "../../base/file-tree.js";
import { globMatcher } from "../../base/glob.js";
import { isWithin, parentOf, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { isAlwaysDropped } from "../../bazel/analyze/dropped-files.js";
import { analyzeModule, type ModuleAnalysis } from "../../bazel/analyze/module.js";
import { noticeFilesOf } from "../../license/notice-files.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { Settings } from "../../manifest/settings/settings.js";
import { isClutter } from "../../plan/state/file-state.js";

export interface Pruned {
  /** From the module root. */
  readonly kept: readonly string[];
  /** Undefined for a module of a custom kind. */
  readonly analysis: ModuleAnalysis | undefined;
  /** All of `foreignClaims` if any of them displaced a file, and else none. */
  readonly shadowed: readonly string[];
}

/** Chooses the files to vendor. `foreignClaims` are the folders in the module where other modules' files go. */
export function prune(
  tree: FileTree,
  module: ModuleSpec,
  settings: Settings,
  foreignClaims: readonly string[],
): Pruned {
  const isExcluded = globMatcher([...module.exclude, ...(settings.kinds.get(module.kind)?.exclude ?? [])]);
  const available = filterTree(tree, (path) => !isClutter(path) && !isExcluded(path));
  const chosen = choose(available, module, settings);
  const isDisplaced = displacedBy(foreignClaims, module);
  if (foreignClaims.length === 0 || !chosen.kept.some(isDisplaced)) return { ...chosen, shadowed: [] };
  const own = filterTree(available, (path) => !isDisplaced(path));
  return { ...choose(own, module, settings), shadowed: foreignClaims };
}

/** Warnings for the globs of a module that match none of its files, which are likely mistakes. */
export function idleGlobs(tree: FileTree, module: ModuleSpec): Problem[] {
  return (["include", "exclude", "executables"] as const).flatMap((field) =>
    module[field]
      .filter((glob) => !tree.paths.some(globMatcher([glob])))
      .map((glob) => ({
        message: `the ${field} glob "${glob}" matches no file of ${module.name}`,
        at: module.at,
        hint: 'Globs count from the module\'s root and match files: "docs/**" takes a whole folder.',
      })),
  );
}

function choose(tree: FileTree, module: ModuleSpec, settings: Settings): Omit<Pruned, "shadowed"> {
  const kind = settings.kinds.get(module.kind);
  const analysis = kind ? undefined : analyzeModule(tree, module, settings);
  const globs = [...module.include, ...(kind?.include ?? [])];
  const isIncluded = kind && globs.length === 0 ? () => true : globMatcher(globs);
  const kept = new Set(analysis?.neededFiles);
  for (const path of tree.paths) {
    if ((isIncluded(path) || path === kind?.modFile) && !isAlwaysDropped(path)) kept.add(path);
  }
  const folders = new Set([""]);
  for (const path of kept) {
    for (let folder = parentOf(path); !folders.has(folder); folder = parentOf(folder)) folders.add(folder);
  }
  for (const path of noticeFilesOf(tree, folders)) if (!isAlwaysDropped(path)) kept.add(path);
  return { kept: [...kept], analysis };
}

function displacedBy(foreignClaims: readonly string[], module: ModuleSpec): (path: string) => boolean {
  const foreign = new Set(foreignClaims);
  const own = new Set([...module.packages, ...module.directories].map(({ name }) => relativeTo(name, module.name)));
  return (path) => {
    for (const place of selfAndParents(path)) {
      if (foreign.has(place)) return true;
      if (own.has(place)) break;
    }
    return foreignClaims.some((claim) => isWithin(claim, path));
  };
}
