// Where go.mod and deps.bzl tell different stories, so that `go build` and `bazel build` would use different code.
import type { Problem } from "../../base/error.js";
import { selfAndParents } from "../../base/slash-path.js";
import { DEPS_FILE, GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import {
  GO_WORK_FILE,
  type GoProject,
  isImpliedByWorkspace,
  listsEveryProvider,
  readGoProject,
} from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import { type ImportGraph, importGraph } from "../graph/import-graph.js";
import { describeDispute, findDisputes } from "./last-edit.js";

export interface Disagreement extends Problem {
  readonly module: string;
}

const TIDY = "Run `vendeps tidy`.";

/** Each hint holds the command that fixes it. */
export function goModDisagreements(workspace: Workspace): Disagreement[] {
  const project = readGoProject(workspace);
  if (project === undefined) return [];
  const modules = workspace.modules.filter(({ kind }) => kind === GO_KIND);
  const listed = new Set(modules.map(({ name }) => name));
  const isUnrequired = ({ name, version }: ModuleSpec) =>
    !project.requirements.has(name) && !isImpliedByWorkspace(workspace, { path: name, version });
  const unrequired = listsEveryProvider(project) ? modules.filter(isUnrequired) : [];
  const hasUnlisted = [...project.requirements.keys()].some((path) => !listed.has(path));
  const graph =
    unrequired.length > 0 || hasUnlisted ? importGraph(workspace, findManifest(workspace).manifest.modules) : undefined;
  return [
    ...modules.flatMap((module) => exclusionOf(project, module) ?? []),
    ...findDisputes(workspace).map(describeDispute),
    ...(graph ? [...absentFromGoMod(project, graph, unrequired), ...absentFromDeps(project, graph, listed)] : []),
  ];
}

function exclusionOf(project: GoProject, { name, version, at }: ModuleSpec): Disagreement | undefined {
  const excluder = project.mainModules.find(({ goMod }) =>
    goMod.excludes.some((line) => line.path === name && line.version === version),
  );
  return excluder && { module: name, message: `${excluder.file} excludes ${name}@${version}`, at, hint: TIDY };
}

/** A module that only Bazel uses may be absent, since `go mod tidy` would take it out again. */
function absentFromGoMod(
  project: GoProject,
  { nodes }: ImportGraph,
  unrequired: readonly ModuleSpec[],
): Disagreement[] {
  const starts = nodes.filter(
    ({ type, need, uses }) => type === "package" && (need === "none" || uses.some(({ via }) => via !== "label")),
  );
  const reached = new Set(starts);
  for (const node of reached) for (const imported of node.imports) reached.add(imported);
  const forGo = new Set([...reached].map(({ module }) => module));
  const file = project.isWorkspace ? `no go.mod of ${GO_WORK_FILE} requires it` : "go.mod does not require it";
  return unrequired
    .filter((module) => forGo.has(module))
    .map(({ name, at }) => ({ module: name, message: `${DEPS_FILE} lists ${name}, but ${file}`, at, hint: TIDY }));
}

/** go.mod also requires modules for code that is not vendored, so only one that the workspace imports counts. */
function absentFromDeps({ requirements }: GoProject, { unprovided }: ImportGraph, listed: ReadonlySet<string>) {
  const found = new Map<string, Disagreement>();
  for (const use of unprovided) {
    if (use.via !== "import" && use.via !== "tool") continue;
    const [required] = [...selfAndParents(use.path)].flatMap((path) => requirements.get(path) ?? []);
    if (required === undefined || listed.has(required.path) || found.has(required.path)) continue;
    const { path, file, line } = required;
    const message = `${file} requires ${path} and ${use.file} uses it, but ${DEPS_FILE} does not list it`;
    found.set(path, { module: path, message, at: { file, line }, hint: TIDY });
  }
  return [...found.values()];
}
