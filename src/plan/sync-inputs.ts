// The first stage of a sync. It sets what the workspace asks for beside what is on disk, and later stages take both
// from its result.
import { sortedBy } from "../base/order.js";
import { type OwnPrefix, ownPrefixes } from "../bazel/visibility.js";
import type { ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "./actions.js";
import { providedPackages } from "./inputs.js";
import { collectKnownSums, type KnownSums } from "./known-sums.js";
import { Layout, managedModules } from "./layout.js";
import { StatIndex } from "./state/stat-index.js";
import { filesByOwner, readVendorState, type VendorState } from "./state/vendor-state.js";

export interface SyncInputs {
  readonly workspace: Workspace;
  /** The modules that vendeps puts in place, by key and sorted. */
  readonly modules: ReadonlyMap<string, ModuleSpec>;
  readonly layout: Layout;
  /** Every Go package that deps.bzl lists. */
  readonly provided: ReadonlySet<string>;
  readonly ownPrefixes: readonly OwnPrefix[];
  readonly knownSums: KnownSums;
  readonly state: VendorState;
  /** The files on disk, by the key of their listed module. Files of no such module are under undefined. */
  readonly owned: ReadonlyMap<string | undefined, readonly string[]>;
}

/** With `readContent`, every file is hashed and the stat index is not trusted. */
export function readSyncInputs(workspace: Workspace, platform: string, readContent = false): SyncInputs {
  const index = readContent ? StatIndex.empty(workspace.root) : StatIndex.load(workspace.root);
  const state = readVendorState(workspace, index, platform);
  const layout = Layout.wanted(workspace);
  return {
    workspace,
    modules: new Map(sortedBy(managedModules(workspace), moduleKey).map((module) => [moduleKey(module), module])),
    layout,
    provided: providedPackages(workspace),
    ownPrefixes: ownPrefixes(workspace),
    knownSums: collectKnownSums(workspace, state),
    state,
    owned: filesByOwner(state, layout),
  };
}
