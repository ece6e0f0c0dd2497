// A Go module's zip holds its MODULE.bazel, if it has one. That tells which `bazel_dep` it is where no label does.
import { mapSettled } from "../base/parallel.js";
import type { ModuleVersion } from "../go/module-version.js";
import { placeOf } from "../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { MODULE_FILE, parseBazelModule, readBazelModule, tagsOf } from "../manifest/bazel-module/read.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import { UNAVAILABLE, unlessFails } from "../resolve/attempt.js";
import type { ResolveContext } from "../resolve/context.js";
import type { Supply } from "../resolve/labels/supplied.js";
import type { Resolution } from "../resolve/resolution.js";
import { stringArgument } from "../starlark/find-calls.js";

/** The workspace's name for the `bazel_dep` that the module is. go_deps takes one for a Go module if it calls `from_file`. */
export async function bazelDepOf({ reader, workspace }: ResolveContext, module: ModuleVersion) {
  const text = await unlessFails(UNAVAILABLE, () =>
    reader.withTree(module, "published", (tree) =>
      tree.has(MODULE_FILE) ? tree.read(MODULE_FILE).toString("latin1") : undefined,
    ),
  );
  const own = parseBazelModule((file) => (file === MODULE_FILE ? text : undefined));
  const call = own.sources[0]?.calls.find(({ name, receiver }) => name === "module" && !receiver);
  const dependency = readBazelModule(workspace.read).dependencies.get((call && stringArgument(call, "name")) ?? "");
  return dependency && { ...dependency, isGoModule: tagsOf(own, "go_deps", "from_file").length > 0 };
}

/** The entries for [resolve] of the modules that only dependencies import, and that a `bazel_dep` supplies. */
export async function hiddenSupplies({ context, entries }: Resolution): Promise<Supply[]> {
  const { workspace, listed } = context;
  if (tagsOf(readBazelModule(workspace.read), "go_deps", "from_file").length === 0) return [];
  const { labels, scope } = scanFirstParty(workspace).bazel;
  const labelled = new Set(labels.map((label) => placeOf(label, scope)?.path));
  // As under go_deps, a module that is replaced or patched is meant to be the workspace's own copy.
  const open = entries.filter(
    ({ name, replace, packages }) =>
      !replace &&
      !listed.get(name)?.patches.length &&
      !packages.some((path) => labelled.has(path) || resolvedLabel(workspace.settings, path)),
  );
  const supplies = await mapSettled(open, async ({ name: path, version }): Promise<Supply[]> => {
    const found = await bazelDepOf(context, { path, version });
    const isNew = found?.isGoModule && !workspace.settings.resolve.has(`${path}/...`);
    return isNew ? [{ key: `${path}/...`, label: `@${found.name}//...`, at: { file: found.file } }] : [];
  });
  return supplies.flat();
}
