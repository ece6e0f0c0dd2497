import type { Problem } from "../../base/error.js";
import { sha256 } from "../../base/hash.js";
import { sortedUnique } from "../../base/order.js";
import { joinPath, relativeTo } from "../../base/slash-path.js";
import { analyzeModule } from "../../bazel/analyze/module.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { formatReplacement, GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { digestInFolder } from "../../plan/digest.js";
import { buildInputsDigest, patchDigest, selectionDigest } from "../../plan/inputs.js";
import type { KnownSums } from "../../plan/known-sums.js";
import type { Layout } from "../../plan/layout.js";
import { digestLocalFolder } from "../../plan/local-folder.js";
import { type FileState, sameState } from "../../plan/state/file-state.js";
import { generatedPaths } from "../../plan/state/module-files.js";
import type { VendorState } from "../../plan/state/vendor-state.js";
import type { Context } from "../context.js";
import { goBuildFiles, kindBuildFiles } from "./build-files.js";
import { sumOf, withModuleSource } from "./module-source.js";
import type { StagedSources } from "./sources.js";
import type { Staging } from "./staging.js";
import { folderTree } from "./tree-source.js";

/** What all modules of one run share. */
export interface Stage {
  readonly context: Context;
  readonly workspace: Workspace;
  readonly state: VendorState;
  readonly layout: Layout;
  readonly provided: ReadonlySet<string>;
  readonly knownSums: KnownSums;
  readonly staging: Staging;
}

export interface StagedModule {
  readonly record: ModuleRecord;
  /** All that the module is to have, from the workspace root. */
  readonly files: ReadonlyMap<string, FileState>;
  readonly warnings: readonly Problem[];
}

type BuildFacts = "packages" | "directories" | "buildFolders" | "buildDigest" | "buildInputs";

interface Sources extends Pick<StagedSources, "files" | "analysis" | "warnings"> {
  readonly facts: Omit<ModuleRecord, BuildFacts>;
}

/** Stages a module's BUILD files and, unless `keepSources`, its sources. `owned` are the files it has now. */
export async function stageModule(
  stage: Stage,
  module: ModuleSpec,
  owned: readonly string[],
  keepSources: boolean,
): Promise<StagedModule> {
  const { workspace, state, provided } = stage;
  const folder = stage.layout.folderOf(module);
  const present = new Map(owned.flatMap((file) => entryOf(state.files, file)));
  const earlier = keepSources ? state.records.get(moduleKey(module)) : undefined;
  const sources = earlier
    ? presentSources(stage, module, earlier, present)
    : await freshSources(stage, module, present);

  const build = sources.analysis
    ? goBuildFiles(workspace, module, sources.analysis, sources.facts.goVersion, provided)
    : await kindBuildFiles(workspace, module, pathsIn(folder, sources.files.keys()));
  const generated = new Map<string, FileState>();
  for (const [path, content] of build.files) {
    const file = `${joinPath(folder, path)}/${BUILD_FILE}`;
    generated.set(file, stageContent(stage, file, content));
  }

  const packages = sources.analysis?.packages ?? new Map();
  const directories = sortedUnique(module.directories.map(({ name }) => name));
  const listed = new Set(module.kind === GO_KIND ? [...packages.keys(), ...directories] : [module.name]);
  const record: ModuleRecord = {
    ...sources.facts,
    packages,
    directories,
    buildFolders: sortedUnique([...build.files.keys()].filter((path) => !listed.has(joinPath(module.name, path)))),
    buildDigest: digestOfStates(folder, generated),
    buildInputs: buildInputsDigest(workspace, module, packages, provided),
  };
  return {
    record,
    files: new Map([...sources.files, ...generated]),
    warnings: [...sources.warnings, ...build.warnings],
  };
}

/** Stages a small file, unless the workspace has it already. */
export function stageContent({ state, staging }: Stage, file: string, content: string | Buffer): FileState {
  const wanted = { hash: sha256(content), executable: false };
  if (!sameState(state.files.get(file), wanted, state.platform)) staging.write(file, content);
  return wanted;
}

function freshSources(stage: Stage, module: ModuleSpec, present: ReadonlyMap<string, FileState>): Promise<Sources> {
  const { context, workspace, state, layout } = stage;
  const { root, settings } = workspace;
  const folder = layout.folderOf(module);
  return withModuleSource(context, workspace, module, stage.knownSums, async (source) => {
    const { origin } = source;
    const sourceDigest = "folder" in origin ? digestLocalFolder(root, origin, state.index) : undefined;
    const job = {
      ...{ root, settings, module, source, folder, present },
      stagingRoot: stage.staging.root,
      platform: state.platform,
      foreignClaims: layout.foreignClaims(module),
    };
    const weight = "archive" in origin ? origin.archive.unpackedSize : 0;
    const staged = await context.workers.run("stageSources", job, weight);
    const { files, goVersion, licenses, shadowed } = staged;
    const executable = [...files.keys()].filter((file) => files.get(file)?.executable);
    const found = { goVersion, licenses, shadowed, executables: sortedUnique(pathsIn(folder, executable)) };
    const { kind, name, version, patches, patchArgs } = module;
    const facts = {
      ...{ kind, name, version, patches, patchArgs, sourceDigest, ...found },
      replace: module.replace && formatReplacement(module.replace),
      sum: sumOf(source),
      digest: digestOfStates(folder, files),
      patchDigest: patchDigest(workspace, module),
      selection: selectionDigest(module, settings, found),
    };
    return { ...staged, facts };
  });
}

/** Sources that are proven fresh are read from the vendor folder, so that new BUILD files need no zip. */
function presentSources(
  { workspace, layout }: Stage,
  module: ModuleSpec,
  record: ModuleRecord,
  present: ReadonlyMap<string, FileState>,
): Sources {
  const folder = layout.folderOf(module);
  const generated = generatedPaths(record, folder);
  const files = new Map([...present].filter(([file]) => !generated.has(file)));
  const tree = folderTree({ folder: `${workspace.root}/${folder}`, paths: pathsIn(folder, files.keys()) });
  const analysis = module.kind === GO_KIND ? analyzeModule(tree, module, workspace.settings) : undefined;
  return { facts: record, files, analysis, warnings: [] };
}

function digestOfStates(folder: string, files: ReadonlyMap<string, FileState>): string {
  return digestInFolder(folder, files.keys(), (file) => files.get(file)?.hash ?? "");
}

function pathsIn(folder: string, files: Iterable<string>): string[] {
  return [...files].map((file) => relativeTo(file, folder));
}

function entryOf<K, V>(map: ReadonlyMap<K, V>, key: K): [K, V][] {
  const value = map.get(key);
  return value === undefined ? [] : [[key, value]];
}
