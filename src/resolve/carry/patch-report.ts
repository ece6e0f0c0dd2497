// Words for what became of the patches.
import { VendepsError } from "../../base/error.js";
import { type Host, warn } from "../../base/host.js";
import { sortedUnique } from "../../base/order.js";
import type { FileOutcome } from "../../patch/merge/merge-patches.js";
import { Layout } from "../../plan/layout.js";
import type { CarriedProposal, PatchChange } from "./carry-patches.js";

export function conflictsOf({ patches }: CarriedProposal): PatchChange[] {
  return patches.filter(({ change }) => change === "conflict");
}

function pathsWith({ files }: PatchChange, wanted: FileOutcome): string[] {
  return sortedUnique(files.flatMap(({ path, outcome }) => (outcome === wanted ? path : [])));
}

export function describeConflict(conflict: PatchChange): string {
  return `${conflict.patch} conflicts with ${conflict.module} ${conflict.version} in ${pathsWith(conflict, "conflict").join(", ")}`;
}

/** `command` are the arguments that move the module. */
export function hintToResolve(command: readonly string[], { module }: PatchChange): string {
  const words = command.map((word) => (/^[\w@./+~:-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`));
  return `Run \`vendeps ${words.join(" ")} --leave-conflicts\`, resolve the conflict in the vendored file, then run \`vendeps patch ${module}\`.`;
}

export function assertNoConflicts(proposal: CarriedProposal, command: readonly string[]): void {
  const conflicts = conflictsOf(proposal);
  if (conflicts[0] === undefined) return;
  throw new VendepsError("patch", conflicts.map(describeConflict).join("\n"), {
    hint: hintToResolve(command, conflicts[0]),
  });
}

/** Warns of all that the user must know or do. Returns a line for each patch that needs nothing more. */
export function reportPatchChanges(host: Host, { workspace, patches }: CarriedProposal): string[] {
  return patches.flatMap((change) => {
    const { kind, module, version, patch } = change;
    const at = { file: patch };
    const [upstream, dropped] = [pathsWith(change, "upstream"), pathsWith(change, "dropped")];
    if (dropped.length > 0) {
      const message = `gave up the change to ${dropped.join(", ")}, which conflicts with ${module} ${version} and is not vendored`;
      warn(host, { message, at, hint: "The build does not depend on it. Version control has the patch as it was." });
    }
    if (change.change === "removed") {
      const reason =
        upstream.length > 0
          ? `upstream has taken this patch in: ${module} ${version} has its changes`
          : "nothing else is left of this patch";
      warn(host, { message: `${reason}, so deps.bzl lists it no more`, at, hint: "Delete the file." });
      return [];
    }
    const folder = Layout.wanted(workspace).folderOf({ kind, name: module });
    for (const path of pathsWith(change, "conflict")) {
      const hint = `Resolve it there, then run \`vendeps patch ${module}\`. To go back instead, run \`vendeps undo\`.`;
      warn(host, {
        message: `${patch} conflicts with ${module} ${version} here`,
        at: { file: `${folder}/${path}` },
        hint,
      });
    }
    const takenIn = upstream.length > 0 ? ` Upstream has taken in its change to ${upstream.join(", ")}.` : "";
    return change.change === "merged"
      ? `Merged ${patch} into ${module} ${version}, which rewrites the patch.${takenIn}`
      : [];
  });
}
