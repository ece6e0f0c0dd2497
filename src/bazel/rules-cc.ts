import type { Problem } from "../base/error.js";
import { joinPath } from "../base/slash-path.js";
import { lacksRulesCc } from "../manifest/settings/rules-go.js";
import type { Workspace } from "../manifest/workspace.js";

/** The fault, if the workspace cannot load the `cc_import` for a library that the module ships. */
export function rulesCcProblems(read: Workspace["read"], module: string, library: string | undefined): Problem[] {
  if (library === undefined || !lacksRulesCc(read)) return [];
  return [
    {
      message: `a package links ${joinPath(module, library)} through rules_cc, which MODULE.bazel lacks`,
      hint: 'Add bazel_dep(name = "rules_cc", version = "0.1.5"), or a later version.',
    },
  ];
}
