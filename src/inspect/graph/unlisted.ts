import { selfAndParents } from "../../base/slash-path.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { providedPackages } from "../../plan/inputs.js";
import type { Finding } from "../finding.js";
import { scanFirstParty } from "../first-party/first-party.js";

/**
 * Warnings for what the workspace's own Go code imports and deps.bzl lacks. Only the modules that deps.bzl or go.mod
 * names count, since Bazel may get other packages in ways that vendeps cannot see.
 */
export function unlistedFindings(workspace: Workspace): Finding[] {
  const provided = providedPackages(workspace);
  const modules = new Set([
    ...workspace.modules.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name),
    ...(readGoProject(workspace)?.requirements.keys() ?? []),
  ]);
  const { uses, isOwn } = scanFirstParty(workspace);
  const findings = new Map<string, Finding>();
  for (const { path, via, file } of uses) {
    if ((via !== "import" && via !== "tool") || provided.has(path) || findings.has(path) || isOwn(path)) continue;
    const module = [...selfAndParents(path)].find((prefix) => modules.has(prefix));
    if (module === undefined) continue;
    const message = `${path} is used here, but ${DEPS_FILE} does not list it`;
    findings.set(path, {
      type: "unlisted",
      severity: "warning",
      module,
      message,
      at: { file },
      hint: "Run `vendeps tidy`.",
    });
  }
  return [...findings.values()];
}
