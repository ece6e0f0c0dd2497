// The versions from which selection starts: what go.mod and deps.bzl say, and what the go command makes of that.

import { type ModuleVersion, modulesIn } from "../../go/module-version.js";
import type { GoLine } from "../../go/newest-go.js";
import { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import { type GoProject, listsEveryProvider, type MainModule } from "../../manifest/go-project.js";
import { FORGIVEN, unlessFails } from "../attempt.js";
import { type ResolveContext, selectionRules } from "../context.js";
import type { LoadRules } from "../load/package-loader.js";
import { loadForTidy } from "../load/tidy-packages.js";
import { LazyRoots } from "./lazy-roots.js";
import type { GoTask } from "./selection.js";
import { tidyGraph } from "./tidy-requirements.js";

type Versions = ReadonlyMap<string, string>;

/** What `go mod tidy` has made of the root modules, before the vendored packages have their say. */
export interface Tidied {
  /** Every root module, the unused ones too. */
  readonly versions: Versions;
  /** The root modules that stay. */
  readonly paths: ReadonlySet<string>;
  readonly newestGo: GoLine | undefined;
  /** The whole graph would raise a root, but the go command had no cause to read it. */
  readonly isOutgrown: boolean;
}

/** go.mod's requirements, or without one deps.bzl's. Only `tidy` lets go.mod lower what deps.bzl says. */
export function rootRequirements({ context, request, keptModules }: GoTask, implied?: Versions): Map<string, string> {
  const { project, listed, catalog } = context;
  const required = project?.mainModules.flatMap(({ goMod }) => goMod.requires) ?? [];
  const roots = new Map<string, string>();
  for (const { path, version } of [...required, ...modulesIn(implied ?? new Map())]) {
    if (catalog.isExcluded({ path, version }) || project?.mainModules.some((main) => main.path === path)) continue;
    if (compareVersions(version, roots.get(path) ?? "") > 0) roots.set(path, version);
  }
  for (const { name: path, version } of listed.values()) {
    const inGoMod = roots.get(path);
    const isHigher = !request.dropUnused && compareVersions(version, inGoMod ?? "") > 0;
    const counts = inGoMod === undefined ? project === undefined || keptModules.has(path) : isHigher;
    if (counts && !catalog.isExcluded({ path, version })) roots.set(path, version);
  }
  return roots;
}

/** The version above which no other module may raise a module that is on hold. */
export function holdLimits(task: GoTask): Versions {
  const roots = rootRequirements(task);
  const held = [...task.context.listed.values()].filter(({ hold }) => hold);
  return new Map(held.map(({ name, version }) => [name, roots.get(name) ?? version]));
}

/** The go command's module graph when the main modules have those requirements. */
export function projectGraph(
  context: ResolveContext,
  { isWorkspace, mainModules }: GoProject,
  limits: Versions,
  requiredBy: (main: MainModule) => readonly ModuleVersion[] = ({ goMod }) => goMod.requires,
): Promise<Selection> {
  const rules = selectionRules(context, limits);
  const members = mainModules.map((main) => ({
    go: main.goMod.go,
    requires: requiredBy(main).filter((module) => !context.catalog.isExcluded(module)),
  }));
  if (isWorkspace) return Selection.ofWorkspace(rules, members);
  return Selection.asWritten(rules, members[0]?.requires ?? []);
}

/** The graph of a go.work or of a go.mod from before Go 1.17, which selects versions that no `require` line shows. */
export async function impliedGraph(task: GoTask): Promise<Selection | undefined> {
  const { project } = task.context;
  if (project === undefined || (!project.isWorkspace && listsEveryProvider(project))) return undefined;
  // The command may be the repair of a broken graph. If it is not, the fault comes up again.
  return unlessFails(FORGIVEN, () => projectGraph(task.context, project, holdLimits(task)));
}

/** Undefined without a single go.mod, and when the go command would fail or break a hold. */
export async function tidyFirst(
  task: GoTask,
  start: Pick<Selection, "rootModules" | "newestGo">,
  limits: Versions,
  rules: Omit<LoadRules, "read">,
): Promise<Tidied | undefined> {
  const { context, request, keptModules } = task;
  const { project } = context;
  if (project === undefined || project.isWorkspace) return undefined;
  const isForGo = (path: string) => !keptModules.has(path) || project.requirements.has(path);
  const versions = new Map([...start.rootModules].filter(([path]) => isForGo(path)));
  const newestGo = versions.size === start.rootModules.size ? start.newestGo : undefined;
  const roots = new LazyRoots(selectionRules(context, limits), versions, project.goVersion, newestGo);
  return unlessFails(FORGIVEN, async () => {
    const graph = await tidyGraph(task, roots, await loadForTidy(task, roots, { ...rules, vendored: [] }), []);
    if (graph.conflicts.some(({ required }) => context.listed.get(required.path)?.hold)) return undefined;
    const staying = request.dropUnused ? graph.rootModules : roots.versions;
    const isOutgrown = [...graph.rootModules].some(([path, version]) => graph.selected.get(path) !== version);
    return { versions: roots.versions, paths: new Set(staying.keys()), newestGo: roots.newestGo, isOutgrown };
  });
}
