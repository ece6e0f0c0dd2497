// What `check` finds by reading the workspace's Bazel files: reasons for which Bazel would fail over a dependency.
import type { Problem } from "../../base/error.js";
import { overriddenRepositories, readBazelModule, repositoriesIn, tagsOf } from "../../manifest/bazel-module/read.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { SETTINGS_FILE } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import { BAZEL_VERSION_FILE, versionWithoutOverrides } from "../../repos/bazel-version.js";
import { ALWAYS_IN_GO_DEPS, GO_MODULES_OF_RULES } from "../../repos/linked.js";
import { repositoryName } from "../../repos/names.js";
import { asksForRepositories, servedRepositories, supplierOf } from "../../repos/served.js";
import { argumentNamed, locate, stringArgument } from "../../starlark/find-calls.js";
import type { Finding } from "../finding.js";
import type { BazelFiles } from "../first-party/bazel-files.js";
import { scanFirstParty } from "../first-party/first-party.js";
import { findDeadLabels, MIGRATE, TIDY } from "./dead-labels.js";
import { bazelIgnoreLine } from "./hidden-vendor.js";
import { findTwoCopies, type TwoCopies } from "./two-copies.js";
import { recordedPackages, type VendoredPackages } from "./wanted-repositories.js";

export function labelFindings(workspace: Workspace, records: readonly ModuleRecord[]): Finding[] {
  const { bazel } = scanFirstParty(workspace);
  const packages = recordedPackages(workspace, records);
  const errors = (type: Finding["type"], problems: readonly (Problem & { module?: string })[]) =>
    problems.map(({ message, at, hint, module }): Finding => ({ type, severity: "error", module, message, at, hint }));
  return [
    ...errors("label", [...findDeadLabels(workspace, bazel), ...hiddenVendor(workspace, bazel)]),
    ...errors("repository", [
      ...staleRepositories(workspace, bazel),
      ...repeatedRepositories(workspace),
      ...brokenOverrides(workspace, bazel, packages),
    ]),
    ...errors(
      "two-copies",
      findTwoCopies(workspace, bazel, packages).map((found) => describeCopies(workspace, bazel, found)),
    ),
    ...unappliedPatches(workspace),
  ];
}

function hiddenVendor(workspace: Workspace, { labels }: BazelFiles): Problem[] {
  const { vendorDir } = workspace.settings;
  const at = bazelIgnoreLine(workspace);
  const isNamed =
    at && labels.some(({ repository, bazelPackage }) => !repository && `${bazelPackage}/`.startsWith(`${vendorDir}/`));
  return isNamed
    ? [{ message: `Bazel ignores ${vendorDir}/, though labels lead there`, at, hint: "Delete this line." }]
    : [];
}

/** Bazel refuses a `use_repo` of a repository that the extension does not make. */
function staleRepositories(workspace: Workspace, { scope }: BazelFiles): Problem[] {
  const module = readBazelModule(workspace.read);
  const served = servedRepositories(workspace);
  const hasFromFile = tagsOf(module, "go_deps", "from_file").length > 0;
  const pinned = tagsOf(module, "go_deps", "module").map(({ call }) => stringArgument(call, "path"));
  return [...module.imported.values()].flatMap(({ key, value, use, argument }) => {
    const at = locate(use.source, argument);
    if (use.extension === "vendored" && !served.has(value)) {
      return { message: `use_repo names ${value}, but no such module is vendored`, at, hint: TIDY };
    }
    const path = use.extension === "go_deps" && !hasFromFile ? scope.modules.get(key) : undefined;
    if (path === undefined || ALWAYS_IN_GO_DEPS.has(path) || pinned.includes(path) || pinned.includes(undefined))
      return [];
    const hint = asksForRepositories(workspace) ? TIDY : MIGRATE;
    return { message: `use_repo takes ${value} from go_deps, which no longer makes it`, at, hint };
  });
}

/** A merge, or `bazel mod tidy` beside a `from_file`, can leave a name in `use_repo` twice. */
function repeatedRepositories({ read }: Workspace): Problem[] {
  const { uses, imported } = readBazelModule(read);
  const entries = uses.flatMap((use) =>
    use.extension ? use.useRepos.flatMap(repositoriesIn).map((entry) => ({ ...entry, use })) : [],
  );
  return entries.flatMap(({ key, use, argument }) => {
    const last = imported.get(key);
    const isOurs = use.extension === "vendored" || last?.use.extension === "vendored";
    return isOurs && last?.argument !== argument
      ? { message: `use_repo names ${key} twice`, at: locate(use.source, argument), hint: TIDY }
      : [];
  });
}

function brokenOverrides(workspace: Workspace, { linked }: BazelFiles, packages: VendoredPackages): Problem[] {
  const overridden = overriddenRepositories(readBazelModule(workspace.read));
  const lacking = linked.filter(
    ({ name, module }) => overridden.has(repositoryName(module.path)) && !packages.has(name),
  );
  const problems = [...new Map(lacking.map((one) => [one.module.path, one])).values()].map(
    ({ name, module, file }) => ({
      module: module.path,
      message: `a rule here needs ${name} from the vendored module, but ${DEPS_FILE} does not list it`,
      at: { file },
      hint: TIDY,
    }),
  );
  return [...problems, ...oldBazel(workspace)];
}

export function oldBazel(workspace: Workspace): Problem[] {
  const version = versionWithoutOverrides(workspace);
  if (version === undefined || overriddenRepositories(readBazelModule(workspace.read)).size === 0) return [];
  const message = `MODULE.bazel uses override_repo, which Bazel ${version} lacks`;
  return [{ message, at: { file: BAZEL_VERSION_FILE, line: 1 }, hint: "Write 7.4.0 or a later version here." }];
}

function describeCopies(
  workspace: Workspace,
  { isServed }: BazelFiles,
  { program, importPath, module, cause }: TwoCopies,
) {
  const isBzlmod = readBazelModule(workspace.read).dependencies.has("rules_go");
  const byHand = `Add "${module}/..." = "@${repositoryName(module)}//..." under [resolve] in ${SETTINGS_FILE}, and run \`vendeps tidy\`.`;
  const isTidied = isServed || [...GO_MODULES_OF_RULES.values()].includes(module);
  return {
    module,
    message: `${program.label} links two copies of ${importPath}: the vendored one, and another through ${cause}`,
    at: locate(program.source, program.call),
    hint: isTidied ? TIDY : isBzlmod ? MIGRATE : byHand,
  };
}

/** `migrate` leaves a tag that it cannot carry over, and the vendored module lacks its patches until someone does. */
function unappliedPatches(workspace: Workspace): Finding[] {
  if (!asksForRepositories(workspace)) return [];
  return tagsOf(readBazelModule(workspace.read), "go_deps").flatMap(({ source, call }): Finding[] => {
    const module = workspace.modules.find(({ name }) => name === stringArgument(call, "path"));
    if (!module || module.patches.length > 0 || !argumentNamed(call, "patches") || supplierOf(workspace, module.name))
      return [];
    const message = `these patches reach only go_deps's copy of ${module.name}, not the vendored one`;
    const hint = "Run `vendeps migrate`, which carries them over or says how to.";
    return [{ type: "repository", severity: "warning", module: module.name, message, at: locate(source, call), hint }];
  });
}
