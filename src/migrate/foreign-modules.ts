// A module that only a `bazel_dep` imports may itself be a Bazel module, and need files that only its own rules make.
import { mapSettled } from "../base/parallel.js";
import { analyzeModule } from "../bazel/analyze/module.js";
import type { Context } from "../execute/context.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { resolvedLabel } from "../manifest/resolved-labels.js";
import { SETTINGS_FILE } from "../manifest/settings/settings.js";
import type { Workspace } from "../manifest/workspace.js";
import { repositoryName } from "../repos/names.js";
import { unlessFails } from "../resolve/attempt.js";
import { type ResolveContext, resolveContext } from "../resolve/context.js";
import { withSupplies } from "../resolve/labels/prepare.js";
import { hasOtherSuppliers } from "./outcome.js";
import type { Note } from "./report.js";

/** Leaves to go_deps each module for which no rules can be written, if the workspace's own rules do not link it. */
export async function leaveForeignModules(base: Context, workspace: Workspace, notes: Note[]): Promise<Workspace> {
  if (!hasOtherSuppliers(workspace)) return workspace;
  const context = resolveContext(base, workspace, GO_KIND);
  const linked = await linkedModules(context);
  const others = [...context.listed.values()].filter(({ name }) => !linked.has(name));
  const unfit = await mapSettled(others, async (module) => {
    const version = { path: module.name, version: module.version };
    const analyze = () =>
      context.reader.withTree(version, "patched", (tree) => analyzeModule(tree, module, workspace.settings));
    return (await unlessFails(["package"], analyze)) ? [] : [module.name];
  });
  const supplies = unfit.flat().map((path) => ({ key: `${path}/...`, label: `@${repositoryName(path)}//...` }));
  for (const { key } of supplies) {
    const message = `${key}: only other Bazel modules link it and its files alone do not build, so it gets no rules`;
    notes.push({ outcome: "carried", message, at: { file: SETTINGS_FILE } });
  }
  return withSupplies(workspace, supplies);
}

async function linkedModules({ workspace, listedPackages, vendored }: ResolveContext): Promise<Set<string>> {
  const reached = new Set(scanFirstParty(workspace).uses.map(({ path }) => path));
  const modules = new Set<string>();
  for (const name of reached) {
    const module = listedPackages.get(name)?.module;
    if (module === undefined || resolvedLabel(workspace.settings, name) !== undefined) continue;
    modules.add(module.name);
    const found = await vendored.read({ path: module.name, version: module.version }, name);
    for (const { path } of found?.imports ?? []) reached.add(path);
  }
  return modules;
}
