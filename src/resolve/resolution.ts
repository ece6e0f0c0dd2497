// What a command asks of one kind of modules, and the answer.

import { mapSettled } from "../base/parallel.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import type { Selection } from "../go/selection.js";
import type { ModuleEntry } from "../manifest/deps/edit.js";
import { isSameReplacement } from "../manifest/go-project.js";
import type { Edits } from "../manifest/workspace.js";
import type { ResolveContext } from "./context.js";
import { isSameDownload } from "./load/module-reader.js";
import type { HeldBack, Target } from "./versions/choose-versions.js";

/** How commands differ in resolving, as cmd/go's `PackageOpts` says it for the go command. All are off by default. */
export interface ResolveOptions {
  /** Starts from all that the workspace uses, not only from the packages that deps.bzl lists already. */
  readonly startFresh?: boolean;
  /** Drops the entries and requirements that nothing needs, and takes go.mod's versions even where they are lower. */
  readonly dropUnused?: boolean;
  /** Moves no version, so no module graph is loaded. */
  readonly keepVersions?: boolean;
  /** Takes go.mod as it is, if it passes the go command's spot check and has all that vendor/ needs. */
  readonly trustGoMod?: boolean;
  /** Keeps every indirect requirement that provides no package, even one that other modules account for. */
  readonly keepIndirect?: boolean;
  /** Refuses a new version that expects a package in a child module while the parent module still has it. */
  readonly checkSplits?: boolean;
}

export interface ResolveRequest extends ResolveOptions {
  readonly targets?: readonly Target[];
  /** Asked for each Go module that the targets bring in or raise. It may move that one further. */
  readonly furtherTarget?: (module: ModuleVersion) => Promise<Target | undefined>;
  /** Packages or, for a custom kind, modules. */
  readonly added?: readonly string[];
  readonly removedPackages?: ReadonlySet<string>;
  readonly removedModules?: ReadonlySet<string>;
}

export interface Resolution {
  readonly context: ResolveContext;
  /** All that deps.bzl is to list of that kind. */
  readonly entries: readonly ModuleEntry[];
  /** Why the module is at that version. */
  reasonFor(module: ModuleVersion): string;
  /** Why a fork has moved, by the path of the module that it replaces. */
  readonly forkReasons?: ReadonlyMap<string, string>;
  readonly heldBack: readonly HeldBack[];
  /** To files other than deps.bzl. */
  readonly edits: Edits;
}

/** The entries of `modules`. A `sum` is written where a module's zip is new and nothing else would vouch for it. */
export function entriesOf(
  { kind, listed, reader, fetcher }: ResolveContext,
  modules: readonly (ModuleVersion & Pick<ModuleEntry, "packages" | "binaries">)[],
): Promise<ModuleEntry[]> {
  return mapSettled(modules, async (module) => {
    const { path: name, version, packages, binaries } = module;
    const old = listed.get(name);
    const replacement = reader.replacementOf(module);
    const replace = isSameReplacement(old?.replace, replacement) ? old?.replace : replacement;
    const entry = { kind, name, version, replace, packages, binaries };
    if (old && isSameDownload(old, entry)) return { ...entry, sum: old.sum };
    const source = reader.downloadOf(module);
    const needsSum = source && (old?.sum !== undefined || !fetcher.hasChecksumDatabase(source.path));
    return { ...entry, sum: needsSum ? await reader.sumOf(module) : undefined };
  });
}

/** The reason that a target or a requirement gives for that version, if one does. */
export function selectionReason(selection: Selection, targets: ReadonlyMap<string, Target>, module: ModuleVersion) {
  const target = targets.get(module.path);
  if (target?.version === module.version) return target.reason;
  const requirer = selection.causeOf(module);
  return requirer && `required by ${formatModule(requirer)}`;
}
