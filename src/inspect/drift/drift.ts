import { cached } from "../../base/cached.js";
import { sortedBy } from "../../base/order.js";
import type { Context } from "../../execute/context.js";
import { DEPS_FILE, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { Workspace } from "../../manifest/workspace.js";
import { actionModuleKey, hasCause, isModuleAction, moduleKey, type PendingAction } from "../../plan/actions.js";
import { type Cause, describeCause, describeCauses } from "../../plan/causes.js";
import { foreignError, foreignPaths, isGoVendor } from "../../plan/foreign-files.js";
import { manifestPath } from "../../plan/layout.js";
import type { PendingWork } from "../../plan/pending.js";
import { findHandEdits, type HandEdit } from "../../plan/state/hand-edits.js";
import type { Finding } from "../finding.js";
import { findDisputes } from "./last-edit.js";

const DRIFT = { type: "drift", severity: "error" } as const;
const NAMED_FILES = 20;

/** The surviving actions of a plan, told as what is wrong with the tree. */
export async function driftFindings(context: Context, pending: PendingWork): Promise<Finding[]> {
  const { workspace, actions, state } = pending;
  if (actions.length === 0) return [];
  const foreign = foreignPaths(pending);
  if (foreign.length > 0) {
    const { message, hint } = foreignError(workspace, foreign);
    return [
      {
        ...DRIFT,
        message,
        hint: isGoVendor(workspace, foreign) ? hint : "Run `vendeps sync --force` to replace them.",
      },
    ];
  }
  if (state.miscased.size > 0) return sortedBy(state.miscased, ([folder]) => folder).map(miscasedFinding);
  // A sync would leave the merge unfinished, or go.mod's edit out of the tree.
  const isForTidy = state.condition === "damaged" || findDisputes(workspace).length > 0;
  const hint = isForTidy ? "Run `vendeps tidy`." : "Run `vendeps sync`.";
  return (await treeFindings(context, pending)).map((finding) => ({ ...finding, hint: finding.hint ?? hint }));
}

/** A finding has a hint only if it takes more than bringing the tree up to date. */
async function treeFindings(context: Context, pending: PendingWork): Promise<Finding[]> {
  const { workspace, actions, state } = pending;
  const byModule = new Map<string, Cause[]>();
  for (const action of actions.filter(isModuleAction))
    cached(byModule, actionModuleKey(action), () => []).push(...action.causes);
  const edits = new Map(findHandEdits(workspace, state).map((edit) => [moduleKey(edit.record), edit]));
  const findings: Finding[] = [];
  for (const module of workspace.modules) {
    const edit = edits.get(moduleKey(module));
    const isToldOtherwise = ({ type }: Cause) =>
      type === "follows-sources" ||
      (edit !== undefined && (type === "edited-sources" || type === "edited-build-files"));
    const causes = (byModule.get(moduleKey(module)) ?? []).filter((cause) => !isToldOtherwise(cause));
    if (causes.length > 0) {
      const message = `${module.name} needs a sync: ${describeCauses(causes)}`;
      const commonCause = `each of these modules needs a sync: ${describeCauses(causes)}`;
      const hint = inputHint(causes);
      findings.push({ ...DRIFT, module: module.name, message, at: module.at, hint, commonCause });
    }
    if (edit) findings.push(await editFinding(context, pending, causes.length === 0 ? module : undefined, edit));
  }
  findings.push(...actions.filter((action) => !hasCause(action, "follows-modules")).flatMap(fileFinding));
  if (state.files.size === 0) {
    return findings.map((finding) => ({ ...finding, commonCause: `${state.folder}/ is missing, so it lacks:` }));
  }
  const listed = new Set(workspace.modules.map(moduleKey));
  for (const record of findings.length === 0 ? state.manifest.modules : []) {
    if (listed.has(moduleKey(record))) continue;
    const message = `${record.name} is in ${manifestPath(state.folder)}, but not in ${DEPS_FILE}`;
    findings.push({ ...DRIFT, module: record.name, message });
  }
  return findings.length > 0 ? findings : [{ ...DRIFT, message: `${manifestPath(state.folder)} is out of date` }];
}

/** A module whose files are links is not all in the repository. */
export function linkFindings(workspace: Workspace): Finding[] {
  return workspace.modules.flatMap(({ name, link, replace, at }): Finding[] => {
    if (!link || replace?.type !== "folder") return [];
    const hint = "Remove `link = True` and run `vendeps sync` to vendor a copy.";
    return [
      { type: "link", severity: "warning", module: name, message: `${name} is linked to ${replace.folder}`, at, hint },
    ];
  });
}

function miscasedFinding([folder, right]: readonly [string, string]): Finding {
  const commonCause = "these folders were committed from a disk that ignores case:";
  const message = `${folder} must be spelled ${right}: it was committed from a disk that ignores case`;
  return {
    ...DRIFT,
    message,
    files: [folder],
    hint: "Run `vendeps sync` on this disk, and commit the result.",
    commonCause,
  };
}

function fileFinding(action: PendingAction): Finding[] {
  if (isModuleAction(action)) return [];
  const { path, reason } = action;
  const verdict = action.type === "RemoveAll" ? "should not be there" : "needs a sync";
  const commonCause = `each of these files ${verdict}: ${reason}`;
  return [
    { ...DRIFT, message: `${path} ${verdict}: ${reason}`, files: [path], hint: inputHint(action.causes), commonCause },
  ];
}

/** A sync would only fail on an input that is missing or faulty. */
function inputHint(causes: readonly Cause[]): string | undefined {
  return causes.find((cause) => cause.type === "bad-input")?.hint;
}

/** `module` is given when deps.bzl still describes what was vendored, so that the two can be compared. */
async function editFinding(
  context: Context,
  pending: PendingWork,
  module: ModuleSpec | undefined,
  edit: HandEdit,
): Promise<Finding> {
  const { workspace, state } = pending;
  const { name } = edit.record;
  const finding = { ...DRIFT, module: name };
  if (edit.sources.length + edit.generated.length === 0) {
    const commonCause = `these modules are missing from ${state.folder}/:`;
    return { ...finding, message: `${name} is missing from ${edit.folder}`, commonCause };
  }
  const { editedFiles, onlyLineEndsDiffer } = await import("./edited-files.js");
  const named = (module && (await editedFiles(context, pending, module, edit))) ?? [];
  const files = named.length > 0 ? named.map(({ path }) => path) : undefined;
  const isLineEnds = files
    ? named.every(({ change }) => change === "line-ends")
    : onlyLineEndsDiffer(workspace.root, state, edit);
  if (isLineEnds) {
    const hint = `Git converted them. Run \`vendeps sync\`, and commit ${state.folder}/.gitattributes with the result.`;
    const commonCause = "these modules differ from the last sync only in line ends:";
    return { ...finding, message: `${name} differs from the last sync only in line ends`, files, hint, commonCause };
  }
  const lines = named.slice(0, NAMED_FILES).map(({ path, change }) => `\n${change}: ${path}`);
  const more = named.length > NAMED_FILES ? `\nand ${named.length - NAMED_FILES} more` : "";
  return {
    ...finding,
    files,
    at: files?.length === 1 && files[0] ? { file: files[0] } : undefined,
    message: `${name} was edited by hand: ${describeCause({ type: edit.sourcesIntact ? "edited-build-files" : "edited-sources" })}${lines.join("")}${more}`,
    hint: edit.sourcesIntact
      ? "Run `vendeps sync`. To keep a BUILD file of your own, name it as the package's `build_file`."
      : `Run \`vendeps sync\` to drop the edits, or \`vendeps patch ${name}\` to keep them.`,
  };
}
