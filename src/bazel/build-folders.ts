// A file belongs to the Bazel package of the nearest BUILD file above it. This decides which folders of a module get
// one, and which files each must export to the others.
import { cached } from "../base/cached.js";
import { globMatcher } from "../base/glob.js";
import { sortedBy, sortedUnique } from "../base/order.js";
import { baseName, joinPath, parentOf, relativeTo } from "../base/slash-path.js";
import type { BuildFolder, PackageAnalysis } from "./analyze/analysis.js";
import type { ModuleScope } from "./analyze/package-scope.js";
import { mapFiles, withoutNameClashes } from "./copies.js";
import { BUILD_FILE, checkLabel, owningFolder, ruleNames, substituteFor } from "./labels.js";

interface Draft {
  readonly folder: string;
  goPackage: PackageAnalysis | undefined;
  readonly publicFiles: Set<string>;
  readonly sharedFiles: Set<string>;
  hasLooseSources: boolean;
}

/** `directories` holds, by folder, the files to export. Files that can have no label are left out, with a warning. */
export function buildFolders(
  scope: ModuleScope,
  packages: readonly PackageAnalysis[],
  directories: ReadonlyMap<string, readonly string[]>,
): BuildFolder[] {
  const drafts = new Map<string, Draft>();
  const draftAt = (folder: string) => cached(drafts, folder, () => newDraft(folder));
  // What no package of the module holds goes to its root. A BUILD file further up would be someone else's.
  const ownerOf = (file: string) => draftAt(owningFolder(file, drafts) ?? "");

  for (const goPackage of packages) draftAt(goPackage.folder).goPackage = goPackage;
  for (const folder of directories.keys()) draftAt(folder);
  // An embedded upstream BUILD makes its folder a Bazel package. Bazel prefers the BUILD.bazel that we put beside it.
  for (const file of scope.needed) if (baseName(file) === "BUILD") draftAt(parentOf(file));

  const refused = new Set<string>();
  const isUsable = (file: string) => {
    if (!refused.has(file) && !admit(scope, file, ownerOf(file))) refused.add(file);
    return !refused.has(file);
  };
  const isRuleName = (file: string) => {
    const owner = drafts.get(owningFolder(file, drafts) ?? "");
    return owner !== undefined && rulesOf(scope, owner).includes(relativeTo(file, owner.folder));
  };
  for (const goPackage of packages) {
    if (goPackage.spec.buildFile !== undefined || substituteFor(scope.settings, goPackage.spec) !== undefined) continue;
    const user = draftAt(goPackage.folder);
    const use = (file: string) => {
      if (!isUsable(file)) return undefined;
      if (ownerOf(file) !== user) ownerOf(file).sharedFiles.add(file);
      return file;
    };
    const { test, ...used } = mapFiles(withoutNameClashes(scope, goPackage, isRuleName), use);
    user.goPackage = { ...used, test: test && { ...test, data: { ...test.data, files: test.data.files.filter(use) } } };
  }
  for (const file of [...directories.values()].flat().filter(isUsable)) ownerOf(file).publicFiles.add(file);

  for (const file of sortedUnique([...scope.needed].filter((path) => baseName(path) === BUILD_FILE))) {
    if (drafts.has(parentOf(file))) scope.needed.delete(file);
    else warnOfUpstreamPackage(scope, file);
  }
  for (const file of keptSources(scope)) if (!drafts.has(parentOf(file))) ownerOf(file).hasLooseSources = true;

  return sortedBy(drafts.values(), (draft) => draft.folder).map((draft) => finish(scope, draft));
}

function newDraft(folder: string): Draft {
  return { folder, goPackage: undefined, publicFiles: new Set(), sharedFiles: new Set(), hasLooseSources: false };
}

function finish({ module, warnings }: ModuleScope, draft: Draft): BuildFolder {
  const publicFiles = sortedUnique(draft.publicFiles);
  const sharedFiles = sortedUnique(draft.sharedFiles).filter((file) => !draft.publicFiles.has(file));
  const spec = draft.goPackage?.spec;
  if (spec?.buildFile !== undefined && publicFiles.length + sharedFiles.length > 0) {
    const names = [...publicFiles, ...sharedFiles].map((file) => relativeTo(file, draft.folder)).join(", ");
    warnings.push({
      message: `other rules of ${module.name} use files of ${spec.name}, which has a \`build_file\`: ${names}`,
      at: spec.at,
      hint: `Make sure that ${spec.buildFile} lists them in exports_files.`,
    });
  }
  return { ...draft, publicFiles, sharedFiles };
}

function rulesOf({ settings }: ModuleScope, { goPackage }: Draft): string[] {
  return goPackage ? ruleNames(goPackage.spec, goPackage.isCommand, settings) : [];
}

/** Whether a rule can name the file. Warns when not. */
function admit(scope: ModuleScope, file: string, draft: Draft): boolean {
  const { module, warnings, unbuildable } = scope;
  const { folder, goPackage } = draft;
  const name = relativeTo(file, folder);
  const fault =
    name === BUILD_FILE
      ? "the vendored package's own BUILD file takes its place"
      : checkLabel(name, rulesOf(scope, draft));
  if (fault === undefined) return true;
  // The package builds without its test data, and without a BUILD file that a pattern such as "*" took in.
  (name === BUILD_FILE || name.includes("testdata/") ? warnings : unbuildable).push({
    message: `${joinPath(module.name, file)} is needed, but is left out of the rules: ${fault}`,
    at: goPackage?.spec.at ?? module.at,
    hint: "Rename it with a patch in the module's `patches`, or drop it with `exclude` if nothing reads it.",
  });
  return false;
}

function warnOfUpstreamPackage({ module, unbuildable }: ModuleScope, file: string): void {
  unbuildable.push({
    message: `${joinPath(module.name, file)} is embedded, but Bazel takes it for a package and refuses labels below it`,
    at: module.at,
    hint: `Add "${file}" to the module's \`exclude\`, or rename it with a patch in \`patches\`.`,
  });
}

/** The kept files for which Gazelle would write rules. */
function keptSources({ tree, module, needed }: ModuleScope): string[] {
  const included = module.include.length > 0 ? tree.paths.filter(globMatcher(module.include)) : [];
  return [...needed, ...included].filter((path) => path.endsWith(".go") || path.endsWith(".proto"));
}
