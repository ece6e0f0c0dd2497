// What the labels in BUILD and .bzl files ask of deps.bzl.
import type { Location } from "../../base/error.js";
import { isWithin, joinPath, relativeTo } from "../../base/slash-path.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import type { FoundLabel, StarlarkSummary } from "../../manifest/own-code/starlark-summary.js";
import { type ScannedFile, stringArgument } from "../../starlark/find-calls.js";
import type { Label } from "../../starlark/label.js";
import type { Use } from "./uses.js";

export interface LabelScope {
  /** Each kind's folder, from the workspace root. */
  readonly folders: ReadonlyMap<string, string>;
  /** The names under which the workspace can speak of itself, as in "@name//vendor/…". */
  readonly ownNames: readonly string[];
  /** By the name of its repository, each Go module whose labels count as uses. */
  readonly modules: ReadonlyMap<string, string>;
}

/** The labels of the files, with an empty repository where that is the workspace itself. */
export function labelsOf(sources: readonly StarlarkSummary[], ownNames: readonly string[]): FoundLabel[] {
  const all: FoundLabel[] = [];
  for (const { labels } of sources) {
    for (const label of labels) all.push(ownNames.includes(label.repository) ? { ...label, repository: "" } : label);
  }
  return all;
}

export function locationOf({ file, line }: FoundLabel): Location {
  return { file, line };
}

/** The list of deps.bzl and the path in it that a label names, if it points into a kind's folder or a module's repository. */
export function placeOf(
  { repository, bazelPackage }: Label,
  scope: LabelScope,
): Pick<Use, "kind" | "path"> | undefined {
  if (repository !== "") {
    const module = scope.modules.get(repository);
    return module === undefined ? undefined : { kind: GO_KIND, path: joinPath(module, bazelPackage) };
  }
  for (const [kind, folder] of scope.folders) {
    if (isWithin(bazelPackage, folder) && bazelPackage !== folder)
      return { kind, path: relativeTo(bazelPackage, folder) };
  }
  return undefined;
}

export function labelUses(labels: readonly FoundLabel[], scope: LabelScope): Use[] {
  const uses: Use[] = [];
  for (const label of labels) {
    const place = placeOf(label, scope);
    if (place === undefined) continue;
    const { file, testOnly, target, attribute } = label;
    uses.push({
      kind: place.kind,
      path: place.path,
      via: "label",
      file,
      testOnly,
      everyPlatform: true,
      target,
      attribute,
    });
  }
  return uses;
}

/** The names that a MODULE.bazel or WORKSPACE gives its own repository. */
export function repositoryNamesIn({ calls }: ScannedFile): string[] {
  const own = calls.filter(({ name, receiver }) => !receiver && (name === "module" || name === "workspace"));
  return own.flatMap((call) => stringArgument(call, "repo_name") ?? stringArgument(call, "name") ?? []);
}
