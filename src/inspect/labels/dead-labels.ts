// Finds labels into the vendor folder, or into a module's repository, that Bazel would not find.
import { cached } from "../../base/cached.js";
import type { Problem } from "../../base/error.js";
import { baseName, joinPath, selfAndParents } from "../../base/slash-path.js";
import { BUILD_FILE, DEFAULT_LIBRARY, packageLabel } from "../../bazel/labels.js";
import { readBazelModule, readStarlark, WORKSPACE_FILES } from "../../manifest/bazel-module/read.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import type { FoundLabel } from "../../manifest/own-code/starlark-summary.js";
import { gazelleName } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { conventionalNames } from "../../repos/names.js";
import { asksForRepositories, servedRepositories } from "../../repos/served.js";
import { bodyOf, isString, scanStarlark } from "../../starlark/find-calls.js";
import { formatLabel } from "../../starlark/label.js";
import { quote } from "../../starlark/print.js";
import type { BazelFiles } from "../first-party/bazel-files.js";
import { locationOf, placeOf } from "../first-party/bazel-uses.js";

export interface DeadLabel extends Problem {
  readonly label: FoundLabel;
  /** The label's Bazel package as an import path. */
  readonly path: string;
  /** What is missing. */
  readonly lacks: "repository" | "package" | "target";
}

export const TIDY = "Run `vendeps tidy`.";
export const MIGRATE = "Run `vendeps migrate`.";

/** Each label once, where it first stands. */
export function findDeadLabels(workspace: Workspace, bazel: BazelFiles): DeadLabel[] {
  const { imported, dependencies } = readBazelModule(workspace.read);
  const served = servedRepositories(workspace);
  const inVendor = vendorJudge(workspace);
  // Any macro that a WORKSPACE file loads may declare any repository.
  const hasMacros = bazel.sources.all.some(
    ({ file, callees }) => WORKSPACE_FILES.includes(file) && callees.includes("load"),
  );
  const seesAllRepositories = asksForRepositories(workspace) || (dependencies.has("rules_go") && !hasMacros);

  function lackOf(label: FoundLabel, path: string): DeadLabel["lacks"] | undefined {
    const { repository, bazelPackage, target } = label;
    if (repository === "") return inVendor(path, target);
    if (!bazel.declared.has(repository)) return seesAllRepositories ? "repository" : undefined;
    const entry = imported.get(repository);
    if (entry?.use.extension !== "vendored") return undefined;
    const targets = served.get(entry.value)?.aliases.get(bazelPackage);
    // Bazel follows no alias in a load().
    if (targets?.has(target) && label.rule !== "load") return undefined;
    return targets ? "target" : "package";
  }

  const dead = new Map<string, DeadLabel>();
  for (const label of bazel.labels.filter(({ isWhole }) => isWhole)) {
    const place = placeOf(label, bazel.scope);
    const lacks = place?.kind === GO_KIND ? lackOf(label, place.path) : undefined;
    if (place === undefined || lacks === undefined) continue;
    const text = formatLabel(label);
    if (dead.has(text)) continue;
    const { path } = place;
    const reasons = {
      repository: `no use_repo names ${label.repository}`,
      package: `${DEPS_FILE} does not list ${path}`,
      target: `the vendored ${path} has no target ${label.target}`,
    };
    const message = `the label ${text} leads nowhere: ${reasons[lacks]}`;
    dead.set(text, {
      label,
      path,
      lacks,
      message,
      at: locationOf(label),
      hint: hintFor(workspace, label, path, lacks),
    });
  }
  return [...dead.values()];
}

/** Goes by the BUILD file on disk. For a listed package, its absence is drift, and is reported as that. */
function vendorJudge({ read, settings, modules }: Workspace) {
  const specs = modules.flatMap(({ packages }) => packages);
  const listed = new Set([...specs, ...modules.flatMap(({ directories }) => directories)].map(({ name }) => name));
  const handWritten = new Set(specs.filter(({ buildFile }) => buildFile !== undefined).map(({ name }) => name));
  const names = new Map<string, Set<string> | undefined>();
  function namesIn(path: string): Set<string> | undefined {
    const text = readStarlark(read, joinPath(joinPath(settings.vendorDir, path), BUILD_FILE));
    const calls = text === undefined ? undefined : scanStarlark(text, BUILD_FILE).calls;
    const naming = calls?.flatMap((call) =>
      call.arguments.filter(({ name }) => name === "name" || call.name === "exports_files"),
    );
    return naming && new Set(naming.flatMap(({ tokens }) => tokens.filter(isString).map(bodyOf)));
  }
  return (path: string, target: string): DeadLabel["lacks"] | undefined => {
    if (handWritten.size > 0 && [...selfAndParents(path)].some((folder) => handWritten.has(folder))) return undefined;
    const found = cached(names, path, () => namesIn(path));
    if (found === undefined) return listed.has(path) ? undefined : "package";
    return found.has(target) ? undefined : listed.has(path) ? "target" : "package";
  };
}

function hintFor(workspace: Workspace, label: FoundLabel, path: string, lacks: DeadLabel["lacks"]): string {
  const { target, repository } = label;
  const vendored = packageLabel(workspace.settings.vendorDir, path);
  if (label.rule === "load") return `Load ${vendored}:${target} in its place, and run \`vendeps tidy\`.`;
  if (lacks === "repository") return asksForRepositories(workspace) ? TIDY : MIGRATE;
  const isGazelles = target === DEFAULT_LIBRARY || target === gazelleName(path);
  const mayBeFile = !conventionalNames(path).includes(target) && (/[./]/.test(target) || /^[A-Z]+$/.test(target));
  if (mayBeFile || isGazelles || target === baseName(path)) return TIDY;
  if (/(?<!_go)_proto$/.test(target)) {
    return "Vendored packages have no proto_library. Take it from a bazel_dep, or write one over the module's `directories`.";
  }
  const tag = `vendored.alias(name = ${quote(target)}, importpath = ${quote(path)})`;
  const other = repository === "" ? "" : `, or add ${tag} to MODULE.bazel`;
  return `Write ${vendored} in its place${other}, and run \`vendeps tidy\`.`;
}
