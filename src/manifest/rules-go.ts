// Finds the name under which the workspace sees rules_go.
import { cleanRelative, joinPath } from "../base/slash-path.js";
import { type FoundCall, findCalls } from "../starlark/find-calls.js";
import type { Workspace } from "./workspace.js";

const MODULE_NAME = "rules_go";
const WORKSPACE_NAME = "io_bazel_rules_go";
const SET_UP_MACROS = ["go_rules_dependencies", "go_register_toolchains", "go_download_sdk"];
const REPOSITORY_NAME = /^[A-Za-z][\w.-]*$/;

export interface RulesGo {
  readonly name: string;
  /** The file that told. Undefined for the default. */
  readonly file: string | undefined;
}

export function detectRulesGo(read: Workspace["read"]): RulesGo {
  // Bazel takes these files as bytes, so one in a legacy code page is valid, and the names sought are ASCII.
  const callsIn = (file: string) => findCalls(read(file)?.toString("latin1").replaceAll("\0", "") ?? "");

  const moduleFiles = new Set(["MODULE.bazel"]);
  for (const file of moduleFiles) {
    for (const { name, positional, keywords } of callsIn(file)) {
      const included = name === "include" ? fileOfLabel(positional[0] ?? keywords.get("label") ?? "") : undefined;
      if (included) moduleFiles.add(included);
      if (name !== "bazel_dep" || keywords.get("name") !== MODULE_NAME) continue;
      const alias = keywords.get("repo_name") ?? "";
      return { name: REPOSITORY_NAME.test(alias) ? alias : MODULE_NAME, file };
    }
  }
  for (const file of ["WORKSPACE.bzlmod", "WORKSPACE.bazel", "WORKSPACE"]) {
    const name = nameInWorkspace(callsIn(file));
    if (name !== undefined) return { name, file };
  }
  return { name: MODULE_NAME, file: undefined };
}

function fileOfLabel(label: string): string | undefined {
  const [, folder, name] = /^\/\/([^:]*):(.+)$/.exec(label) ?? [];
  return folder === undefined || name === undefined ? undefined : cleanRelative(joinPath(folder, name));
}

/** The repository from which rules_go's set-up macros are loaded, or else one that is declared under a usual name. */
function nameInWorkspace(calls: readonly FoundCall[]): string | undefined {
  for (const { name, positional } of calls) {
    const loadsSetUp = name === "load" && positional.some((symbol) => SET_UP_MACROS.includes(symbol));
    const repository = loadsSetUp ? /^@([\w.-]+)\/\/go:/.exec(positional[0] ?? "")?.[1] : undefined;
    if (repository !== undefined) return repository;
  }
  const declared = calls.map(({ keywords }) => keywords.get("name"));
  return declared.find((name) => name === WORKSPACE_NAME || name === MODULE_NAME);
}
