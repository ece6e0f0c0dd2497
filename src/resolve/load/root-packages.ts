// Loading starts at the root packages, which are wanted for their own sake.

import type { FirstParty } from "../../inspect/first-party/first-party.js";
import type { Use } from "../../inspect/first-party/uses.js";
import { DepsEntries } from "../../inspect/graph/roots.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { usesKeptForGo } from "../../manifest/resolved-labels.js";
import { conventionalNames } from "../../repos/names.js";
import { extraNames } from "../../repos/served.js";
import type { ResolveContext } from "../context.js";

export interface RootPackage {
  readonly name: string;
  /** What wants it. Undefined when only deps.bzl or the command line does. */
  readonly use: Use | undefined;
  /** Whether the go command needs it too, and not Bazel alone. */
  readonly isForGo: boolean;
}

export interface Roots {
  readonly packages: readonly RootPackage[];
  /** The modules that stay even without a package, each with the label that names it, if one does. */
  readonly modules: ReadonlyMap<string, Use | undefined>;
}

/** The roots of `tidy` among Go modules: what first-party files use, and what deps.bzl pins. */
export function workspaceRoots({ workspace }: ResolveContext, firstParty: FirstParty): Roots {
  const entries = new DepsEntries({ ...workspace, modules: workspace.modules.filter(({ kind }) => kind === GO_KIND) });
  const packages: RootPackage[] = [];
  const modules = new Map<string, Use | undefined>();
  for (const { type, name, module, pin } of entries.all) {
    if (type === "package" && pin) packages.push({ name, use: undefined, isForGo: false });
    else if (pin) modules.set(module.name, undefined);
  }
  const extra = extraNames(workspace);
  const namesLibrary = ({ path, target }: Use) =>
    target === undefined || [...conventionalNames(path), ...(extra.get(path) ?? [])].includes(target);
  for (const use of [...firstParty.uses, ...usesKeptForGo(workspace, firstParty.outsideUses)]) {
    if (use.kind !== GO_KIND) continue;
    const entry = entries.find(use);
    const isPackage = entry === undefined || entry.type === "package";
    if (!isPackage) modules.set(entry.module.name, use);
    // A folder of `directories`, or a module without packages so far, may still hold the library that a label names.
    if (
      isPackage ||
      (namesLibrary(use) &&
        !entry.module.directories.some(({ exportsFiles }) => exportsFiles.includes(use.target ?? "")))
    ) {
      packages.push({ name: isPackage ? (entry?.name ?? use.path) : use.path, use, isForGo: use.via !== "label" });
    }
  }
  return { packages, modules };
}
