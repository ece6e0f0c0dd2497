import { VendepsError } from "../base/error.js";
import { baseName } from "../base/slash-path.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import { printBuildFile } from "../starlark/build-file.js";
import { call } from "../starlark/print.js";
import { buildHeader } from "./build-header.js";
import { checkLabel, localLabel } from "./labels.js";

/** The default BUILD file of a custom kind's module: one public filegroup of `files`, named like its folder. */
export function moduleFilegroup(module: ModuleSpec, files: readonly string[]): string {
  const name = baseName(module.name);
  const problems = files.flatMap((file) => {
    const fault = checkLabel(file, [name]);
    const hint = "Drop it with the module's `exclude`, or give the kind a `build_template`.";
    return fault === undefined
      ? []
      : { message: `${module.name}/${file} can have no label: ${fault}`, at: module.at, hint };
  });
  if (problems.length > 0) throw new VendepsError("package", `cannot make a filegroup of ${module.name}`, { problems });
  const filegroup = call("filegroup", { name, srcs: files.map(localLabel), visibility: ["//visibility:public"] });
  return printBuildFile([buildHeader(true), filegroup]);
}
