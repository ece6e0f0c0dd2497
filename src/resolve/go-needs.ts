// What go.mod and go.sum must hold once the vendored modules are chosen.
import type { ErrorCode } from "../base/error.js";
import { warn } from "../base/host.js";
import { isWithin } from "../base/slash-path.js";
import type { WantedRequirement } from "../go/mod-edit.js";
import { type ModuleId, Selection } from "../go/selection.js";
import { type GoProject, listsEveryProvider, type MainModule } from "../manifest/go-project.js";
import { hasCode, UNAVAILABLE } from "./attempt.js";
import { type GoNeeds, isInStep, newestGo } from "./go-files.js";
import type { GoChoice, GoTask } from "./go-selection.js";
import { selectionRules, trustingRules } from "./scope.js";
import { reachableFrom } from "./seeds.js";
import { tidyNeeds } from "./tidy-needs.js";

/** Trouble in code that is not vendored, which is no reason to fail. */
const FORGIVEN: readonly ErrorCode[] = [...UNAVAILABLE, "resolve", "go-mod", "package", "zip"];

export type VendoredModule = ModuleId & { readonly packages: readonly string[] };

/** What `go mod tidy` would leave, where that can be worked out, and otherwise what `go build` needs. */
export async function goNeedsOf(
  task: GoTask,
  project: GoProject,
  choice: GoChoice,
  vendored: readonly VendoredModule[],
): Promise<GoNeeds> {
  const { scope, request } = task;
  const least = await leastNeeds(task, project, choice, vendored);
  const [main] = project.mainModules;
  if (main === undefined || project.isWorkspace) return least;
  const isQuiet = request.command === "init" || (request.command !== "tidy" && isAsListed(task, vendored));
  if (isQuiet && isInStep(scope, project, least)) return least;
  try {
    return await tidyNeeds(task, main, choice, vendored);
  } catch (error) {
    if (!hasCode(error, FORGIVEN)) throw error;
    if (isAsListed(task, vendored) && isInStep(scope, project, least) && error.code === "offline") return least;
    warn(scope.context.host, {
      message: `go.mod and go.sum have what vendor/ needs, but may not be tidy: ${error.message}`,
      hint: "That concerns only code under custom tags, or the tests of dependencies. `go mod tidy` completes them.",
    });
    return least;
  }
}

function isAsListed(
  { scope: { listed, listedPackages, ownReplacements } }: GoTask,
  vendored: readonly VendoredModule[],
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
async function leastNeeds(task: GoTask, project: GoProject, choice: GoChoice, vendored: readonly VendoredModule[]) {
  const { scope, seeds } = task;
  const { nodes } = choice.explored;
  const isVendored = new Set(vendored.map(({ path }) => path));
  const wanted = new Map(
    project.mainModules.map((main) => [main, keptRequirements(task, project, main, choice, isVendored)]),
  );
  const goSeeds = seeds.filter(({ isForGo }) => isForGo);
  const isRequired = (module: ModuleId) =>
    [...wanted.values()].some((own) => own.get(module.path)?.version === module.version);
  for (const [main, own] of wanted) {
    const ownSeeds = goSeeds.filter(({ use }) => memberOf(project, use?.file) === main);
    const direct = new Set(
      ownSeeds.flatMap(({ name, use }) => (use?.via === "import" ? (nodes.get(name)?.module.path ?? []) : [])),
    );
    const reached = reachableFrom(
      ownSeeds.map(({ name }) => name),
      (name) => nodes.get(name)?.imports.map(({ path }) => path),
    );
    for (const { module } of [...reached].flatMap((name) => nodes.get(name) ?? [])) {
      const isDirect = direct.has(module.path);
      const isImplied =
        !listsEveryProvider(project) && !isDirect && (choice.isTrusted || choice.selection.requirerOf(module));
      const isDirectHere = isDirect && !project.isWorkspace;
      if ((isImplied || isRequired(module)) && !isDirectHere) continue;
      own.set(module.path, {
        version: module.version,
        indirect: !isDirect && own.get(module.path)?.indirect !== false,
      });
    }
  }
  const roots = new Map(
    [...wanted.values()].flatMap((own) =>
      [...own.keys()].flatMap((path) => {
        const version = choice.selection.roots.get(path);
        return version === undefined ? [] : [[path, version] as const];
      }),
    ),
  );
  const graph = await Selection.of(
    choice.isTrusted ? trustingRules(scope) : selectionRules(scope, choice.limits),
    roots,
  );
  const zips = vendored.filter(
    ({ path, packages }) => packages.length > 0 && (roots.has(path) || !listsEveryProvider(project)),
  );
  return {
    requirements: wanted,
    newestGo: newestGo(graph),
    goMods: [...graph.loaded.values()],
    zips,
    spared: undefined,
    raised: [],
  };
}

/** A member's requirements at their new versions, without the modules that have just left deps.bzl. */
function keptRequirements(
  { scope }: GoTask,
  project: GoProject,
  main: MainModule,
  { selection }: GoChoice,
  isVendored: ReadonlySet<string>,
): Map<string, WantedRequirement> {
  const kept = new Map<string, WantedRequirement>();
  for (const { path, version, indirect } of main.goMod.requires) {
    const selected = selection.roots.get(path) ?? version;
    // In a workspace, a member may ask for less than another does, until the selected version changes.
    const stays = project.isWorkspace && selected === project.requirements.get(path)?.version;
    if (isVendored.has(path) || !scope.listed.has(path))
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
