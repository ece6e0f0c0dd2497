// What go.mod and go.sum must hold once the vendored modules are chosen.

import { warn } from "../../base/host.js";
import type { ModuleVersion } from "../../go/module-version.js";
import type { GoProject } from "../../manifest/go-project.js";
import { FORGIVEN, hasCode } from "../attempt.js";
import { isInStep, type Requirements } from "./edits.js";
import { minimalRequirements } from "./minimal-requirements.js";
import type { GoChoice, GoTask } from "./selection.js";
import { tidyRequirements } from "./tidy-requirements.js";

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
  const isWritten = ({ path, version }: ModuleVersion) =>
    [project.requirements.get(path), context.listed.get(path)].some((line) => line?.version === version);
  const hasNews =
    !isAsListed(task, vendored) || !(request.targets ?? []).every((one) => !one.isExact || isWritten(one));
  const isQuiet = request.trustGoMod || (!request.dropUnused && !hasNews);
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
