// A `build_file` names its sources by hand, so it does not follow a new version by itself.
import type { Problem } from "../../base/error.js";
import type { FileTree } from "../../base/file-tree.js";
import { globMatcher } from "../../base/glob.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, joinPath, parentOf, relativeTo } from "../../base/slash-path.js";
import type { Context } from "../../execute/context.js";
import { isHiddenFromGo, isTestFile } from "../../go/source/scan-file.js";
import { downloadOf, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { EarlierVersions } from "./earlier-versions.js";

const SOURCE = /\.(?:go|proto|c|cc|cpp|cxx|m|mm|h|hh|hpp|hxx|inc|s|S|sx|syso)$/;

/** A warning for each package with a `build_file` that has gained or lost sources since the module's last version. */
export async function staleBuildFiles(
  context: Context,
  workspace: Workspace,
  module: ModuleSpec,
  earlier: EarlierVersions,
): Promise<Problem[]> {
  const packages = module.packages.filter(({ buildFile }) => buildFile !== undefined);
  const old = earlier.beforeCommand(module) ?? earlier.atLastSync(module);
  if (packages.length === 0 || old === undefined) return [];
  const { withModuleTree } = await import("./merge-module.js");
  const isExcluded = globMatcher(module.exclude);
  const sourcesIn = async ({ paths }: FileTree) =>
    sortedUnique(paths.filter((path) => SOURCE.test(path) && !isHiddenFromGo(baseName(path)) && !isExcluded(path)));
  const sourcesOf = (spec: ModuleSpec) => withModuleTree(context, workspace, { ...spec, patches: [] }, sourcesIn);
  const [before, after] = [await sourcesOf(old), await sourcesOf(module)];
  const listed = new Set(module.packages.map(({ name }) => name));

  return packages.flatMap(({ name, buildFile = "", noTests }) => {
    const folder = relativeTo(name, module.name);
    const text = workspace.read(buildFile)?.toString() ?? "";
    // Files in a folder below count if the BUILD file reaches into that folder.
    const isOwn = (path: string) =>
      parentOf(path) === folder ||
      (path.startsWith(folder && `${folder}/`) &&
        !listed.has(joinPath(module.name, parentOf(path))) &&
        text.includes(`"${relativeTo(parentOf(path), folder)}/`));
    const isUsed = (path: string) => isOwn(path) && (!isTestFile(path) || (workspace.settings.tests && !noTests));
    const only = (verb: string, paths: readonly string[], others: readonly string[]) => {
      const known = new Set(others);
      const names = paths.filter((path) => !known.has(path) && isUsed(path)).map((path) => relativeTo(path, folder));
      return names.length > 0 ? [`${verb} ${names.join(", ")}`] : [];
    };
    const changes = [...only("gains", after, before), ...only("loses", before, after)];
    if (changes.length === 0) return [];
    return {
      message: `${name} ${changes.join(" and ")} at ${downloadOf(module)?.version ?? module.version}, but its build_file stays as it is`,
      at: { file: buildFile },
      hint: "Bring the sources and deps in that file up to date, and run `vendeps sync`.",
    };
  });
}
