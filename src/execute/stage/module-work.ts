// Turns one module's actions into the work of staging it, with the content of every file that they name.
import { joinPath, parentOf, relativeTo } from "../../base/slash-path.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { type ModuleAction, moduleKey } from "../../plan/actions.js";
import { type BuildInputs, type NamedFile, readBuildTemplate, readInput, readPatches } from "../../plan/inputs.js";
import { listLocalFolder } from "../../plan/local-folder.js";
import type { FileState } from "../../plan/state/file-state.js";
import type { SyncInputs } from "../../plan/sync-inputs.js";
import { downloadOrigin, type Origin } from "./module-source.js";

export interface ModuleWork extends BuildInputs {
  readonly module: ModuleSpec;
  /** From the workspace root. */
  readonly folder: string;
  /** The folders inside it where other modules' files go. */
  readonly foreignClaims: readonly string[];
  /** The files that it has now, from the workspace root. */
  readonly present: ReadonlyMap<string, FileState>;
  /** Where its sources come from, or the record of the vendored ones if they stay. */
  readonly source: Origin | { readonly vendored: ModuleRecord };
  readonly patches: readonly NamedFile[];
}

export function moduleWork(inputs: SyncInputs, module: ModuleSpec, actions: readonly ModuleAction[]): ModuleWork {
  const { workspace, state, layout, owned, knownSums } = inputs;
  const folder = layout.folderOf(module);
  const vendored = state.records.get(moduleKey(module));
  let source: ModuleWork["source"] | undefined = vendored && { vendored };
  let patches: NamedFile[] = [];
  let buildTemplate: NamedFile | undefined;
  const buildFiles = new Map<string, Buffer>();
  for (const action of actions) {
    switch (action.type) {
      case "DownloadGoModule":
        source = downloadOrigin({ ...module, version: action.version }, knownSums);
        break;
      case "CopyLocalModule":
        source = listLocalFolder(workspace, module, action.source);
        break;
      case "ApplyPatches":
        patches = readPatches(workspace, { ...module, patches: action.patches });
        break;
      case "CopyBUILD": {
        const name = joinPath(module.name, relativeTo(parentOf(action.path), folder));
        const at = module.packages.find((spec) => spec.name === name)?.at ?? module.at;
        buildFiles.set(name, readInput(workspace, action.source, "build_file", at));
        break;
      }
      case "GenerateBUILD":
        buildTemplate = readBuildTemplate(workspace, module.kind);
        break;
      default:
        action satisfies never;
    }
  }
  if (source === undefined) throw new Error(`no action gives ${module.name} its sources`);
  const present = new Map<string, FileState>();
  for (const file of owned.get(moduleKey(module)) ?? []) {
    const found = state.files.get(file);
    if (found) present.set(file, found);
  }
  return {
    module,
    folder,
    foreignClaims: layout.foreignClaims(module),
    present,
    source,
    patches,
    buildFiles,
    buildTemplate,
  };
}
