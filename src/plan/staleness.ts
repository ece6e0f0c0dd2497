// Compares a module with its record in vendor/manifest.bzl, and with its files on disk.
import { downloadOf, formatReplacement, type ModuleSpec } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import { moduleKey } from "./actions.js";
import type { Cause, PlainCause } from "./causes.js";
import { BUILD_RULES, buildInputsDigest, patchDigest, SOURCE_RULES, selectionDigest } from "./input-digests.js";
import { readBuildInputs, readPatches } from "./inputs.js";
import { manifestPath } from "./layout.js";
import { hasDigest, listLocalFolder } from "./local-folder.js";
import { inspectModuleFiles } from "./state/module-files.js";
import type { VendorState } from "./state/vendor-state.js";
import type { SyncInputs } from "./sync-inputs.js";

/** Why a module's sources, and its BUILD files, must be made again. A module without a cause is proven fresh. */
export interface Staleness {
  readonly sources: readonly Cause[];
  readonly build: readonly Cause[];
}

export function stalenessOf(inputs: SyncInputs, module: ModuleSpec): Staleness {
  const { workspace, state, layout, owned, provided, ownPrefixes } = inputs;
  const { settings } = workspace;
  const record = state.condition === "original" ? undefined : state.records.get(moduleKey(module));
  if (record === undefined) return { sources: [withoutRecord(state)], build: [] };

  const sourceRules = rulesBehind(SOURCE_RULES, record.selection, (rules) =>
    selectionDigest(module, settings, record, rules),
  );
  const changes = [...originChanges(inputs, module, record), ...selectionChanges(inputs, module, record, sourceRules)];
  if (changes.length > 0) return { sources: changes, build: [] };

  const files = inspectModuleFiles(state, record, layout, owned.get(moduleKey(module)));
  const buildRules = inEitherForm((form) => {
    const basis = { ...readBuildInputs(workspace, module, form), imports: record.packages, provided, ownPrefixes };
    return rulesBehind(BUILD_RULES, record.buildInputs, (rules) => buildInputsDigest(module, settings, basis, rules));
  });
  return {
    sources: firstOf({ "edited-sources": !files.sourcesIntact, "earlier-release": sourceRules !== SOURCE_RULES }),
    build: firstOf({
      "build-inputs": buildRules === undefined,
      "edited-build-files": !files.generatedIntact,
      "earlier-release": buildRules !== BUILD_RULES,
    }),
  };
}

/** How the patched module itself differs from the recorded one, whichever of its files are kept. */
export function originChanges(inputs: SyncInputs, module: ModuleSpec, record: ModuleRecord): Cause[] {
  return [...downloadChanges(inputs, module, record), ...patchChanges(inputs, module, record)];
}

function withoutRecord({ condition, folder }: VendorState): Cause {
  if (condition === "absent" || condition === "sound") return { type: "not-vendored" };
  return {
    type: condition === "damaged" ? "unreadable-manifest" : "original-manifest",
    manifest: manifestPath(folder),
  };
}

/** The version of the rules under which today's inputs give the recorded digest. Undefined when an input changed. */
function rulesBehind(current: number, recorded: string, digestUnder: (rules: number) => string): number | undefined {
  for (let rules = current; rules > 0; rules--) if (digestUnder(rules) === recorded) return rules;
  return undefined;
}

/** The first release took its digests over the user's files with the line ends that git had given them. */
function inEitherForm<T>(matches: (form: { asCheckedOut: boolean }) => T): T {
  return matches({ asCheckedOut: false }) || matches({ asCheckedOut: true });
}

function downloadChanges(
  { workspace, state, knownSums }: SyncInputs,
  module: ModuleSpec,
  record: ModuleRecord,
): Cause[] {
  const replace = module.replace && formatReplacement(module.replace);
  if (module.version !== record.version) return [{ type: "version", from: record.version, to: module.version }];
  if (replace !== record.replace) return [{ type: "replacement", from: record.replace, to: replace }];
  if (module.replace?.type === "folder") {
    const { folder } = module.replace;
    const local = listLocalFolder(workspace, module, folder);
    return hasDigest(workspace.root, local, state.index, record.sourceDigest) ? [] : [{ type: "local-folder", folder }];
  }
  const recorded = record.sum;
  if (recorded === undefined) return [{ type: "no-sum" }];
  const download = downloadOf(module);
  const disagreeing = download ? knownSums(download).filter(({ sum }) => sum !== recorded) : [];
  return disagreeing.map((known) => ({ type: "sum", recorded, manifest: manifestPath(state.folder), ...known }));
}

function patchChanges({ workspace }: SyncInputs, module: ModuleSpec, record: ModuleRecord): Cause[] {
  if (!sameList(module.patches, record.patches)) return [{ type: "patch-list" }];
  if (!sameList(module.patchArgs, record.patchArgs)) return [{ type: "patch-args" }];
  const isSame = inEitherForm((form) => patchDigest(readPatches(workspace, module, form)) === record.patchDigest);
  return isSame ? [] : [{ type: "patch-content", patches: module.patches }];
}

function selectionChanges(
  { state, layout }: SyncInputs,
  module: ModuleSpec,
  record: ModuleRecord,
  sourceRules: number | undefined,
): Cause[] {
  const [from, to] = [state.manifest.folders.get(module.kind), layout.folders.get(module.kind)];
  if (from !== to) return [{ type: "folder", from, to }];
  if (record.shadowed.length > 0 && !sameList(record.shadowed, layout.foreignClaims(module))) {
    return [{ type: "nested-modules" }];
  }
  if (sourceRules !== undefined) return [];
  const samePackages =
    module.packages.length === record.packages.size && module.packages.every(({ name }) => record.packages.has(name));
  return [{ type: samePackages ? "selection" : "package-list" }];
}

function firstOf(tests: Partial<Record<PlainCause["type"], boolean>>): Cause[] {
  const type = (Object.keys(tests) as PlainCause["type"][]).find((key) => tests[key]);
  return type === undefined ? [] : [{ type }];
}

function sameList(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}
