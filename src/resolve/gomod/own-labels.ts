// A dependency may import the workspace's own code, as plug-ins of a library do. Its BUILD file then needs a
// first-party label, which only [resolve] can give.
import { join } from "node:path";
import { statIfPresent } from "../../base/files.js";
import { warn } from "../../base/host.js";
import { sortedUnique } from "../../base/order.js";
import { baseName, joinPath, relativeTo } from "../../base/slash-path.js";
import { decodeText } from "../../base/text.js";
import { splitMajor } from "../../go/module-path.js";
import { mainModuleOf } from "../../manifest/go-project.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Edits } from "../../manifest/workspace.js";
import type { ResolveContext } from "../context.js";
import type { PackageLoader } from "../load/package-loader.js";

const RESOLVE_HEADER = /^[ \t]*\[[ \t]*resolve[ \t]*\].*\n/m;

/** Adds those labels to vendeps.toml, where the user can correct them. */
export function ownLabelEdits(context: ResolveContext, loader: PackageLoader): Edits {
  const { workspace } = context;
  const imported = sortedUnique([...loader.nodes.values()].flatMap(({ ownImports = [] }) => ownImports));
  const labels = imported.flatMap((name) => {
    const label = gazelleLabel(context, name);
    return label === undefined ? [] : [{ name, label }];
  });
  if (labels.length === 0) return new Map();
  const { text, encode } = decodeText(workspace.read(SETTINGS_FILE) ?? Buffer.alloc(0), SETTINGS_FILE, "settings");
  const hasHeader = RESOLVE_HEADER.test(text);
  // An inline table cannot be added to. The sync then names what it lacks.
  if (!hasHeader && /^[ \t]*resolve[ \t]*[=.]/m.test(text)) return new Map();
  for (const { name, label } of labels) {
    warn(context.host, {
      message: `a dependency imports your own package ${name}, so [resolve] now gives it the label ${label}`,
      at: { file: SETTINGS_FILE },
      hint: "Correct the label if your go_library has another name.",
    });
  }
  const lines = labels.map(({ name, label }) => `${JSON.stringify(name)} = ${JSON.stringify(label)}\n`).join("");
  const edited = hasHeader
    ? text.replace(RESOLVE_HEADER, (header) => header + lines)
    : `${text}${text && "\n"}[resolve]\n${lines}`;
  return new Map([[SETTINGS_FILE, encode(edited)]]);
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
