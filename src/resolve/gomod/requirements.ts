// What go.mod and go.sum must hold once the vendored modules are chosen.

import type { ErrorCode } from "../../base/error.js";
import { warn } from "../../base/host.js";
import { isWithin } from "../../base/slash-path.js";
import { isAtLeastGo } from "../../go/language-version.js";
import type { WantedRequirement } from "../../go/mod-edit.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { Selection } from "../../go/selection.js";
import { type GoProject, listsEveryProvider, type MainModule } from "../../manifest/go-project.js";
import { hasCode, UNAVAILABLE } from "../attempt.js";
import { selectionRules, trustingRules } from "../context.js";
import { isInStep, type Requirements } from "./edits.js";
import { newestGo } from "./go-line.js";
import type { GoChoice, GoTask } from "./selection.js";
import { tidyRequirements } from "./tidy-requirements.js";

/** Trouble in code that is not vendored, which is no reason to fail. */
const FORGIVEN: readonly ErrorCode[] = [...UNAVAILABLE, "resolve", "go-mod", "package", "zip"];

export type ChosenModule = ModuleVersion & { readonly packages: readonly string[] };

/** What `go mod tidy` would leave, where that can be worked out, and otherwise what `go build` needs. */
export async function requirementsFor(
  task: GoTask,
  project: GoProject,
  choice: GoChoice,
  vendored: readonly ChosenModule[],
): Promise<Requirements> {
  const { context, request } = task;
  const least = await minimalRequirements(task, project, choice, vendored);
  const [main] = project.mainModules;
  if (main === undefined || project.isWorkspace) return least;
  const isQuiet = request.trustGoMod || (!request.dropUnused && isAsListed(task, vendored));
  if (isQuiet && isInStep(context, project, least)) return least;
  try {
    return await tidyRequirements(task, main, choice, vendored);
  } catch (error) {
    if (!hasCode(error, FORGIVEN)) throw error;
    if (isAsListed(task, vendored) && isInStep(context, project, least) && error.code === "offline") return least;
    warn(context.host, {
      message: `go.mod and go.sum have what vendor/ needs, but may not be tidy: ${error.message}`,
      hint: "That concerns only code under custom tags, or the tests of dependencies. `go mod tidy` completes them.",
    });
    return least;
  }
}

function isAsListed(
  { context: { listed, listedPackages, ownReplacements } }: GoTask,
  vendored: readonly ChosenModule[],
) {
  const packages = vendored.flatMap((module) => module.packages);
  return (
    ownReplacements.size === 0 &&
    vendored.length === listed.size &&
    vendored.every(({ path, version }) => listed.get(path)?.version === version) &&
    packages.length === listedPackages.size &&
    packages.every((name) => listedPackages.has(name))
  );
}

/** The fewest changes that let the go command build from vendor/. */
async function minimalRequirements(
  task: GoTask,
  project: GoProject,
  choice: GoChoice,
  vendored: readonly ChosenModule[],
): Promise<Requirements> {
  const { context } = task;
  const requirements = minimalRequireLines(task, project, choice, new Set(vendored.map(({ path }) => path)));
  const required = new Set([...requirements.values()].flatMap((own) => [...own.keys()]));
  const roots = new Map([...choice.selection.rootModules].filter(([path]) => required.has(path)));
  const rules = choice.isTrusted ? trustingRules(context) : selectionRules(context, choice.limits);
  const graph = await Selection.of(rules, roots);
  const goMods = [...graph.loaded.values()];
  const zips = vendored.filter(
    ({ path, packages }) => packages.length > 0 && (roots.has(path) || !listsEveryProvider(project)),
  );
  return { requirements, goMods, zips, spared: undefined, raised: [] };
}

/** What each main module must require. */
function minimalRequireLines(task: GoTask, project: GoProject, choice: GoChoice, vendored: ReadonlySet<string>) {
  const { nodes } = choice.loaded;
  const wanted = new Map(
    project.mainModules.map((main) => [main, keptRequirements(task, project, main, choice, vendored)]),
  );
  const mayRaiseGo = newestGo(choice.selection.loaded.values()) !== undefined;
  const isRequired = ({ path, version }: ModuleVersion) =>
    [...wanted.values()].some((own) => own.get(path)?.version === version);
  for (const [main, own] of wanted) {
    const rootPackages = task.rootPackages.filter(
      ({ use, isForGo }) => isForGo && memberOf(project, use?.file) === main,
    );
    const imported = rootPackages.filter(({ use }) => use?.via === "import");
    const direct = new Set(imported.map(({ name }) => nodes.get(name)?.module.path));
    // A member may lean on another's requirements. But once its own go.mod changes, it should build alone as well.
    const mayLean =
      project.isWorkspace && main.goMod.requires.every(({ path, version }) => own.get(path)?.version === version);
    // A dependency's `go` line may be about to raise this one past 1.17.
    const listsAll = isAtLeastGo(main.goMod.go, "1.17") || (mayRaiseGo && !mayLean);
    for (const { module } of choice.loaded.neededBy(rootPackages.map(({ name }) => name))) {
      const isDirect = direct.has(module.path);
      const isImplied = !listsAll && !isDirect && (choice.isTrusted || choice.selection.requirerOf(module));
      if (isImplied || (mayLean && isRequired(module))) continue;
      const present = own.get(module.path);
      const version = present && isRequired(module) ? present.version : module.version;
      own.set(module.path, { version, indirect: !isDirect && present?.indirect !== false });
    }
  }
  return wanted;
}

/** A member's requirements at their new versions, without the modules that have just left deps.bzl. */
function keptRequirements(
  { context }: GoTask,
  project: GoProject,
  main: MainModule,
  { selection }: GoChoice,
  vendored: ReadonlySet<string>,
): Map<string, WantedRequirement> {
  const kept = new Map<string, WantedRequirement>();
  for (const { path, version, indirect } of main.goMod.requires) {
    const selected = selection.rootModules.get(path) ?? version;
    // In a workspace, a member may ask for less than another does, until the selected version changes.
    const stays = project.isWorkspace && selected === project.requirements.get(path)?.version;
    if (vendored.has(path) || !context.listed.has(path))
      kept.set(path, { version: stays ? version : selected, indirect });
  }
  return kept;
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
