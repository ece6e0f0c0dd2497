// The fewest changes to go.mod files that let the go command build from vendor/.

import { isWithin } from "../../base/slash-path.js";
import { isAtLeastGo } from "../../go/language-version.js";
import type { WantedRequirement } from "../../go/mod-edit.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { newestGo } from "../../go/newest-go.js";
import type { Selection } from "../../go/selection.js";
import { compareVersions } from "../../go/version.js";
import { type GoProject, listsEveryProvider, type MainModule } from "../../manifest/go-project.js";
import { FORGIVEN, unlessFails } from "../attempt.js";
import type { Requirements } from "./edits.js";
import type { ChosenModule } from "./requirements.js";
import type { GoChoice, GoTask } from "./selection.js";
import { projectGraph } from "./starting-versions.js";
import { raisedIn } from "./tidy-requirements.js";

type RequireLines = Map<string, WantedRequirement>;

/** A module that a main module's packages need. */
interface Need extends ModuleVersion {
  readonly isDirect: boolean;
}

/** Each round leaves as much as it can to the module graph, and then names the modules that the graph gets wrong. */
export async function minimalRequirements(
  task: GoTask,
  project: GoProject,
  choice: GoChoice,
  vendored: readonly ChosenModule[],
): Promise<Requirements> {
  const needs = new Map(project.mainModules.map((main) => [main, needsOf(task, project, main, choice)]));
  const paths = new Set(vendored.map(({ path }) => path));
  const named = new Set<string>();
  for (;;) {
    const requirements = requireLines(task, project, choice, needs, paths, named);
    const graph = await graphOf(task, project, choice, requirements);
    const wrong = graph ? wronglySelected(graph, choice, [...needs.values()].flat()) : [];
    if (wrong.some((path) => !named.has(path))) {
      for (const path of wrong) named.add(path);
      continue;
    }
    const required = new Set([...requirements.values()].flatMap((own) => [...own.keys()]));
    const isForGo = ({ path }: ModuleVersion) =>
      required.has(path) || !listsEveryProvider(project) || (project.isWorkspace && graph?.selected.has(path));
    const zips = vendored.filter((module) => module.packages.length > 0 && isForGo(module));
    const goMods = graph ? [...graph.loaded.values()] : vendored.filter(({ path }) => required.has(path));
    const raised = graph && project.isWorkspace ? vendored.flatMap((module) => raisedIn(graph, module) ?? []) : [];
    return { requirements, goMods, zips, newestGo: graph?.newestGo, spared: undefined, raised };
  }
}

/** Undefined where a trusted go.mod needs no graph, or a trusted go.work's cannot be had. */
async function graphOf(
  { context }: GoTask,
  project: GoProject,
  { limits, isTrusted, implied }: GoChoice,
  requirements: ReadonlyMap<MainModule, RequireLines>,
): Promise<Selection | undefined> {
  const requiredBy = (main: MainModule) =>
    [...(requirements.get(main) ?? [])].map(([path, { version }]) => ({ path, version }));
  const load = () => projectGraph(context, project, limits, requiredBy);
  if (!isTrusted) return load();
  return project.isWorkspace || implied ? unlessFails(FORGIVEN, load) : undefined;
}

/** The go command also refuses a direct import from a module whose go.mod the graph does not load. */
function wronglySelected(graph: Selection, { selection }: GoChoice, needs: readonly Need[]): string[] {
  // A version that loses can still break a limit. With every line at its selected version, none does.
  if (graph.conflicts.length > selection.conflicts.length) return [...selection.rootModules.keys()];
  const isWrong = (need: Need) =>
    compareVersions(graph.selected.get(need.path) ?? "", need.version) < 0 ||
    (need.isDirect && !graph.loaded.has(formatModule(need)));
  return needs.filter(isWrong).map(({ path }) => path);
}

function needsOf({ rootPackages }: GoTask, project: GoProject, main: MainModule, { loaded }: GoChoice): Need[] {
  const own = rootPackages.filter(({ use, isForGo }) => isForGo && memberOf(project, use?.file) === main);
  const imported = own.filter(({ use }) => use?.via === "import");
  const direct = new Set(imported.map(({ name }) => loaded.nodes.get(name)?.module.path));
  const modules = new Map(loaded.neededBy(own.map(({ name }) => name)).map(({ module }) => [module.path, module]));
  return [...modules.values()].map((module) => ({ ...module, isDirect: direct.has(module.path) }));
}

/** What each main module must require. The modules in `named` are not left to the graph. */
function requireLines(
  { context, request }: GoTask,
  project: GoProject,
  { selection, implied }: GoChoice,
  needs: ReadonlyMap<MainModule, readonly Need[]>,
  vendored: ReadonlySet<string>,
  named: ReadonlySet<string>,
): Map<MainModule, RequireLines> {
  const selected = (path: string) => selection.rootModules.get(path);
  const before = (path: string) =>
    implied ? implied.get(path) : (context.listed.get(path)?.version ?? selected(path));
  // In a workspace, a member may ask for less than the graph selects, until the selected version changes.
  const mayStay = (path: string) => project.isWorkspace && !named.has(path) && selected(path) === before(path);
  const mayRaiseGo = newestGo(selection.loaded.values()) !== undefined;
  const lines = project.mainModules.map((main) => {
    const own: RequireLines = new Map();
    for (const line of main.goMod.requires) {
      const { path, indirect } = line;
      const isForMember = project.isWorkspace && project.mainModules.some((member) => member.path === path);
      const version = isForMember || mayStay(path) ? line.version : selected(path);
      const hasLeft = context.listed.has(path) && !vendored.has(path);
      if (version !== undefined && !hasLeft) own.set(path, { version, indirect });
    }
    // A member may lean on another's requirements. But once its own go.mod changes, it should build alone as well.
    const mayLean =
      project.isWorkspace && main.goMod.requires.every(({ path, version }) => own.get(path)?.version === version);
    // A dependency's `go` line may be about to raise this one past 1.17.
    const listsAll = isAtLeastGo(main.goMod.go, "1.17") || (mayRaiseGo && !mayLean);
    for (const { path, version, isDirect } of needs.get(main) ?? []) {
      if ((!listsAll && !isDirect && !named.has(path)) || (mayLean && mayStay(path))) continue;
      const present = own.get(path);
      // The go command builds with a wrong `// indirect`, so that is no reason to touch a trusted file.
      if (present && request.trustGoMod) continue;
      own.set(path, { version: present?.version ?? version, indirect: !isDirect && present?.indirect !== false });
    }
    return [main, own] as const;
  });
  return new Map(lines);
}

/** The main module that holds the file. What no file asks for goes to the outermost. */
function memberOf({ mainModules }: GoProject, file: string | undefined): MainModule | undefined {
  const byDepth = mainModules.toSorted((a, b) => a.folder.length - b.folder.length);
  return (
    byDepth.findLast(({ folder }) => file !== undefined && isWithin(file, folder)) ??
    byDepth.find(({ folder }) => !folder.startsWith("..")) ??
    byDepth[0]
  );
}
