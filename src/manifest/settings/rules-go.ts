// Finds the name under which the workspace sees rules_go.
import { type FoundCall, scanStarlark, stringArgument, stringOf } from "../../starlark/find-calls.js";
import { MODULE_FILE, readBazelModule, readStarlark, WORKSPACE_FILES } from "../bazel-module/read.js";
import type { Workspace } from "../workspace.js";

const MODULE_NAME = "rules_go";
const WORKSPACE_NAME = "io_bazel_rules_go";
const SET_UP_MACROS = ["go_rules_dependencies", "go_register_toolchains", "go_download_sdk"];

interface Repository {
  readonly name: string;
  /** The file that told. Undefined for the default. */
  readonly file: string | undefined;
}

export function detectRulesGo(read: Workspace["read"]): Repository {
  const dependency = readBazelModule(read).dependencies.get(MODULE_NAME);
  if (dependency) return dependency;
  for (const file of WORKSPACE_FILES) {
    const { calls } = scanStarlark(readStarlark(read, file) ?? "", file);
    // Without Bzlmod, a file that does not name rules_go leaves that to a macro, which will use the usual name.
    const usual = calls.some(({ name }) => name === "load") && !read(MODULE_FILE) ? WORKSPACE_NAME : undefined;
    const name = nameInWorkspace(calls) ?? usual;
    if (name !== undefined) return { name, file };
  }
  return { name: MODULE_NAME, file: undefined };
}

/** Under Bzlmod, a workspace sees @rules_cc only if it asks for it. Without, Bazel supplies it. */
export function lacksRulesCc(read: Workspace["read"]): boolean {
  const { dependencies } = readBazelModule(read);
  return dependencies.has(MODULE_NAME) && dependencies.get("rules_cc")?.name !== "rules_cc";
}

/** The repository from which rules_go's set-up macros are loaded, or else one that is declared under a usual name. */
function nameInWorkspace(calls: readonly FoundCall[]): string | undefined {
  for (const call of calls.filter(({ name }) => name === "load")) {
    const [label = "", ...symbols] = call.arguments.map((argument) => stringOf(argument) ?? "");
    const repository = /^@([\w.-]+)\/\/go:/.exec(label)?.[1];
    if (repository !== undefined && symbols.some((symbol) => SET_UP_MACROS.includes(symbol))) return repository;
  }
  const declared = calls.map((call) => stringArgument(call, "name"));
  return declared.find((name) => name === WORKSPACE_NAME || name === MODULE_NAME);
}
