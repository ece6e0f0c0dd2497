// The outcome of resolving: the workspace with its files edited, and an account of the difference.
import { sortedBy, sortedUnique } from "../base/order.js";
import { editDeps, entryOf, type ModuleEntry } from "../manifest/deps/edit.js";
import { DEPS_FILE, formatReplacement } from "../manifest/deps/spec.js";
import { isSameReplacement } from "../manifest/go-project.js";
import { withEdits } from "../manifest/load-workspace.js";
import type { Workspace } from "../manifest/workspace.js";
import type { Resolution } from "./resolution.js";
import type { HeldBack } from "./versions/choose-versions.js";

/** How a module's entry in deps.bzl changes. */
export interface EntryChange {
  readonly kind: string;
  readonly module: string;
  /** Absent for a module that is new. When only a fork has moved, both versions are the fork's. */
  readonly from?: string;
  /** Absent for a module that is dropped. */
  readonly to?: string;
  /** Its replacement from now on, as deps.bzl spells it. */
  readonly replace?: string;
  readonly reason: string;
  readonly addedPackages: readonly string[];
  readonly removedPackages: readonly string[];
}

export interface Proposal {
  /** Its `edits` hold every file that changes. Nothing has been written. */
  readonly workspace: Workspace;
  /** Sorted by kind, then module. */
  readonly changes: readonly EntryChange[];
  readonly heldBack: readonly HeldBack[];
}

/** Kinds without a resolution stay as they are. `removed` are the names that the user asked to remove. */
export function propose(
  workspace: Workspace,
  resolutions: readonly Resolution[],
  removed: readonly string[] = [],
): Proposal {
  const kinds = new Set(resolutions.map(({ context }) => context.kind));
  const untouched = workspace.modules.filter(({ kind }) => !kinds.has(kind));
  const entries = [...untouched.map(entryOf), ...resolutions.flatMap((resolution) => resolution.entries)];
  const changes = resolutions.flatMap((resolution) => changesOf(resolution, removed));
  const edits = new Map([...workspace.edits, ...resolutions.flatMap((resolution) => [...resolution.edits])]);
  const hasPrograms = entries.some(({ binaries = [] }) => binaries.length > 0);
  if (changes.length > 0 || hasPrograms) edits.set(DEPS_FILE, editDeps(workspace.read(DEPS_FILE), entries));
  return {
    workspace: withEdits(workspace, edits),
    changes: byModule(changes),
    heldBack: resolutions.flatMap(({ heldBack }) => heldBack),
  };
}

export function byModule<T extends Pick<EntryChange, "kind" | "module">>(items: readonly T[]): T[] {
  return sortedBy(items, ({ kind, module }) => `${kind} ${module}`);
}

function changesOf(resolution: Resolution, removed: readonly string[]): EntryChange[] {
  const { kind, listed } = resolution.context;
  const after = new Map(resolution.entries.map((entry) => [entry.name, entry]));
  return sortedUnique([...listed.keys(), ...after.keys()]).flatMap((module) => {
    const spec = listed.get(module);
    const [old, now] = [spec && entryOf(spec), after.get(module)];
    const addedPackages = difference(now?.packages, old?.packages);
    const removedPackages = difference(old?.packages, now?.packages);
    const isSameSource = old?.version === now?.version && isSameReplacement(old?.replace, now?.replace);
    if (isSameSource && addedPackages.length + removedPackages.length === 0) return [];
    const isAsked = [module, ...removedPackages].some((name) => removed.includes(name));
    let reason = isAsked ? "requested" : "no longer needed";
    if (now && now.version !== old?.version) reason = resolution.reasonFor({ path: module, version: now.version });
    else if (now && !isSameSource) reason = resolution.forkReasons?.get(module) ?? "as in go.mod";
    else if (addedPackages.length > 0) reason = "more of it is needed";
    else if (now && !isAsked) reason = "less of it is needed";
    const replace = now?.replace && formatReplacement(now.replace);
    return { kind, module, ...versionsOf(old, now), replace, reason, addedPackages, removedPackages };
  });
}

function versionsOf(old: ModuleEntry | undefined, now: ModuleEntry | undefined): Pick<EntryChange, "from" | "to"> {
  const [before, after] = [old?.replace, now?.replace];
  const isSameFork = before?.type === "fork" && after?.type === "fork" && before.path === after.path;
  if (isSameFork && old?.version === now?.version && before.version !== after.version) {
    return { from: before.version, to: after.version };
  }
  return { from: old?.version, to: now?.version };
}

function difference(names: readonly string[] = [], without: readonly string[] = []): string[] {
  const left = new Set(without);
  return sortedUnique(names.filter((name) => !left.has(name)));
}
