// Where go.mod and deps.bzl tell different stories, so that `go build` and `bazel build` would use different code.
import type { Problem } from "../../base/error.js";
import { selfAndParents } from "../../base/slash-path.js";
import { DEPS_FILE, formatReplacement, GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import {
  GO_WORK_FILE,
  type GoProject,
  isImpliedByWorkspace,
  isSameReplacement,
  listsEveryProvider,
  readGoProject,
  replacementIn,
} from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { findManifest } from "../../plan/state/find-manifest.js";
import { type ImportGraph, importGraph } from "../graph/import-graph.js";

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
  const implied = new Set(
    modules.filter(({ name, version }) => isImpliedByWorkspace(workspace, { path: name, version })),
  );
  const isUnrequired = (module: ModuleSpec) => !project.requirements.has(module.name) && !implied.has(module);
  const unrequired = listsEveryProvider(project) ? modules.filter(isUnrequired) : [];
  const hasUnlisted = [...project.requirements.keys()].some((path) => !listed.has(path));
  const graph =
    unrequired.length > 0 || hasUnlisted ? importGraph(workspace, findManifest(workspace).manifest.modules) : undefined;
  return [
    ...modules.flatMap((module) => differenceIn(project, module, implied.has(module)) ?? []),
    ...(graph ? [...absentFromGoMod(project, graph, unrequired), ...absentFromDeps(project, graph, listed)] : []),
  ];
}

function differenceIn(
  project: GoProject,
  { name, version, replace, at }: ModuleSpec,
  isImplied: boolean,
): Disagreement | undefined {
  const required = project.requirements.get(name);
  const excluder = project.mainModules.find(({ goMod }) =>
    goMod.excludes.some((line) => line.path === name && line.version === version),
  );
  if (excluder) return { module: name, message: `${excluder.file} excludes ${name}@${version}`, at, hint: TIDY };
  if (required && required.version !== version && !isImplied) {
    const message = `${name} is at ${version} in ${DEPS_FILE}, but at ${required.version} in ${required.file}`;
    const other = replace ? "" : `, or \`vendeps update ${name}@${version}\` to take that of ${DEPS_FILE}`;
    return { module: name, message, at, hint: `Run \`vendeps tidy\` to take the version of ${required.file}${other}.` };
  }
  const line = replacementIn(project, name, version);
  if (isSameReplacement(replace, line?.replace) || (required === undefined && line === undefined)) return undefined;
  const [ours, theirs] = [replace, line?.replace].map((one) =>
    one ? `replaced by ${formatReplacement(one)}` : "not replaced",
  );
  const message = `${name} is ${ours} in ${DEPS_FILE}, but ${theirs} in ${line?.file ?? required?.file}`;
  return { module: name, message, at, hint: TIDY };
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
