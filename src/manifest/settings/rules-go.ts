// Finds the name under which the workspace sees rules_go.
import { cleanRelative, joinPath } from "../../base/slash-path.js";
import { type FoundCall, findCalls } from "../../starlark/find-calls.js";
import type { Workspace } from "../workspace.js";

const MODULE_FILE = "MODULE.bazel";
const MODULE_NAME = "rules_go";
const WORKSPACE_NAME = "io_bazel_rules_go";
const SET_UP_MACROS = ["go_rules_dependencies", "go_register_toolchains", "go_download_sdk"];
const REPOSITORY_NAME = /^[A-Za-z][\w.-]*$/;

interface Repository {
  readonly name: string;
  /** The file that told. Undefined for the default. */
  readonly file: string | undefined;
}

export function detectRulesGo(read: Workspace["read"]): Repository {
  const dependency = bazelDeps(read).get(MODULE_NAME);
  if (dependency) return dependency;
  for (const file of ["WORKSPACE.bzlmod", "WORKSPACE.bazel", "WORKSPACE"]) {
    const calls = callsIn(read, file);
    // Without Bzlmod, a file that does not name rules_go leaves that to a macro, which will use the usual name.
    const usual = calls.some(({ name }) => name === "load") && !read(MODULE_FILE) ? WORKSPACE_NAME : undefined;
    const name = nameInWorkspace(calls) ?? usual;
    if (name !== undefined) return { name, file };
  }
  return { name: MODULE_NAME, file: undefined };
}

/** Under Bzlmod, a workspace sees @rules_cc only if it asks for it. Without, Bazel supplies it. */
export function lacksRulesCc(read: Workspace["read"]): boolean {
  const dependencies = bazelDeps(read);
  return dependencies.has(MODULE_NAME) && dependencies.get("rules_cc")?.name !== "rules_cc";
}

/** The `bazel_dep`s of MODULE.bazel and of the files that it includes, by module. */
function bazelDeps(read: Workspace["read"]): Map<string, Repository> {
  const dependencies = new Map<string, Repository>();
  const files = new Set([MODULE_FILE]);
  for (const file of files) {
    for (const { name, positional, keywords } of callsIn(read, file)) {
      const included = name === "include" ? fileOfLabel(positional[0] ?? keywords.get("label") ?? "") : undefined;
      if (included) files.add(included);
      const module = keywords.get("name");
      if (name !== "bazel_dep" || module === undefined) continue;
      const alias = keywords.get("repo_name") ?? "";
      dependencies.set(module, { name: REPOSITORY_NAME.test(alias) ? alias : module, file });
    }
  }
  return dependencies;
}

/** Bazel takes these files as bytes, so one in a legacy code page is valid, and the names sought are ASCII. */
function callsIn(read: Workspace["read"], file: string): FoundCall[] {
  return findCalls(read(file)?.toString("latin1").replaceAll("\0", "") ?? "");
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
