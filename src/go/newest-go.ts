// From Go 1.21 on, a dependency's `go` line is a requirement like any other.

import { compareText } from "../base/order.js";
import { compareLanguageVersions, isAtLeastGo } from "./language-version.js";
import { formatModule, type ModuleVersion } from "./module-version.js";

export interface GoLine extends ModuleVersion {
  readonly go: string;
}

/** The module that sets the lowest `go` line that a user of all `modules` may have, if any does. */
export function newestGo(
  modules: Iterable<(ModuleVersion & { readonly go?: string }) | undefined>,
): GoLine | undefined {
  let newest: GoLine | undefined;
  for (const module of modules) {
    if (module?.go === undefined || !isAtLeastGo(module.go, "1.21")) continue;
    const order = compareLanguageVersions(module.go, newest?.go ?? "");
    if (newest && (order || compareText(formatModule(newest), formatModule(module))) <= 0) continue;
    newest = { path: module.path, version: module.version, go: module.go };
  }
  return newest;
}
