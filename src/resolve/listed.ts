// Finds what a name on the command line means in deps.bzl.
import type { VendepsError } from "../base/error.js";
import { notListed } from "../inspect/typed-name.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";

/** The modules of that name, of any kind, or else the one that lists a package of that name. */
export function listedModules({ modules }: Workspace, name: string): ModuleSpec[] {
  const named = modules.filter((module) => module.name === name);
  return named.length > 0 ? named : modules.filter(({ packages }) => packages.some((spec) => spec.name === name));
}

export function unknownName({ modules }: Workspace, name: string): VendepsError {
  const known = modules.flatMap((module) => [module.name, ...module.packages.map((spec) => spec.name)]);
  return notListed("module or package", name, known);
}
