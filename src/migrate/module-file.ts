// What `migrate` changes in MODULE.bazel, apart from the lines that every command keeps in step.
import { locationOf } from "../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { findDeadLabels } from "../inspect/labels/dead-labels.js";
import { ModuleEditor } from "../manifest/bazel-module/edit.js";
import { isVendoredRepository, overridesIn, tagsOf } from "../manifest/bazel-module/read.js";
import { dropIdleGoDeps, lastStatement, moveFromGoDeps, useVendored } from "../manifest/bazel-module/repositories.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { readGoProject, readGoSums } from "../manifest/go-project.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { ALWAYS_IN_GO_DEPS } from "../repos/linked.js";
import { conventionalNames, repositoryName } from "../repos/names.js";
import { formatLabel, parseLabel } from "../starlark/label.js";
import { call, printExpression } from "../starlark/print.js";
import type { Declaration } from "./declarations.js";
import type { Note } from "./report.js";

/** Brings the extension in, and gives it the `use_repo` names of `modules`, which are by repository. */
export function serveRepositories({ read, settings }: Workspace, modules: ReadonlyMap<string, string>): Edits {
  const editor = new ModuleEditor(read);
  const chosen = new Set([...settings.resolve.values()].map((label) => parseLabel(label)?.repository));
  moveFromGoDeps(editor, settings.vendorDir, ({ key, value }) => {
    const path = chosen.has(key) ? undefined : modules.get(value);
    return path && repositoryName(path);
  });
  useVendored(editor, settings.vendorDir);
  return editor.edits();
}

/** A module that ships BUILD files names its libraries as it likes. Such a name in `deps` can only mean the library. */
export function aliasOddNames(workspace: Workspace, notes: Note[]): Edits {
  const odd = findDeadLabels(workspace, scanFirstParty(workspace).bazel).filter(
    ({ path, label: { repository, target, attribute, rule } }) =>
      repository !== "" &&
      !conventionalNames(path).includes(target) &&
      /^(?:deps|embed|library)$/.test(attribute ?? "") &&
      /^(?:go|nogo)/.test(rule ?? "") &&
      /^[\w.+-]+$/.test(target),
  );
  if (odd.length === 0) return new Map();
  const editor = new ModuleEditor(workspace.read);
  const use = useVendored(editor, workspace.settings.vendorDir);
  for (const { path, label } of odd) {
    const tag = call(`${use.variable}.alias`, { name: label.target, importpath: path });
    editor.insertAfter(use.source, lastStatement(use), printExpression(tag));
    const message = `${formatLabel(label)}: the target's name, as ${tag.name} in ${use.source.file}`;
    notes.push({ outcome: "carried", message, at: locationOf(label) });
  }
  return editor.edits();
}

interface TagPlan {
  readonly tags: readonly Declaration[];
  readonly staying: ReadonlySet<Declaration>;
  /** The modules for which go_deps must make a repository though a Bazel module may supply them. */
  readonly ownCopies: readonly string[];
}

/**
 * Takes out all tags but `staying`. go_deps refuses an override or a `use_repo` for a module that it does not know, so
 * such a module gets a `module` tag. Where that cannot be done, `from_file` and the `module` tags stay too.
 */
export function removeTags(workspace: Workspace, { tags, staying, ownCopies }: TagPlan, notes: Note[]): Edits {
  const editor = new ModuleEditor(workspace.read);
  const current = tagsOf(editor.module, "go_deps");
  const stays = [...staying].filter(({ kind }) => !["config", "gazelle_default_attributes"].includes(kind));
  const modules = [...(readGoProject(workspace)?.requirements.keys() ?? []), ...tags.flatMap(({ path }) => path ?? [])];
  const imported = [...editor.module.imported.values()].filter(({ use }) => use.extension === "go_deps");
  const replaced = overridesIn(editor.module).filter(({ value }) => !isVendoredRepository(editor.module, value));
  const named = new Set([...imported.map(({ value }) => value), ...replaced.map(({ key }) => key)]);
  const needed = new Set([
    // The Bazel module that shares one of `ownCopies` requires it.
    ...stays.map(({ path }) => path).filter((path) => !ownCopies.includes(path ?? "")),
    ...modules.filter((path) => named.has(repositoryName(path))),
  ]);
  const pinned = tags.filter(({ kind }) => kind === "module").map(({ path }) => path);
  const unpinned = [...needed].filter(
    (path) => path === undefined || !(pinned.includes(path) || ALWAYS_IN_GO_DEPS.has(path)),
  );
  const pins = unpinned.map((path) => (path === undefined ? undefined : pinOf(workspace, path)));
  const keepsVersions = pins.includes(undefined);
  const anchor = current.findLast(({ call: { isStatement } }) => isStatement);
  for (const [index, tag] of tags.entries()) {
    const isVersions = tag.kind === "from_file" || tag.kind === "module";
    const now = current[index];
    if (now === undefined || staying.has(tag) || (tag.kind === "module" && needed.has(tag.path))) continue;
    if (!(isVersions && keepsVersions)) editor.remove(now.source, now.call);
    else if (tag.kind === "from_file") {
      const message = "from_file stays for now, because the tags that are left need its modules";
      const hint =
        "Deal with those, and run `vendeps migrate` again. Until then, follow `bazel mod tidy` with `vendeps tidy`.";
      notes.push({ outcome: "left", message, at: tag.notes.at, hint });
    }
  }
  for (const path of ownCopies.filter((own) => stays.every((tag) => tag.path !== own || tag.kind === "module"))) {
    const why = "# Without this, a Bazel module could supply it, and override_repo would have nothing to replace.";
    if (anchor)
      editor.insertAfter(
        anchor.source,
        anchor.call,
        `${why}\n${printExpression(call(`${anchor.call.receiver}.gazelle_override`, { path }))}`,
      );
  }
  for (const fields of keepsVersions ? [] : pins) {
    if (anchor && fields)
      editor.insertAfter(anchor.source, anchor.call, printExpression(call(`${anchor.call.receiver}.module`, fields)));
  }
  dropIdleGoDeps(editor);
  return editor.edits();
}

function pinOf(workspace: Workspace, path: string) {
  const listed = workspace.modules.find(({ kind, name }) => kind === GO_KIND && name === path);
  const pinned = listed?.replace?.type === "fork" && listed.replace.path === path ? listed.replace.version : undefined;
  const version = pinned ?? readGoProject(workspace)?.requirements.get(path)?.version ?? listed?.version;
  const sum = version && (readGoSums(workspace)(path, version)[0]?.sum ?? (listed?.replace ? undefined : listed?.sum));
  return sum ? { indirect: true, path, sum, version } : undefined;
}
