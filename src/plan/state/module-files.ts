import { sortedUnique } from "../../base/order.js";
import { joinPath, relativeTo } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { digestInFolder } from "../digest.js";
import type { Layout } from "../layout.js";
import { hashIn, type VendorState } from "./vendor-state.js";

/** The files that a module has on disk, from the workspace root, and how they compare with its record. */
export interface ModuleFiles {
  readonly folder: string;
  readonly sources: readonly string[];
  readonly generated: readonly string[];
  readonly sourcesIntact: boolean;
  readonly generatedIntact: boolean;
}

/** Where a module's generated files are, from the workspace root. */
export function generatedPaths(record: ModuleRecord, folder: string): ReadonlySet<string> {
  const listed = record.kind === GO_KIND ? [...record.packages.keys(), ...record.directories] : [record.name];
  const folders = [...listed.map((name) => relativeTo(name, record.name)), ...record.buildFolders];
  const paths = [...folders.map((path) => joinPath(path, BUILD_FILE)), ...(record.copies ?? [])];
  return new Set(paths.map((path) => `${folder}/${path}`));
}

export function inspectModuleFiles(
  state: VendorState,
  record: ModuleRecord,
  layout: Layout,
  files: readonly string[] = [],
): ModuleFiles {
  const folder = layout.folderOf(record);
  const expected = generatedPaths(record, folder);
  const isGenerated = (file: string) => expected.has(file);
  const sources = files.filter((file) => !isGenerated(file));
  const generated = files.filter(isGenerated);
  const executables = files.filter((file) => state.files.get(file)?.executable).map((file) => relativeTo(file, folder));
  const modesIntact =
    state.platform === "win32" || sortedUnique(executables).join("\n") === record.executables.join("\n");
  const matches = (group: readonly string[], digest: string) =>
    !group.some((file) => file.includes("\n")) && digestInFolder(folder, group, hashIn(state)) === digest;
  return {
    folder,
    sources,
    generated,
    sourcesIntact: modesIntact && matches(sources, record.digest),
    generatedIntact: matches(generated, record.buildDigest),
  };
}
