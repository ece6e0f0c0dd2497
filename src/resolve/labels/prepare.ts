// Before `init`, `migrate` and `tidy` resolve: the settings and fields without which the workspace's labels would fail.
import { warn } from "../../base/host.js";
import { baseName, joinPath, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { DEFAULT_LIBRARY } from "../../bazel/labels.js";
import type { Context } from "../../execute/context.js";
import { placeOf } from "../../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../../inspect/first-party/first-party.js";
import { findDeadLabels } from "../../inspect/labels/dead-labels.js";
import { DepsEditor } from "../../manifest/deps/edit-fields.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { withEdits } from "../../manifest/load-workspace.js";
import { gazelleName } from "../../manifest/resolved-labels.js";
import { SettingsEditor } from "../../manifest/settings/edit.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Edits, Workspace } from "../../manifest/workspace.js";
import { conventionalNames } from "../../repos/names.js";
import { currentVersions, resolveContext } from "../context.js";
import { findSupplies, type Supply } from "./supplied.js";

export async function prepareForLabels(context: Context, workspace: Workspace): Promise<Workspace> {
  const supplies = findSupplies(workspace);
  for (const { key, label } of supplies) {
    context.host.report({
      type: "notice",
      message: `Another Bazel repository supplies ${key}, so [resolve] now names ${label}.`,
    });
  }
  return withNamedTargets(context, withSupplies(workspace, supplies));
}

export function withSupplies(workspace: Workspace, supplies: readonly Supply[]): Workspace {
  if (supplies.length === 0) return workspace;
  const editor = new SettingsEditor(workspace.read(SETTINGS_FILE));
  for (const { key, label } of supplies) editor.set(["resolve", key], label);
  return withEdits(workspace, editor.edits());
}

export async function withNamedTargets(context: Context, workspace: Workspace): Promise<Workspace> {
  return withEdits(workspace, new Map([...gazelleNameEdits(workspace), ...(await dataFileEdits(context, workspace))]));
}

/** Gazelle, run over a folder that `go mod vendor` made, gives the libraries there names of its own. */
function gazelleNameEdits(workspace: Workspace): Edits {
  const { labels, scope } = scanFirstParty(workspace).bazel;
  const handWritten = workspace.modules.flatMap(({ packages }) => packages.filter(({ buildFile }) => buildFile));
  const isNeeded = labels.some((label) => {
    const place = label.repository === "" ? placeOf(label, scope) : undefined;
    if (place?.kind !== GO_KIND || handWritten.some(({ name }) => name === place.path)) return false;
    return label.target !== baseName(place.path) && [DEFAULT_LIBRARY, gazelleName(place.path)].includes(label.target);
  });
  if (!isNeeded || workspace.settings.goDefaultLibrary) return new Map();
  return new SettingsEditor(workspace.read(SETTINGS_FILE)).set([DEFAULT_LIBRARY], true).edits();
}

/** Lists each file of a module that a label names under the module's `directories`. */
async function dataFileEdits(base: Context, workspace: Workspace): Promise<Edits> {
  const dead = findDeadLabels(workspace, scanFirstParty(workspace).bazel);
  const candidates = dead.filter(({ path, label }) => !conventionalNames(path).includes(label.target));
  if (candidates.length === 0) return new Map();
  const context = resolveContext(base, workspace, GO_KIND);
  const versions = currentVersions(context);
  const editor = new DepsEditor(workspace);
  for (const { path: folder, label, at } of candidates) {
    const path = [...selfAndParents(folder)].find((prefix) => versions.has(prefix)) ?? "";
    const version = versions.get(path);
    const file = joinPath(relativeTo(folder, path), label.target);
    if (version && (await context.reader.withTree({ path, version }, "patched", (tree) => tree.has(file)))) {
      editor
        .list({ path, version }, context.reader.replacementOf({ path, version }))
        .exportFile(path, folder, label.target);
    } else if (version && /[./]/.test(label.target) && label.attribute !== "deps") {
      warn(base.host, {
        message: `${path}@${version} has no file ${file}, which a label names`,
        at,
        hint: "Correct the label.",
      });
    }
  }
  return editor.edits();
}
