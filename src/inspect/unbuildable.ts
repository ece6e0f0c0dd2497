// What the last sync knew that Bazel could not build.

import { baseName, joinPath } from "../base/slash-path.js";
import { substituteFor } from "../bazel/labels.js";
import { rulesCcProblems } from "../bazel/rules-cc.js";
import { GO_KIND, type ModuleSpec } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import { moduleKey } from "../plan/actions.js";
import { selectionDigest } from "../plan/input-digests.js";
import type { SyncInputs } from "../plan/sync-inputs.js";
import type { Finding } from "./finding.js";

export function unbuildableFindings(inputs: SyncInputs, records: readonly ModuleRecord[]): Finding[] {
  return records.flatMap((record) => {
    const module = inputs.modules.get(moduleKey(record));
    if (module?.kind !== GO_KIND) return [];
    const problems = [
      ...(record.unbuildable ?? []),
      ...rulesCcProblems(inputs.workspace.read, record.name, record.prebuilt),
      ...lostSources(inputs, module, record),
    ];
    return problems.map(
      (problem): Finding => ({
        type: "unbuildable",
        severity: "warning",
        module: module.name,
        ...problem,
        at: module.at,
      }),
    );
  });
}

/** The first release left a source that is named like its package's target out of the rules, and recorded nothing. */
function lostSources({ workspace: { settings }, state }: SyncInputs, module: ModuleSpec, record: ModuleRecord) {
  const lost = module.packages
    .filter((spec) => spec.name.endsWith(".go") && spec.buildFile === undefined && !substituteFor(settings, spec))
    .map(({ name }) => joinPath(name, baseName(name)))
    .filter((file) => state.files.has(joinPath(state.folder, file)));
  if (lost.length === 0 || record.selection !== selectionDigest(module, settings, record, 1)) return [];
  return lost.map((file) => ({ message: `${file} is left out of the rules`, hint: "Run `vendeps sync`." }));
}
