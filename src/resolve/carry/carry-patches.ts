// The last step of a proposal: the patches of each module that moves are brought up to date with it.
import { inStep, type Problem } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { mapSettled } from "../../base/parallel.js";
import { withoutWarnings } from "../../base/quiet-host.js";
import type { Context } from "../../execute/context.js";
import { downloadOf, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { MergedPatch } from "../../patch/merge/merge-patches.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { Proposal } from "../proposal.js";
import { isPatchFailure } from "./carried-source.js";
import { EarlierVersions } from "./earlier-versions.js";
import { withRewrittenPatches } from "./rewritten-patches.js";
import { staleBuildFiles } from "./stale-build-files.js";

/** What became of one patch. */
export interface PatchChange {
  readonly kind: string;
  readonly module: string;
  /** The new version. With a fork, the fork's. */
  readonly version: string;
  readonly patch: string;
  /** A patch that is "removed" has left deps.bzl, and its file stays as it was. The others are rewritten. */
  readonly change: "merged" | "conflict" | "removed";
  readonly files: MergedPatch["files"];
}

export interface CarriedProposal extends Proposal {
  readonly patches: readonly PatchChange[];
}

/** A conflict is written into its patch. The caller must refuse that with `assertNoConflicts`, or be told to leave it. */
export async function carryPatches<T extends Proposal>(context: Context, proposal: T): Promise<T & CarriedProposal> {
  const { host } = context;
  let { workspace } = proposal;
  const modules = workspace.modules.filter(
    ({ patches, packages }) => patches.length > 0 || packages.some(({ buildFile }) => buildFile !== undefined),
  );
  if (modules.length === 0) return { ...proposal, patches: [] };
  const earlier = new EarlierVersions(host, workspace);
  const merges = await mapSettled(modules, (module) =>
    inStep(module.name, async () => {
      // The sync reports a module that cannot be had.
      const merged = await unlessFails(UNAVAILABLE, () => mergedPatches(context, proposal.workspace, module, earlier));
      const warnings = await unlessFails(UNAVAILABLE, () =>
        staleBuildFiles(context, proposal.workspace, module, earlier),
      );
      return { module, merged: merged ?? [], warnings: warnings ?? [] };
    }),
  );
  for (const { module, merged, warnings } of merges) {
    workspace = withRewrittenPatches(workspace, module, merged);
    for (const problem of warnings) warn(host, problem);
  }
  const patches = merges.flatMap(({ module, merged }) => merged.map((patch) => changeOf(module, patch)));
  return { ...proposal, workspace, patches };
}

async function mergedPatches(context: Context, workspace: Workspace, module: ModuleSpec, earlier: EarlierVersions) {
  if (module.patches.length === 0) return [];
  const isMoved = earlier.beforeCommand(module) !== undefined;
  if (!isMoved && earlier.isSynced(module)) return [];
  const { mergeModulePatches, withModuleTree } = await import("./merge-module.js");
  // After an edit by hand or a merge, the base is only a guess. So patches that fit exactly are left alone.
  if (!isMoved) {
    const fuzz: Problem[] = [];
    const quiet = { ...context, host: withoutWarnings(context.host, fuzz) };
    const fits = await withModuleTree(quiet, workspace, module, async () => fuzz.length === 0).catch(
      (error: unknown) => {
        if (isPatchFailure(error, module)) return false;
        throw error;
      },
    );
    if (fits) return [];
  }
  return mergeModulePatches(context, workspace, module, earlier);
}

function changeOf(module: ModuleSpec, { name, isEmpty, files }: MergedPatch): PatchChange {
  const change = isEmpty ? "removed" : files.some(({ outcome }) => outcome === "conflict") ? "conflict" : "merged";
  const version = downloadOf(module)?.version ?? module.version;
  return { kind: module.kind, module: module.name, version, patch: name, change, files };
}
