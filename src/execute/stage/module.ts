// Stages one module: its sources, its BUILD files, and its record for the manifest.

import type { Problem } from "../../base/error.js";
import { sha256 } from "../../base/hash.js";
import { sortedBy, sortedUnique } from "../../base/order.js";
import { joinPath, relativeTo } from "../../base/slash-path.js";
import { analyzeModule } from "../../bazel/analyze/module.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import type { OwnPrefix } from "../../bazel/visibility.js";
import { formatReplacement, GO_KIND } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Settings } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { digestInFolder } from "../../plan/digest.js";
import { buildInputsDigest, patchDigest, selectionDigest } from "../../plan/input-digests.js";
import { digestLocalFolder } from "../../plan/local-folder.js";
import { type FileState, sameState } from "../../plan/state/file-state.js";
import { generatedPaths } from "../../plan/state/module-files.js";
import type { VendorState } from "../../plan/state/vendor-state.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";
import type { Context } from "../context.js";
import { goBuildFiles, kindBuildFiles } from "./build-files.js";
import { isMoved, type Origin, sumOf, withModuleSource } from "./module-source.js";
import type { ModuleWork } from "./module-work.js";
import type { StagedSources } from "./sources.js";
import type { Staging } from "./staging.js";
import { folderTree } from "./tree-source.js";

/** What all modules of one run share. */
export interface Stage {
  readonly context: Context;
  readonly root: string;
  readonly settings: Settings;
  readonly state: VendorState;
  readonly provided: ReadonlySet<string>;
  readonly ownPrefixes: readonly OwnPrefix[];
  readonly read: Workspace["read"];
  readonly staging: Staging;
}

export function openStage(
  context: Context,
  { workspace, state, provided, ownPrefixes }: SyncInputs,
  staging: Staging,
): Stage {
  const { root, settings, read } = workspace;
  return { context, root, settings, state, provided, ownPrefixes, read, staging };
}

export interface StagedModule {
  readonly record: ModuleRecord;
  /** All that the module is to have, from the workspace root. */
  readonly files: ReadonlyMap<string, FileState>;
  readonly warnings: readonly Problem[];
}

type BuildFacts =
  "packages" | "directories" | "buildFolders" | "buildDigest" | "buildInputs" | "copies" | "prebuilt" | "unbuildable";

interface Sources extends Pick<StagedSources, "files" | "analysis" | "warnings"> {
  readonly facts: Omit<ModuleRecord, BuildFacts>;
}

export async function stageModule(stage: Stage, work: ModuleWork): Promise<StagedModule> {
  const { settings, provided, ownPrefixes, read } = stage;
  const { module, folder, source, buildFiles, buildTemplate } = work;
  const sources =
    "vendored" in source ? presentSources(stage, work, source.vendored) : await freshSources(stage, work, source);

  const isProvided = (path: string) => provided.has(path);
  const build = sources.analysis
    ? goBuildFiles(work, sources.analysis, {
        settings,
        goVersion: sources.facts.goVersion,
        ownPrefixes,
        read,
        isProvided,
      })
    : await kindBuildFiles(work, settings, pathsIn(folder, sources.files.keys()));
  const generated = new Map<string, FileState>();
  for (const [path, content] of build.files) {
    const file = `${joinPath(folder, path)}/${BUILD_FILE}`;
    generated.set(file, stageContent(stage, file, content));
  }
  for (const [path, content] of build.copies) {
    generated.set(`${folder}/${path}`, stageContent(stage, `${folder}/${path}`, Buffer.from(content)));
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
    buildInputs: buildInputsDigest(module, settings, {
      buildFiles,
      buildTemplate,
      imports: packages,
      provided,
      ownPrefixes,
    }),
    copies: sortedUnique(build.copies.keys()),
    prebuilt: build.prebuilt,
    unbuildable: sortedBy(
      new Map(build.unbuildable.map(({ message, hint = "" }) => [message, { message, hint }])).values(),
      ({ message }) => message,
    ),
  };
  return {
    record,
    files: new Map([...sources.files, ...generated]),
    warnings: [...sources.warnings, ...build.unbuildable, ...build.warnings],
  };
}

/** Stages a small file, unless the workspace has it already. */
export function stageContent({ state, staging }: Stage, file: string, content: string | Buffer): FileState {
  const wanted = { hash: sha256(content), executable: false };
  if (!sameState(state.files.get(file), wanted, state.platform)) staging.write(file, content);
  return wanted;
}

function freshSources(stage: Stage, work: ModuleWork, origin: Origin): Promise<Sources> {
  const { context, root, settings, state } = stage;
  const { module, folder, foreignClaims, present, patches } = work;
  const request = {
    origin,
    patches,
    patchArgs: module.patchArgs,
    isMoved: isMoved(module, state.records.get(moduleKey(module))),
  };
  return withModuleSource(context, request, async (source) => {
    const sourceDigest = "folder" in origin ? digestLocalFolder(root, origin, state.index) : undefined;
    const { platform } = state;
    const job = {
      root,
      stagingRoot: stage.staging.root,
      platform,
      settings,
      module,
      source,
      folder,
      foreignClaims,
      present,
    };
    const weight = "archive" in source.origin ? source.origin.archive.unpackedSize : 0;
    const staged = await context.workers.run("stageSources", job, weight);
    const { files, goVersion, licenses, shadowed } = staged;
    const executable = [...files.keys()].filter((file) => files.get(file)?.executable);
    const found = { goVersion, licenses, shadowed, executables: sortedUnique(pathsIn(folder, executable)) };
    const facts = {
      ...found,
      kind: module.kind,
      name: module.name,
      version: module.version,
      replace: module.replace && formatReplacement(module.replace),
      sum: sumOf(source),
      sourceDigest,
      digest: digestOfStates(folder, files),
      patches: patches.map(({ name }) => name),
      patchArgs: module.patchArgs,
      patchDigest: patchDigest(patches),
      selection: selectionDigest(module, settings, found),
    };
    return { ...staged, facts };
  });
}

/** Sources that are proven fresh are read from the vendor folder, so that new BUILD files need no zip. */
function presentSources(
  { root, settings }: Stage,
  { module, folder, present }: ModuleWork,
  record: ModuleRecord,
): Sources {
  const generated = generatedPaths(record, folder);
  const files = new Map([...present].filter(([file]) => !generated.has(file)));
  const tree = folderTree({ folder: `${root}/${folder}`, paths: pathsIn(folder, files.keys()) });
  const analysis = module.kind === GO_KIND ? analyzeModule(tree, module, settings) : undefined;
  return { facts: record, files, analysis, warnings: [] };
}

function digestOfStates(folder: string, files: ReadonlyMap<string, FileState>): string {
  return digestInFolder(folder, files.keys(), (file) => files.get(file)?.hash ?? "");
}

function pathsIn(folder: string, files: Iterable<string>): string[] {
  return [...files].map((file) => relativeTo(file, folder));
}
