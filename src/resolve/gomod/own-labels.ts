// A dependency may import the workspace's own code, as plug-ins of a library do. Its BUILD file then needs a
// first-party label, which only [resolve] can give.
import { join } from "node:path";
import { statIfPresent } from "../../base/files.js";
import { warn } from "../../base/host.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, joinPath, relativeTo } from "../../base/slash-path.js";
import { splitMajor } from "../../go/module-path.js";
import { mainModuleOf } from "../../manifest/go-project.js";
import { SettingsEditor } from "../../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Edits } from "../../manifest/workspace.js";
import type { ResolveContext } from "../context.js";
import type { PackageLoader } from "../load/package-loader.js";

/** Adds those labels to vendeps.toml, where the user can correct them. */
export function ownLabelEdits(context: ResolveContext, loader: PackageLoader): Edits {
  const { workspace } = context;
  const imported = sortedUnique([...loader.nodes.values()].flatMap(({ ownImports = [] }) => ownImports));
  const labels = imported.flatMap((name) => {
    const label = gazelleLabel(context, name);
    return label === undefined ? [] : [{ name, label }];
  });
  if (labels.length === 0) return new Map();
  const editor = new SettingsEditor(workspace.read(SETTINGS_FILE));
  for (const { name, label } of labels) {
    editor.set(["resolve", name], label);
    warn(context.host, {
      message: `a dependency imports your own package ${name}, so [resolve] now gives it the label ${label}`,
      at: { file: SETTINGS_FILE },
      hint: "Correct the label if your go_library has another name.",
    });
  }
  return editor.edits();
}

/** The label that Gazelle gives a package of a main module: its folder, and the last word of its path. */
function gazelleLabel({ project, workspace }: ResolveContext, name: string): string | undefined {
  const owner = project && mainModuleOf(project, name);
  if (owner === undefined || owner.folder.startsWith("..")) return undefined;
  const folder = joinPath(owner.folder, relativeTo(name, owner.path));
  if (!statIfPresent(join(workspace.root, folder))) return undefined;
  const target = baseName(/\/v\d+$/.test(name) ? splitMajor(name).prefix : name).replaceAll(".", "_");
  return target === baseName(folder) ? `//${folder}` : `//${folder}:${target}`;
}
