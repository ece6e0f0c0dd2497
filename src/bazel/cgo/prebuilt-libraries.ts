// Libraries that a module ships ready built. Only `cdeps` can bring a file to rules_go's link action.
import { joinPath, relativeTo } from "../../base/slash-path.js";
import type { Conditional } from "../analyze/analysis.js";
import { fileProblem, type PackageScope } from "../analyze/package-scope.js";
import type { Option } from "./c-option.js";

export function isStaticLibrary(path: string): boolean {
  return path.endsWith(".a");
}

function isSharedLibrary(path: string): boolean {
  return /\.(so(\.\d+)*|dylib)$/.test(path);
}

/** The libraries that linker options name, and the options that remain. */
export function linkedLibraries(
  scope: PackageScope,
  options: readonly Option[],
): { options: Option[]; libraries: Conditional[] } {
  const libraries: Conditional[] = [];
  const remaining: Option[] = [];
  const searched = options.filter((option) => option.flag === "-L");
  for (const option of options) {
    const { flag, path, platforms, file } = option;
    const isFile = flag === undefined && path !== undefined && scope.tree.has(path);
    if (flag === "-l") {
      libraries.push(...searchFor(scope, option, searched));
    } else if (isFile && (isStaticLibrary(path) || isSharedLibrary(path))) {
      libraries.push({ value: path, platforms });
      // Bazel moves a shared library and links it from there. A static one stays in the options, which keep the order.
      if (isSharedLibrary(path)) continue;
    } else if (isFile) {
      scope.needed.add(path);
      if (file !== undefined && scope.spec.cdeps.length === 0) warnOfLinkerInput(scope, file, path);
    }
    remaining.push(option);
  }
  return { options: remaining, libraries };
}

/** On each platform, the first folder that has the library supplies it. */
function searchFor(scope: PackageScope, { value, platforms }: Option, folders: readonly Option[]): Conditional[] {
  const names = value.startsWith(":") ? [value.slice(1)] : ["a", "so", "dylib"].map((end) => `lib${value}.${end}`);
  const found: Conditional[] = [];
  let unserved = platforms;
  for (const { path: folder, platforms: searchedOn } of folders) {
    if (folder === undefined || (unserved & searchedOn) === 0n) continue;
    const library = names.map((name) => joinPath(folder, name)).find((path) => scope.tree.has(path));
    if (library === undefined) continue;
    found.push({ value: library, platforms: unserved & searchedOn });
    unserved &= ~searchedOn;
  }
  return found;
}

function warnOfLinkerInput(scope: PackageScope, file: string, path: string): void {
  const named = path.startsWith(`${scope.folder}/`) ? relativeTo(path, scope.folder) : path;
  const complaint = `gives the linker ${named}, which is no library, so rules_go will not find it`;
  const hint = "Supply it through a cc_library in the package's `cdeps`, or give the package a `build_file`.";
  scope.unbuildable.push(fileProblem(scope, file, complaint, hint));
}
