// A `bazel_dep` can be a Go module too. MODULE.bazel does not say which, but the workspace's labels do.

import { cached, memoized } from "../../base/cached.js";
import type { Problem } from "../../base/error.js";
import { isWithin, parentOf, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { locationOf, placeOf } from "../../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../../inspect/first-party/first-party.js";
import { overridesIn, readBazelModule } from "../../manifest/bazel-module/read.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { FoundLabel } from "../../manifest/own-code/starlark-summary.js";
import { gazelleName, resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { GO_MODULES_OF_RULES } from "../../repos/linked.js";
import { conventionalNames, repositoryName } from "../../repos/names.js";
import { locate } from "../../starlark/find-calls.js";
import { formatLabel, type Label, parseLabel } from "../../starlark/label.js";

/** A new entry for [resolve], with the place that shows it. */
export interface Supply extends Pick<Problem, "at"> {
  readonly key: string;
  readonly label: string;
}

interface Sighting extends Pick<Problem, "at"> {
  readonly importPath: string;
  readonly module: string;
  readonly label: Label;
}

const isRules = (module: string) => [...GO_MODULES_OF_RULES.values()].includes(module);

/** The entries that keep the workspace from having a second library for a package that a `bazel_dep` has. */
export function findSupplies(workspace: Workspace): Supply[] {
  const { settings } = workspace;
  const { uses, bazel } = scanFirstParty(workspace);
  const project = readGoProject(workspace);
  const bazelModule = readBazelModule(workspace.read);
  const listed = workspace.modules.filter(({ kind }) => kind === GO_KIND);
  const ofRules = [...GO_MODULES_OF_RULES].filter(([, path]) => uses.some((use) => isWithin(use.path, path)));
  const known = new Set([
    ...(project?.requirements.keys() ?? []),
    ...listed.map(({ name }) => name),
    ...ofRules.map(([, path]) => path),
  ]);
  const moduleOf = memoized((importPath) => [...selfAndParents(importPath)].find((path) => known.has(path)));
  const sightings = sightingsIn(workspace, moduleOf).filter(
    ({ importPath }) => resolvedLabel(settings, importPath) === undefined,
  );

  const labelled = new Set(bazel.labels.flatMap((label) => moduleOf(placeOf(label, bazel.scope)?.path ?? "") ?? []));
  const whole = new Map<string, Supply>();
  const supply = (module: string, repository: string, at: Problem["at"]) => {
    const isOpen = !whole.has(module) && ![...settings.resolve.keys()].some((key) => moduleOf(key) === module);
    if (isOpen) whole.set(module, { key: `${module}/...`, label: `@${repository}//...`, at });
  };
  for (const { key, value, use, argument } of overridesIn(bazelModule)) {
    const module = [...known].find((path) => repositoryName(path) === key);
    const isUsersOwn = bazel.declared.has(value) && bazelModule.imported.get(value)?.use.extension === undefined;
    if (module !== undefined && isUsersOwn) supply(module, value, locate(use.source, argument));
  }
  for (const { importPath, module, label, at } of sightings) {
    if (label.bazelPackage === relativeTo(importPath, module) && (isRules(module) || !labelled.has(module)))
      supply(module, label.repository, at);
  }
  for (const [name, { name: repository, file }] of bazelModule.dependencies) {
    const module = GO_MODULES_OF_RULES.get(name) ?? [...known].find((path) => repositoryName(path) === name);
    // As under go_deps, a module that is replaced or patched is meant to be the workspace's own copy.
    const isChanged =
      project?.replacements.has(module ?? "") || listed.some((spec) => spec.name === module && spec.patches.length > 0);
    if (module !== undefined && known.has(module) && !labelled.has(module) && !isChanged)
      supply(module, repository, { file });
  }
  const odd = sightings.filter(
    ({ importPath, module, label }) =>
      whole.get(module)?.label !== `@${label.repository}//...` ||
      label.bazelPackage !== relativeTo(importPath, module) ||
      (label.target !== gazelleName(importPath) && !isRules(module)),
  );
  const exact = new Map(
    odd.map(({ importPath, label, at }) => [importPath, { key: importPath, label: formatLabel(label), at }]),
  );
  return [...whole.values(), ...exact.values()];
}

/** The imports to which a `gazelle:resolve`, or the BUILD file beside the importer, gives a label of a `bazel_dep`. */
function sightingsIn(workspace: Workspace, moduleOf: (importPath: string) => string | undefined): Sighting[] {
  const { uses, bazel } = scanFirstParty(workspace);
  const { dependencies } = readBazelModule(workspace.read);
  const suppliers = new Set([workspace.settings.rulesGo, ...[...dependencies.values()].map(({ name }) => name)]);
  const sightings: Sighting[] = [];
  for (const { words, at } of bazel.sources.directives("resolve")) {
    const [importPath = "", text = ""] = words.slice(-2);
    const [module, label] = [moduleOf(importPath), parseLabel(text)];
    const isForGo = words.slice(0, -2).every((word) => word === "go");
    if (isForGo && module && label && suppliers.has(label.repository))
      sightings.push({ importPath, module, label, at });
  }
  const depsByFolder = new Map<string, FoundLabel[]>();
  for (const label of bazel.labels.filter(({ attribute }) => attribute === "deps")) {
    cached(depsByFolder, parentOf(label.file), () => []).push(label);
  }
  for (const { path: importPath, file } of uses.filter(({ via }) => via === "import")) {
    const deps = depsByFolder.get(parentOf(file));
    const module = deps?.some(({ repository }) => suppliers.has(repository)) ? moduleOf(importPath) : undefined;
    if (deps === undefined || module === undefined) continue;
    const folder = relativeTo(importPath, module);
    const isOwnLabel = (label: Label) =>
      placeOf(label, bazel.scope)?.path === importPath ||
      (label.repository === repositoryName(module) && !suppliers.has(label.repository));
    const fits = ({ repository, bazelPackage, target }: Label) =>
      suppliers.has(repository) &&
      bazelPackage === folder &&
      (conventionalNames(importPath).includes(target) ||
        (target === repository && repository.endsWith(repositoryName(gazelleName(module)))) ||
        /_go_(?:proto|grpc)$/.test(target));
    const label = deps.some(isOwnLabel) ? undefined : deps.find(fits);
    if (label) sightings.push({ importPath, module, label, at: locationOf(label) });
  }
  return sightings;
}
