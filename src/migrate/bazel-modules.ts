// A Go module's zip holds its MODULE.bazel, if it has one. That tells which `bazel_dep` it is where no label does.

import { mapSettled } from "../base/parallel.js";
import type { Context } from "../execute/context.js";
import type { ModuleVersion } from "../go/module-version.js";
import { placeOf } from "../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import {
  MODULE_FILE,
  overriddenRepositories,
  parseBazelModule,
  readBazelModule,
  tagsOf,
} from "../manifest/bazel-module/read.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import type { Workspace } from "../manifest/workspace.js";
import { ALWAYS_IN_GO_DEPS } from "../repos/linked.js";
import { repositoryName } from "../repos/names.js";
import { UNAVAILABLE, unlessFails } from "../resolve/attempt.js";
import { type ResolveContext, resolveContext } from "../resolve/context.js";
import type { Supply } from "../resolve/labels/supplied.js";
import type { Resolution } from "../resolve/resolution.js";
import { stringArgument } from "../starlark/find-calls.js";

/** go_deps takes a Bazel module for a Go module if it calls `from_file`. */
async function bazelModuleIn({ reader, workspace }: ResolveContext, module: ModuleVersion) {
  const text = await unlessFails(UNAVAILABLE, () =>
    reader.withTree(module, "published", (tree) =>
      tree.has(MODULE_FILE) ? tree.read(MODULE_FILE).toString("latin1") : undefined,
    ),
  );
  const own = parseBazelModule((file) => (file === MODULE_FILE ? text : undefined));
  const call = own.sources[0]?.calls.find(({ name, receiver }) => name === "module" && !receiver);
  const dependency = readBazelModule(workspace.read).dependencies.get((call && stringArgument(call, "name")) ?? "");
  return { dependency, isGoModule: tagsOf(own, "go_deps", "from_file").length > 0 };
}

/** The workspace's name for the `bazel_dep` that the module is. */
export async function bazelDepOf(context: ResolveContext, module: ModuleVersion): Promise<string | undefined> {
  return (await bazelModuleIn(context, module)).dependency?.name;
}

/**
 * The overridden modules that are Bazel modules too. If one is anywhere in Bazel's graph, go_deps makes no repository for
 * it unless a tag overrides it, and Bazel refuses to override a repository that is not made.
 */
export async function overriddenBazelModules(base: Context, workspace: Workspace): Promise<string[]> {
  const context = resolveContext(base, workspace, GO_KIND);
  const overridden = overriddenRepositories(readBazelModule(workspace.read));
  const found = await mapSettled(context.listed.values(), async ({ name: path, version }) => {
    const isOpen = overridden.has(repositoryName(path)) && !ALWAYS_IN_GO_DEPS.has(path);
    return isOpen && (await bazelModuleIn(context, { path, version })).isGoModule ? [path] : [];
  });
  return found.flat();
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
    const { dependency: found, isGoModule } = await bazelModuleIn(context, { path, version });
    const isNew = found && isGoModule && !workspace.settings.resolve.has(`${path}/...`);
    return isNew ? [{ key: `${path}/...`, label: `@${found.name}//...`, at: { file: found.file } }] : [];
  });
  return supplies.flat();
}
