import { VendepsError } from "../base/error.js";
import { isMacroFile, MACRO_FILE_HINT } from "./deps/macro-file.js";
import { parseDeps } from "./deps/parse.js";
import { DEPS_FILE, NO_WORKSPACE_HINT } from "./deps/spec.js";
import { readOwnFile } from "./file-limits.js";
import { sparingNestedModules } from "./resolved-labels.js";
import { parseSettings } from "./settings/parse.js";
import { detectRulesGo } from "./settings/rules-go.js";
import { SETTINGS_FILE, type Settings } from "./settings/settings.js";
import { TomlFile } from "./settings/toml-file.js";
import type { Edits, Workspace } from "./workspace.js";

/** Reads and validates vendeps.toml and deps.bzl, as they will be once `edits` are written. */
export function loadWorkspace(root: string, edits: Edits = new Map(), firstLoad: object = {}): Workspace {
  const asked = new Map<string, boolean>();
  const read = workspaceReader(root, edits, asked);
  const deps = read(DEPS_FILE);
  if (deps === undefined) {
    throw new VendepsError("workspace", `no ${DEPS_FILE} in ${root}`, { hint: NO_WORKSPACE_HINT });
  }
  if (isMacroFile(deps)) {
    throw new VendepsError("manifest", "this is not a list of modules", {
      at: { file: DEPS_FILE },
      hint: MACRO_FILE_HINT,
    });
  }
  const settings = loadSettings(read);
  const modules = parseDeps(deps, settings);
  return { root, settings: sparingNestedModules(settings, modules), modules, edits, read, asked, firstLoad };
}

/** The workspace once `edits` are written too. */
export function withEdits(workspace: Workspace, edits: Edits): Workspace {
  if ([...edits].every(([path, content]) => workspace.edits.get(path) === content)) return workspace;
  return loadWorkspace(workspace.root, new Map([...workspace.edits, ...edits]), workspace.firstLoad);
}

export function workspaceReader(root: string, edits?: Edits, asked?: Map<string, boolean>): Workspace["read"] {
  return (path) => {
    const content = edits?.get(path) ?? readOwnFile(root, path);
    asked?.set(path, content !== undefined);
    return content;
  };
}

export function loadSettings(read: Workspace["read"]): Settings {
  return parseSettings(new TomlFile(read(SETTINGS_FILE), SETTINGS_FILE), () => detectRulesGo(read).name);
}
