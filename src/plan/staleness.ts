import { downloadOf, formatReplacement, type ModuleSpec } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "./actions.js";
import { buildInputsDigest, patchDigest, providedPackages, selectionDigest } from "./inputs.js";
import { collectKnownSums } from "./known-sums.js";
import type { Layout } from "./layout.js";
import { digestLocalFolder, listLocalFolder } from "./local-folder.js";
import { inspectModuleFiles } from "./state/module-files.js";
import type { VendorState } from "./state/vendor-state.js";

/** Why a module's sources, and its BUILD files, must be made again. No reason means proven fresh. */
export interface Staleness {
  readonly sources: readonly string[];
  /** Those of `sources` by which the patched module itself differs, whichever of its files are kept. */
  readonly origin: readonly string[];
  readonly build: readonly string[];
}

export const SOURCES_DIFFER = "its files differ from the recorded digest";
export const BUILD_FILES_DIFFER = "its BUILD files differ from the recorded digest";

const BUILD_INPUTS_CHANGED = "a field, setting, build_file or dependency that its BUILD files use changed";
const WITHOUT_RECORD = {
  absent: "it is not vendored yet",
  sound: "it is not vendored yet",
  damaged: "the cache manifest cannot be read",
  original: "the cache manifest is the original tool's",
};

/** Compares modules with their records and with what is on disk. */
export function stalenessJudge(
  workspace: Workspace,
  state: VendorState,
  layout: Layout,
  owned: ReadonlyMap<string | undefined, readonly string[]>,
): (module: ModuleSpec) => Staleness {
  const provided = providedPackages(workspace);
  const knownSums = collectKnownSums(workspace, state);

  function originChanges(module: ModuleSpec, record: ModuleRecord): string[] {
    const replace = module.replace && formatReplacement(module.replace);
    if (module.version !== record.version) return [`its version changed from ${record.version} to ${module.version}`];
    if (replace !== record.replace)
      return [`its replacement changed from ${record.replace ?? "none"} to ${replace ?? "none"}`];
    if (module.replace?.type === "folder") {
      const local = listLocalFolder(workspace, module, module.replace.folder);
      return digestLocalFolder(workspace.root, local, state.index) === record.sourceDigest
        ? []
        : [`${replace} changed`];
    }
    if (record.sum === undefined) return ["its hash is not recorded"];
    const download = downloadOf(module);
    const disagreeing = download ? knownSums(download).filter((pin) => pin.sum !== record.sum) : [];
    return disagreeing.map((pin) => `its hash is ${record.sum} in the cache manifest but ${pin.sum} in ${pin.origin}`);
  }

  function patchChanges(module: ModuleSpec, record: ModuleRecord): string[] {
    if (!sameList(module.patches, record.patches)) return ["its list of patches changed"];
    if (!sameList(module.patchArgs, record.patchArgs)) return ["its patch_args changed"];
    return patchDigest(workspace, module) === record.patchDigest
      ? []
      : [`a patch changed (${module.patches.join(", ")})`];
  }

  function selectionChanges(module: ModuleSpec, record: ModuleRecord): string[] {
    const before = state.manifest.folders.get(module.kind);
    const now = layout.folders.get(module.kind);
    if (before !== now) return [`its folder changed from ${before} to ${now}`];
    if (record.shadowed.length > 0 && !sameList(record.shadowed, layout.foreignClaims(module))) {
      return ["the modules inside its folder changed"];
    }
    if (selectionDigest(module, workspace.settings, record) === record.selection) return [];
    const samePackages =
      module.packages.length === record.packages.size && module.packages.every(({ name }) => record.packages.has(name));
    return [samePackages ? "a field or setting that selects its files changed" : "its list of packages changed"];
  }

  return (module) => {
    const record = state.condition === "original" ? undefined : state.records.get(moduleKey(module));
    const origin = record
      ? [...originChanges(module, record), ...patchChanges(module, record)]
      : [WITHOUT_RECORD[state.condition]];
    const sources = [...origin, ...(record ? selectionChanges(module, record) : [])];
    if (record === undefined || sources.length > 0) return { origin, sources, build: [] };
    const files = inspectModuleFiles(state, record, layout, owned.get(moduleKey(module)));
    const inputsChanged = buildInputsDigest(workspace, module, record.packages, provided) !== record.buildInputs;
    return {
      origin,
      sources: files.sourcesIntact ? [] : [SOURCES_DIFFER],
      build: inputsChanged ? [BUILD_INPUTS_CHANGED] : files.generatedIntact ? [] : [BUILD_FILES_DIFFER],
    };
  };
}

function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}
