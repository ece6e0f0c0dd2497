// Finds what a name on the command line means in deps.bzl.
import { VendepsError } from "../base/error.js";
import { closestWord } from "../base/suggest.js";
import { DEPS_FILE, type ModuleSpec } from "../manifest/spec.js";
import type { Workspace } from "../manifest/workspace.js";

/** The modules of that name, of any kind, or else the one that lists a package of that name. */
export function listedModules({ modules }: Workspace, name: string): ModuleSpec[] {
  const named = modules.filter((module) => module.name === name);
  return named.length > 0 ? named : modules.filter(({ packages }) => packages.some((spec) => spec.name === name));
}

export function notListed({ modules }: Workspace, name: string, otherwise: string): VendepsError {
  const names = modules.flatMap((module) => [module.name, ...module.packages.map((spec) => spec.name)]);
  const meant = closestWord(name, names) ?? names.find((listed) => listed.endsWith(`/${name}`));
  return new VendepsError("not-found", `${DEPS_FILE} does not list ${name}`, {
    hint: meant === undefined ? otherwise : `Did you mean ${meant}?`,
  });
}
