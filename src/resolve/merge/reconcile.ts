// The resolver takes versions and replacements from go.mod. This turns the edits of deps.bzl that are newer than
// go.mod's into requests to it.
import { type Host, warn } from "../../base/host.js";
import { decodeText } from "../../base/text.js";
import { type Dispute, findDisputes, winsVersion } from "../../inspect/drift/last-edit.js";
import { editDeps, entryOf } from "../../manifest/deps/edit.js";
import { DEPS_FILE, formatReplacement, type Replacement } from "../../manifest/deps/spec.js";
import { withEdits } from "../../manifest/load-workspace.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Target } from "../versions/choose-versions.js";
import { deleteDirective } from "./mod-file.js";

export interface Reconciled {
  readonly workspace: Workspace;
  readonly targets: readonly Target[];
  /** Undefined ends a replacement. */
  readonly replacements: ReadonlyMap<string, Replacement | undefined>;
}

/** `held` are the modules whose version in deps.bzl stands whatever the manifest says. */
export function reconcile(host: Host, workspace: Workspace, held: readonly string[]): Reconciled {
  const disputes = findDisputes(workspace);
  const targets = disputes.flatMap((dispute) => targetOf(dispute, held) ?? []);
  const replacing = disputes.filter(({ replacement }) => replacement === "deps.bzl");
  const deleted = disputes.filter(({ replacement, replaced }) => replacement === "go.mod" && !replaced);
  const replacements = new Map([
    ...replacing.map(({ module }) => [module.name, module.replace] as const),
    ...deleted.map(({ module }) => [module.name, undefined] as const),
  ]);
  const edits = new Map(workspace.edits);
  const ended = replacing.flatMap(({ module, replaced }) => (module.replace ? [] : (replaced ?? [])));
  // Later lines go first, so that the numbers of the others hold.
  for (const { file, line } of ended.sort((a, b) => b.line - a.line)) {
    const { text, encode } = decodeText(edits.get(file) ?? workspace.read(file) ?? Buffer.alloc(0), file, "go-mod");
    edits.set(file, encode(deleteDirective(text, line - 1)));
  }
  const stale = disputes.filter(hasStaleSum);
  if (stale.length > 0) edits.set(DEPS_FILE, asLastSynced(workspace, stale));
  for (const dispute of disputes) warnOfLoser(host, dispute);
  return { workspace: withEdits(workspace, edits), targets, replacements };
}

/** A version that only deps.bzl changed is exact, so that it can go down as well. */
function targetOf(dispute: Dispute, held: readonly string[]): Target | undefined {
  const { name, version, hold } = dispute.module;
  if (dispute.version === undefined || !(winsVersion(dispute) || held.includes(name))) return undefined;
  return { path: name, version, isExact: dispute.version === "deps.bzl" || hold, reason: `as in ${DEPS_FILE}` };
}

/** Someone who changes a version by hand rarely knows the new hash. */
function hasStaleSum({ module, record }: Dispute): boolean {
  const replace = module.replace && formatReplacement(module.replace);
  const isOtherDownload = replace !== record?.replace || (replace === undefined && module.version !== record?.version);
  return module.sum !== undefined && module.sum === record?.sum && isOtherDownload;
}

/** The entries go back to the download that their sums are for. Resolving then moves each with its sum. */
function asLastSynced(workspace: Workspace, stale: readonly Dispute[]): Buffer {
  const entries = workspace.modules.map((module) => {
    const record = stale.find((dispute) => dispute.module === module)?.record;
    if (record === undefined) return entryOf(module);
    const [path = "", version] = record.replace?.split("@") ?? [];
    const replace = version === undefined ? undefined : { type: "fork" as const, path, version };
    return { ...entryOf(module), version: record.version, replace };
  });
  return editDeps(workspace.read(DEPS_FILE), entries);
}

function warnOfLoser(host: Host, { module, required, replaced, version, replacement }: Dispute): void {
  const { name, at, replace } = module;
  if (version === "both" && required) {
    const message = `${name} was changed to ${module.version} in ${DEPS_FILE}, and to ${required.version} in ${required.file}`;
    warn(host, { message, at, hint: "The higher version wins." });
  }
  if (replacement === "both" && replace && replaced) {
    const [ours, theirs] = [replace, replaced.replace].map(formatReplacement);
    const message = `${name} was replaced by ${ours} in ${DEPS_FILE}, and by ${theirs} in ${replaced.file}`;
    warn(host, { message, at, hint: `The replacement in ${replaced.file} wins.` });
  }
}
