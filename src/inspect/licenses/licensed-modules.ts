import { type ModuleLicense, moduleLicense } from "../../license/module-license.js";
import type { ModuleSpec } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { Layout } from "../../plan/layout.js";
import type { LicensePolicy } from "./policy.js";

export interface LicensedModule {
  readonly spec: ModuleSpec;
  readonly record: ModuleRecord;
  /** From the workspace root. */
  readonly folder: string;
  readonly license: ModuleLicense;
}

/** The modules that are both listed and vendored, in the order of `records`. Any other is drift, not our business. */
export function licensedModules(
  workspace: Workspace,
  records: readonly ModuleRecord[],
  policy: LicensePolicy,
): LicensedModule[] {
  const layout = Layout.wanted(workspace);
  const specs = new Map(workspace.modules.map((spec) => [moduleKey(spec), spec]));
  return records.flatMap((record) => {
    const spec = specs.get(moduleKey(record));
    if (spec === undefined) return [];
    return [{ spec, record, folder: layout.folderOf(spec), license: moduleLicense(record, policy.declared.get(spec)) }];
  });
}
