import { readBazelModule, tagsOf, WORKSPACE_FILES } from "../../manifest/bazel-module/read.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { FoundLabel } from "../../manifest/own-code/starlark-summary.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { managedFolders } from "../../plan/layout.js";
import { versionWithoutOverrides } from "../../repos/bazel-version.js";
import type { LinkedPackage } from "../../repos/linked.js";
import { repositoryName } from "../../repos/names.js";
import { asksForRepositories } from "../../repos/served.js";
import { type FoundCall, type ScannedFile, stringArgument } from "../../starlark/find-calls.js";
import { parseLabel } from "../../starlark/label.js";
import { type LabelScope, labelsOf, repositoryNamesIn } from "./bazel-uses.js";
import { findLinks, type Link } from "./linked-uses.js";
import { type OwnFolder, REPOSITORY_FILES } from "./own-folders.js";
import { StarlarkSources } from "./starlark-sources.js";

export interface BazelFiles {
  readonly sources: StarlarkSources;
  readonly labels: readonly FoundLabel[];
  readonly scope: LabelScope;
  /** The repository names that MODULE.bazel or a WORKSPACE macro gives to anything. */
  readonly declared: ReadonlySet<string>;
  readonly links: readonly Link[];
  /** Whether vendor/repos.bzl stands in for go_deps, or is about to because rules_go links a vendored module. */
  readonly isServed: boolean;
  /** Of the packages that `links` name, those that must be vendored, each with a file that is the cause. */
  readonly linked: readonly (LinkedPackage & { readonly file: string })[];
}

export function readBazelFiles(workspace: Workspace, folders: readonly OwnFolder[]): BazelFiles {
  const sources = new StarlarkSources(workspace, folders);
  const ownNames = sources.scanned(({ file }) => REPOSITORY_FILES.includes(file)).flatMap(repositoryNamesIn);
  const labels = labelsOf(sources.all, ownNames);
  const listed = workspace.modules.filter(({ kind }) => kind === GO_KIND).map(({ name }) => name);
  const known = new Set([...listed, ...(readGoProject(workspace)?.requirements.keys() ?? [])]);
  const links = findLinks(workspace, sources, labels, (module) => known.has(module));
  const linked = linkedPackages(workspace, links);
  const isServed =
    asksForRepositories(workspace) || (canServe(workspace) && linked.some(({ module }) => known.has(module.path)));
  const declared = declaredRepositories(workspace, sources);
  const counted = new Set(isServed ? [...known, ...linked.map(({ module }) => module.path)] : listed);
  const modules = moduleRepositories(workspace, sources, declared, counted);
  const scope = { folders: managedFolders(workspace.settings), ownNames, modules };
  return { sources, labels, scope, declared, links, isServed, linked: isServed ? linked : [] };
}

/** A workspace that still has `from_file` moves over only by `migrate`. */
function canServe(workspace: Workspace): boolean {
  const module = readBazelModule(workspace.read);
  const isOnGoDeps = tagsOf(module, "go_deps").some(({ call }) => call.name !== "config");
  return module.dependencies.has("rules_go") && !isOnGoDeps && versionWithoutOverrides(workspace) === undefined;
}

/** A module of which [resolve] names a package comes from elsewhere by the user's choice. */
function linkedPackages({ settings }: Workspace, links: readonly Link[]): BazelFiles["linked"] {
  const files = new Map<LinkedPackage, string>();
  for (const { file, packages } of links) for (const one of packages) if (!files.has(one)) files.set(one, file);
  const resolved = [...files.keys()].filter(({ name }) => resolvedLabel(settings, name) !== undefined);
  const elsewhere = new Set(resolved.map(({ module }) => module.path));
  return [...files].flatMap(([one, file]) => (elsewhere.has(one.module.path) ? [] : { ...one, file }));
}

/** Any call with a `name` may declare a repository, in MODULE.bazel and in what a WORKSPACE runs. */
function declaredRepositories({ read }: Workspace, sources: StarlarkSources): Set<string> {
  const module = readBazelModule(read);
  const hasWorkspace = sources.all.some(({ file, callees }) => WORKSPACE_FILES.includes(file) && callees.length > 0);
  const declaring = hasWorkspace
    ? sources.scanned(({ file }) => !/(?:^|\/)BUILD(?:\.bazel)?$/.test(file))
    : module.sources;
  const calls = declaring
    .flatMap((source) => source.calls)
    .filter(({ receiver, name }) => !receiver && name !== "bazel_dep");
  const named = calls.flatMap((call) => stringArgument(call, "name") ?? []);
  return new Set([...named, ...module.imported.keys(), ...[...module.dependencies.values()].map(({ name }) => name)]);
}

/** The calls of `go_repository`, also through `maybe` and through wrappers that end in its name. */
export function goRepositoryCalls(sources: StarlarkSources): { source: ScannedFile; call: FoundCall }[] {
  const ruleOf = (call: FoundCall) => (/maybe$/.test(call.name) ? call.arguments[0]?.tokens[0]?.text : call.name);
  return sources
    .calls(/(?:maybe|go_repository)$/)
    .filter(
      ({ call }) => ruleOf(call)?.endsWith("go_repository") && call.arguments.some(({ name }) => name === "importpath"),
    );
}

/** By the repository name that labels use, those of `modules` that go_deps, `go_repository` or repos.bzl stands for. */
function moduleRepositories(
  { read, settings }: Workspace,
  sources: StarlarkSources,
  declared: ReadonlySet<string>,
  modules: ReadonlySet<string>,
): Map<string, string> {
  const byName = new Map(
    [...modules]
      .sort()
      .reverse()
      .map((path) => [repositoryName(path), path]),
  );
  const repositories = new Map([...byName].filter(([name]) => !declared.has(name)));
  const module = readBazelModule(read);
  for (const { call } of tagsOf(module, "go_deps", "module_override")) {
    const [name, path = ""] = [stringArgument(call, "repo_name"), stringArgument(call, "path")];
    if (name && modules.has(path)) byName.set(name, path);
  }
  for (const { key, value, use } of module.imported.values()) {
    const path = use.extension && byName.get(value);
    if (path) repositories.set(key, path);
  }
  for (const { call } of goRepositoryCalls(sources)) {
    const [name, path = ""] = [stringArgument(call, "name"), stringArgument(call, "importpath")];
    if (name && modules.has(path)) repositories.set(name, path);
  }
  for (const label of settings.resolve.values()) {
    const name = parseLabel(label)?.repository ?? "";
    if (module.imported.get(name)?.use.extension !== "vendored") repositories.delete(name);
  }
  return repositories;
}
