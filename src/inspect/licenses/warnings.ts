import { type Problem, problemsOf, VendepsError } from "../../base/error.js";
import type { SyncResult } from "../../execute/sync.js";
import { moduleLicense, printModuleLicense } from "../../license/module-license.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { actionModuleKey, moduleKey } from "../../plan/actions.js";
import { Layout } from "../../plan/layout.js";
import { licenseFindings } from "./findings.js";

/** What to say of licences after a sync: those that changed and, if `judge`, those that `check` will refuse. */
export async function licenseWarnings(workspace: Workspace, result: SyncResult, judge: boolean): Promise<Problem[]> {
  const touched = new Set(result.modules.map(actionModuleKey));
  const records = result.records.filter((record) => touched.has(moduleKey(record)));
  const specs = new Map(workspace.modules.map((module) => [moduleKey(module), module]));
  const layout = Layout.wanted(workspace);
  const changedFiles = new Set([...result.written, ...result.removed]);
  const changes = records.flatMap((record) => {
    const earlier = result.before?.condition === "sound" ? result.before.records.get(moduleKey(record)) : undefined;
    const spec = specs.get(moduleKey(record));
    if (!earlier || !spec || (earlier.version === record.version && earlier.replace === record.replace)) return [];
    const files = [...earlier.licenses, ...record.licenses].map(({ path }) => `${layout.folderOf(record)}/${path}`);
    return licenseChange(
      spec,
      earlier,
      record,
      files.find((file) => changedFiles.has(file)),
    );
  });
  return [...changes, ...(judge ? await refusals(workspace, records) : [])];
}

function licenseChange(
  spec: ModuleSpec,
  earlier: ModuleRecord,
  record: ModuleRecord,
  changedFile: string | undefined,
): Problem[] {
  const [before, after] = [earlier, record].map((each) => printModuleLicense(moduleLicense(each, undefined)));
  const changed = before === after ? "" : ` from ${before} to ${after}`;
  if (spec.license !== undefined && changedFile !== undefined) {
    const message = `the licence file of ${spec.name} changed${changed}, but its license field still says ${spec.license}`;
    return [{ message, at: spec.at, hint: `Read ${changedFile}, and correct the field if it no longer holds.` }];
  }
  return changed ? [{ message: `the licence of ${spec.name} changed${changed}`, at: spec.at }] : [];
}

/** The sync has committed, so even a fault in the licence policy is only a warning here. */
async function refusals(workspace: Workspace, records: readonly ModuleRecord[]): Promise<readonly Problem[]> {
  try {
    const errors = (await licenseFindings(workspace, records)).filter(({ severity }) => severity === "error");
    return errors.map(({ message, at, hint }, index) => ({ message, at, hint: errors[index + 1] ? undefined : hint }));
  } catch (error) {
    if (!(error instanceof VendepsError)) throw error;
    return problemsOf(error);
  }
}
