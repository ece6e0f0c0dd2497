import { memoized } from "../../base/cached.js";
import { joinPath } from "../../base/slash-path.js";
import { BUILD_FILE } from "../../bazel/labels.js";
import { readBazelModule, readStarlark, WORKSPACE_FILES } from "../../manifest/bazel-module/read.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { type Directive, type StarlarkSummary, summarizeStarlark } from "../../manifest/own-code/starlark-summary.js";
import type { Workspace } from "../../manifest/workspace.js";
import { type FoundCall, type ScannedFile, scanStarlark } from "../../starlark/find-calls.js";
import { folderScansOf } from "./own-disk.js";
import type { OwnFolder } from "./own-folders.js";

/** The workspace's own MODULE.bazel, WORKSPACE, BUILD and .bzl files, as they will be once its edits are written. */
export class StarlarkSources {
  readonly all: StarlarkSummary[];
  /** By Bazel package. */
  readonly buildFiles = new Map<string, StarlarkSummary>();
  /** Gives a file's tokens and calls. */
  readonly scan: (file: string) => ScannedFile;

  constructor(workspace: Workspace, folders: readonly OwnFolder[]) {
    const { read, edits } = workspace;
    const { sources } = readBazelModule(read);
    const scanAnew = (file: string) => scanStarlark(readStarlark(read, file) ?? "", file);
    this.scan = memoized((file) => sources.find((source) => source.file === file) ?? scanAnew(file));
    this.all = sources.map(summarizeStarlark);
    const readAhead = folderScansOf(workspace);
    for (const folder of folders) {
      const { path, files } = folder;
      const buildFile = buildFileIn(folder);
      // `migrate` may be about to write a file of macros at the root.
      const withNew = path === "" ? { ...folder, files: [...new Set([...files, ...edits.keys()])] } : folder;
      for (const name of starlarkFilesIn(withNew)) {
        const file = joinPath(path, name);
        const known = edits.has(file) ? undefined : readAhead.get(path)?.starlark.find((one) => one.file === file);
        const summary = known ?? summarizeStarlark(scanAnew(file));
        this.all.push(summary);
        if (name === buildFile) this.buildFiles.set(path, summary);
      }
    }
  }

  scanned(isWanted: (summary: StarlarkSummary) => boolean): ScannedFile[] {
    return this.all.filter(isWanted).map(({ file }) => this.scan(file));
  }

  /** The calls of every function whose name matches. */
  calls(callee: RegExp): { source: ScannedFile; call: FoundCall }[] {
    const matches = memoized((name) => callee.test(name));
    return this.scanned(({ callees }) => callees.some(matches)).flatMap((source) =>
      source.calls.filter(({ name }) => matches(name)).map((call) => ({ source, call })),
    );
  }

  /** The `# gazelle:NAME …` comments of the BUILD files. */
  directives(wanted: string): (Pick<Directive, "words"> & { folder: string; at: { file: string; line: number } })[] {
    const found = [];
    for (const [folder, { file, directives }] of this.buildFiles) {
      for (const { name, words, line } of directives)
        if (name === wanted) found.push({ words, folder, at: { file, line } });
    }
    return found;
  }
}

function buildFileIn({ files }: OwnFolder): string {
  return files.includes(BUILD_FILE) ? BUILD_FILE : "BUILD";
}

export function starlarkFilesIn(folder: OwnFolder): string[] {
  const buildFile = buildFileIn(folder);
  return folder.files.filter(
    (name) =>
      name === buildFile ||
      (name.endsWith(".bzl") ? name !== DEPS_FILE || folder.path !== "" : WORKSPACE_FILES.includes(name)),
  );
}
