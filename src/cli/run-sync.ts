import { warn } from "../base/host.js";
import type { Context } from "../execute/context.js";
import { saveUpToDateStamp } from "../execute/fast-path.js";
import type { ModuleChange } from "../execute/module-changes.js";
import { type SyncOptions, type SyncResult, sync } from "../execute/sync.js";
import { reportAfterSync } from "../inspect/drift/after-sync.js";
import { findDisputes } from "../inspect/drift/last-edit.js";
import type { Workspace } from "../manifest/workspace.js";
import { describeAction } from "../plan/actions.js";
import type { Input, Outcome } from "./command.js";
import { count, moduleTitle, upToDate } from "./wording.js";

export interface RunSyncOptions
  extends Pick<SyncOptions, "command" | "syncKinds" | "isNewWorkspace" | "takeOver" | "actions"> {
  /** The modules of which the command gives an account itself. */
  readonly told?: readonly string[];
  /** Warns of licences that `check` will refuse, because the command brings in modules that the user has not seen. */
  readonly judgeLicenses?: boolean;
  /** Lets the next sync take the fast path, if this one has nothing to do. */
  readonly leaveStamp?: boolean;
}

/** Writes the workspace's edits and syncs, as the flags in `input` say. Commands add their own keys and lines. */
export async function runSync(
  context: Context,
  workspace: Workspace,
  input: Input,
  { told, judgeLicenses = false, leaveStamp, ...options }: RunSyncOptions,
): Promise<Outcome> {
  const dryRun = input.has("--dry-run");
  const disputes = findDisputes(workspace);
  const result = await sync(context, workspace, {
    ...options,
    dryRun,
    noCache: input.has("--no-cache"),
    noSync: input.has("--no-sync"),
    noHooks: input.has("--no-hooks"),
    force: input.has("--force"),
  });
  if (result.modules.length > 0) {
    const { licenseWarnings } = await import("../inspect/licenses/warnings.js");
    const warnings = await licenseWarnings(workspace, result, judgeLicenses);
    for (const problem of warnings) warn(context.host, problem);
  }
  const { actions, edited, modules, before } = result;
  if (before) reportAfterSync(context.host, workspace, before, disputes, dryRun);
  // The fast path is silent, so no stamp is left while there is something to say.
  if (leaveStamp && before && !dryRun && actions.length + edited.length + disputes.length === 0)
    saveUpToDateStamp(context, workspace, before);
  const json = { dryRun, actions, edited, modules };
  if (dryRun && actions.length + edited.length > 0) {
    const lines = told ? [] : actions.map((action) => `${describeAction(action)}: ${action.reason}`);
    return { json, lines: [...edited.map((file) => `Would edit ${file}.`), ...lines] };
  }
  return { json, summary: summaryOf(workspace, result, new Set(told)) };
}

function summaryOf(workspace: Workspace, result: SyncResult, told: ReadonlySet<string>): string[] {
  const { modules, edited, written, removed, records, before } = result;
  const edits = edited.length > 0 ? [`Wrote ${edited.join(", ")}.`] : [];
  if (before === undefined) return edits.length > 0 ? [...edits, "Run `vendeps sync` when you are done."] : [];
  const writes = written.length - edited.length;
  const isIdle = writes + removed.length === 0;
  const closing = isIdle
    ? upToDate(workspace.settings.vendorDir, records.length)
    : `Synced ${count(records.length, "module")}: ${count(writes, "file")} written, ${removed.length} removed.`;
  const changed = modules.filter(({ change, module }) => !told.has(module) && !(isIdle && change === "rebuilt"));
  return [...changed.map(changeLine), ...outputLines(workspace, result), ...edits, closing];
}

/** Templates' outputs lie among the user's own files, so each that is touched is named. */
function outputLines({ settings }: Workspace, { written, removed, before }: SyncResult): string[] {
  return [
    ...written
      .filter((path) => settings.templates.has(path))
      .map((path) => `${before?.files.has(path) ? "~" : "+"} ${path}`),
    ...removed.filter((path) => before?.manifest.outputs.includes(path)).map((path) => `- ${path}`),
  ];
}

function changeLine({ change, kind, module: name, from, to, reason }: ModuleChange): string {
  const module = moduleTitle(kind, name);
  switch (change) {
    case "added":
      return `+ ${module} ${to}`;
    case "removed":
      return `- ${module} ${from}`;
    case "updated":
      return `~ ${module} ${from} -> ${to}`;
    case "rebuilt":
      return `~ ${module} ${to} (${reason})`;
  }
}
