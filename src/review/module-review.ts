// What changed in one module, and whether the manifest accounts for it.
import { sortedUnique } from "../base/order.js";
import { relativeTo } from "../base/slash-path.js";
import { parseExpression } from "../license/expression.js";
import { moduleLicense, printModuleLicense } from "../license/module-license.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import { moduleKey } from "../plan/actions.js";
import { changedPackages, type Importers } from "./affected.js";
import { type ChangedFile, describeChange, readFiles } from "./changed-files.js";
import { newPowers, type Power, powersIn } from "./powers.js";
import type { LineCount } from "./revisions.js";
import type { VendoredTree } from "./vendored-tree.js";

/** A module on one side. */
export interface ModuleState {
  readonly version: string;
  readonly replace: string | undefined;
  /** An SPDX expression, "unknown" or "missing". Undefined when the tree was not written by vendeps. */
  readonly license: string | undefined;
}

export interface ModuleReview {
  readonly kind: string;
  readonly module: string;
  /** Absent for a module that is new. */
  readonly before: ModuleState | undefined;
  /** Absent for a module that is dropped. */
  readonly after: ModuleState | undefined;
  /** Those of the changed files that no change of version, patches or selection accounts for. */
  readonly unexplained: readonly string[];
  /** The module's own files. */
  readonly files: readonly ChangedFile[];
  readonly generatedFiles: readonly ChangedFile[];
  readonly addedPackages: readonly string[];
  readonly removedPackages: readonly string[];
  /** The licence files whose text changed, from the module's root. */
  readonly licenseFiles: readonly string[];
  readonly patches: readonly { readonly patch: string; readonly change: "added" | "removed" | "changed" }[];
  readonly powers: readonly Power[];
  /** The workspace's own packages, as folders. */
  readonly affected: readonly string[];
}

export interface Trees {
  readonly before: VendoredTree;
  readonly after: VendoredTree;
  readonly counts: ReadonlyMap<string, LineCount>;
  readonly importers: Importers;
}

/** `paths` are the module's files that differ, and `record` is its record on either side. */
export async function reviewModule(
  trees: Trees,
  record: ModuleRecord,
  paths: readonly string[],
): Promise<ModuleReview> {
  const { before, after, counts, importers } = trees;
  const key = moduleKey(record);
  const [old, now] = [before.records.get(key), after.records.get(key)];
  const [oldContent, content] = [await readFiles(before, paths), await readFiles(after, paths)];
  const changes = paths.map((path) => describeChange(path, oldContent.get(path), content.get(path), counts.get(path)));
  const isGenerated = ({ path }: ChangedFile) => before.generated.has(path) || after.generated.has(path);
  const files = changes.filter((file) => !isGenerated(file));
  const generatedFiles = changes.filter(isGenerated);
  const unexplained = old && now ? unexplainedFiles(trees, old, now, files, generatedFiles) : [];
  const folder = after.layout.folderOf(record);
  const isRewritten = (path: string) =>
    files.some((file) => file.path === `${folder}/${path}` && file.change === "changed");
  const packagesOnlyIn = (one?: ModuleRecord, other?: ModuleRecord) =>
    [...(one?.packages.keys() ?? [])].filter((name) => !other?.packages.has(name));
  return {
    kind: record.kind,
    module: record.name,
    before: old && stateOf(before, old),
    after: now && stateOf(after, now),
    unexplained,
    files,
    generatedFiles,
    addedPackages: packagesOnlyIn(now, old),
    removedPackages: packagesOnlyIn(old, now),
    licenseFiles: now?.licenses.map(({ path }) => path).filter(isRewritten) ?? [],
    patches: patchChanges(trees, old, now),
    powers: await powersGained(trees, record, content),
    affected: now
      ? importers.of(
          now,
          await changedPackages(
            after,
            now,
            files.map(({ path }) => path),
          ),
        )
      : [],
  };
}

function stateOf({ specs }: VendoredTree, record: ModuleRecord): ModuleState {
  const { version, replace, selection } = record;
  const declared = specs.get(moduleKey(record))?.license;
  const license = moduleLicense(record, declared === undefined ? undefined : parseExpression(declared));
  return { version, replace, license: selection ? printModuleLicense(license) : undefined };
}

/** A new selection accounts for files that come and go. Only a new source accounts for other content in the same file. */
function unexplainedFiles(
  { before, after }: Trees,
  old: ModuleRecord,
  now: ModuleRecord,
  files: readonly ChangedFile[],
  generatedFiles: readonly ChangedFile[],
): string[] {
  const isSame = (...fields: (keyof ModuleRecord)[]) =>
    fields.every((field) => String(old[field]) === String(now[field]));
  if (!isSame("version", "replace", "sourceDigest", "patchDigest", "patchArgs")) return [];
  if (before.layout.folderOf(old) !== after.layout.folderOf(now)) return [];
  const keptItsOwner = (path: string) => before.layout.ownerOf(path) === after.layout.ownerOf(path);
  const sources = files.filter(
    ({ path, change }) => keptItsOwner(path) && (change === "changed" || isSame("selection")),
  );
  const generated = isSame("selection", "buildInputs") ? generatedFiles : [];
  return sortedUnique([...sources, ...generated].map(({ path }) => path));
}

function patchChanges({ before, after }: Trees, old?: ModuleRecord, now?: ModuleRecord): ModuleReview["patches"] {
  const [was, is] = [old?.patches ?? [], now?.patches ?? []];
  // Git may convert the line ends of the copy on disk.
  const textIn = (tree: VendoredTree, patch: string) =>
    tree.patches.get(patch)?.toString("latin1").replace(/\r+\n/g, "\n");
  const changes = sortedUnique([...was, ...is]).flatMap((patch): ModuleReview["patches"] => {
    if (!was.includes(patch) || !is.includes(patch))
      return [{ patch, change: is.includes(patch) ? "added" : "removed" }];
    return textIn(before, patch) === textIn(after, patch) ? [] : [{ patch, change: "changed" }];
  });
  const isAppliedOtherwise = String([was, old?.patchArgs]) !== String([is, now?.patchArgs]);
  return changes.length === 0 && isAppliedOtherwise ? is.map((patch) => ({ patch, change: "changed" })) : changes;
}

/** A new power shows in a changed file, so the old files are read only if one of those has any. */
async function powersGained({ before, after }: Trees, record: ModuleRecord, changed: ReadonlyMap<string, Buffer>) {
  const powersOf = ({ layout }: VendoredTree, files: ReadonlyMap<string, Buffer>) =>
    powersIn([...files].map(([path, content]) => [relativeTo(path, layout.folderOf(record)), content]));
  const powers = powersOf(after, changed);
  if (powers.length === 0) return [];
  const oldPaths = [...before.files.keys()].filter((path) => before.layout.ownerOf(path) === moduleKey(record));
  return newPowers(powers, powersOf(before, await readFiles(before, oldPaths)));
}
