import { VendepsError } from "../../base/error.js";
import { withEdits } from "../load-workspace.js";
import type { Workspace } from "../workspace.js";
import { SettingsEditor } from "./edit.js";
import { SETTINGS_FILE } from "./settings.js";
import { TomlFile } from "./toml-file.js";

const NAME = "io_bazel_rules_go";

/**
 * The workspace with the name of rules_go that the original tool's `-bzlmod=false` chose. Where that is not the name
 * in force, it is written down, since the tree must follow from committed files and not from a flag.
 */
export function withWorkspaceRulesGo(workspace: Workspace): Workspace {
  if (workspace.settings.rulesGo === NAME) return workspace;
  const bytes = workspace.read(SETTINGS_FILE);
  const line = new TomlFile(bytes, SETTINGS_FILE).lineOf(["rules_go"]);
  if (line !== undefined) {
    throw new VendepsError("usage", `-bzlmod=false asks for ${NAME}, but rules_go is "${workspace.settings.rulesGo}"`, {
      at: { file: SETTINGS_FILE, line },
      hint: "Drop the flag, or that line.",
    });
  }
  return withEdits(workspace, new SettingsEditor(bytes).set(["rules_go"], NAME).edits());
}
