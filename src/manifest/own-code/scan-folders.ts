// Reads the Go and Bazel files in folders of the workspace. It takes and gives plain data, so any thread can run it.
import { statSync } from "node:fs";
import { unlessAbsent } from "../../base/files.js";
import { sha256 } from "../../base/hash.js";
import { joinPath } from "../../base/slash-path.js";
import { checkImportPath } from "../../go/module-path.js";
import { type FolderImports, type ImportUse, packageImports } from "../../go/source/package-imports.js";
import { scanStarlark, starlarkText } from "../../starlark/find-calls.js";
import { readForImports, readOwnFile } from "../file-limits.js";
import { type StarlarkSummary, summarizeStarlark } from "./starlark-summary.js";

export interface OwnImport extends Pick<ImportUse, "path" | "everywhere"> {
  /** From the workspace root. */
  readonly file: string;
  readonly testOnly: boolean;
}

/** Its files are named from the workspace root. */
export interface OwnPackage extends Pick<FolderImports, "isPackage" | "faults" | "customTags"> {
  readonly imports: readonly OwnImport[];
}

/** A folder with the names of the files to read in it. */
export interface FolderRequest {
  readonly path: string;
  readonly goFiles: readonly string[];
  readonly starlarkFiles: readonly string[];
  /** The stamp of a scan that the caller has already. */
  readonly knownStamp?: string;
}

export interface FolderScan {
  /** Undefined for a folder without Go files. */
  readonly go: OwnPackage | undefined;
  readonly starlark: readonly StarlarkSummary[];
  /** A hash of the names and stat data of the files. Undefined if a later change might not show in it. */
  readonly stamp: string | undefined;
}

export interface FoldersJob {
  readonly root: string;
  readonly folders: readonly FolderRequest[];
  /** Asks for stamps. Each includes `salt`, and is given only if no file has changed since `settledBy`. */
  readonly stamping?: { readonly salt: string; readonly settledBy: number };
}

/** Gives undefined for a folder that still has its `knownStamp`. */
export function scanFolders({ root, folders, stamping }: FoldersJob): (FolderScan | undefined)[] {
  return folders.map(({ path, goFiles, starlarkFiles, knownStamp }) => {
    const seen = stamping && stampOf(`${root}/${path}`, [...goFiles, ...starlarkFiles], stamping.salt);
    if (seen !== undefined && seen.stamp === knownStamp) return undefined;
    return {
      go: goFiles.length > 0 ? scanOwnPackage(root, path, goFiles) : undefined,
      starlark: starlarkFiles.map((name) => {
        const file = joinPath(path, name);
        return summarizeStarlark(scanStarlark(starlarkText(readOwnFile(root, file)) ?? "", file));
      }),
      stamp: seen && stamping && seen.changedAt < stamping.settledBy ? seen.stamp : undefined,
    };
  });
}

/** Like `go mod vendor`, this reads files under any tag. */
export function scanOwnPackage(root: string, folder: string, names: readonly string[]): OwnPackage {
  const files = names.map((name) => ({ name, read: () => readForImports(root, joinPath(folder, name)) }));
  const { isPackage, imports, testImports, faults, customTags } = packageImports(files, "any");
  const own = (uses: readonly ImportUse[], testOnly: boolean) =>
    uses
      .filter(({ path }) => checkImportPath(path) === undefined)
      .map(({ path, file, everywhere }) => ({ path, file: joinPath(folder, file), everywhere, testOnly }));
  return {
    isPackage,
    imports: own(imports, false).concat(own(testImports, true)),
    faults: faults.map(({ file, fault }) => ({ file: joinPath(folder, file), fault })),
    customTags: customTags.map(({ file, tag }) => ({ file: joinPath(folder, file), tag })),
  };
}

const FIELDS = 4;

/** It follows links, as reading does. */
function stampOf(folder: string, names: readonly string[], salt: string) {
  const numbers = new Float64Array(FIELDS * names.length);
  let changedAt = 0;
  names.forEach((name, index) => {
    const stats = unlessAbsent(() => statSync(`${folder}/${name}`));
    if (stats) numbers.set([stats.size, stats.ino, stats.mtimeMs, stats.ctimeMs], FIELDS * index);
    changedAt = Math.max(changedAt, stats?.ctimeMs ?? Infinity);
  });
  return { stamp: sha256(`${salt} ${Buffer.from(numbers.buffer).toString("latin1")} ${names.join("/")}`), changedAt };
}
