// One option of the C compiler or linker: as Go reads it, and as rules_go wants it.
import { posix } from "node:path";
import { cleanRelative, joinPath } from "../../base/slash-path.js";
import { ALL_PLATFORMS, type PlatformSet } from "../../go/source/platforms.js";
import type { Conditional } from "../analyze/analysis.js";
import type { ModuleScope, PackageScope } from "../analyze/package-scope.js";

/** An option, with paths as Bazel's actions see them: from the workspace root. */
export interface Option extends Conditional {
  /** The option that `value` is the argument of, as `-I` is in both `-Iinclude` and `-I include`. */
  readonly flag: string | undefined;
  /** The file or folder of the module that it names, from the module root. */
  readonly path: string | undefined;
  /** The file that has it. Undefined when it comes from deps.bzl. */
  readonly file: string | undefined;
}

export const INCLUDE_FLAGS = ["-I", "-isystem", "-iquote", "-idirafter"];
const FOLDER_FLAGS = [...INCLUDE_FLAGS, "-L", "-F"];
const FLAGS_WITH_ARGUMENT = [...FOLDER_FLAGS, "-include", "-l"];

// biome-ignore lint/suspicious/noTemplateCurlyInString: this is cgo's own spelling
export const SOURCE_FOLDER = "${SRCDIR}";

/** The option by which the C compiler searches a folder of the module, as it does the package's own under `go build`. */
export function folderOption({ settings, module }: ModuleScope, folder: string): Conditional {
  return {
    value: escapeOption(`-I${joinPath(settings.vendorDir, joinPath(module.name, folder))}`),
    platforms: ALL_PLATFORMS,
  };
}

function workspaceFolder({ settings, spec }: PackageScope): string {
  return joinPath(settings.vendorDir, spec.name);
}

export function readOptions(
  scope: PackageScope,
  args: readonly string[],
  platforms: PlatformSet,
  file: string | undefined,
): Option[] {
  const options: Option[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? "";
    const flag = FLAGS_WITH_ARGUMENT.find((known) => arg.startsWith(known));
    const written = arg === flag ? (args[++index] ?? "") : arg.slice(flag?.length ?? 0);
    // Go reads a relative folder from the package. In deps.bzl it is from the workspace root, as in any BUILD file.
    const isFromPackage =
      file !== undefined && FOLDER_FLAGS.includes(flag ?? "") && !/^([/$=]|[A-Za-z]:)/.test(written);
    const anchored = isFromPackage ? `${SOURCE_FOLDER}/${written}` : written;
    const start = anchored.indexOf(SOURCE_FOLDER);
    const tail = anchored.slice(start + SOURCE_FOLDER.length).split(",", 1)[0] ?? "";
    const path = start < 0 ? undefined : cleanRelative(joinPath(scope.folder, `.${tail}`));
    const expanded = anchored.split(SOURCE_FOLDER).join(workspaceFolder(scope));
    const value = start === 0 ? posix.normalize(expanded).replace(/\/$/, "") : expanded;
    options.push({ value, platforms, flag, path, file });
  }
  return options;
}

export function spellOption({ value, platforms, flag = "", file }: Option): Conditional[] {
  const words = flag.length > 2 ? [flag, value] : [flag + value];
  return words.map((word) => ({ value: file === undefined ? word : escapeOption(word), platforms }));
}

/** Bazel expands `$(NAME)` in options, and rules_go splits them at spaces. */
function escapeOption(option: string): string {
  return option.replace(/[ \\"']/g, "\\$&").replaceAll("$", () => "$$");
}
