// A repository with several modules may require its own at a version that was never published, and replace them with
// its folders. Only a main module's `replace` lines count, so whoever uses such a module has to write their own.

import { VendepsError } from "../../base/error.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { replacedPathsOf } from "../../go/mod-file.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import { FORGIVEN, hasCode, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";

const PLACEHOLDER = /^v\d+\.0\.0(-00010101000000-000000000000)?$/;

/** Gives a better error if the module that could not be had is such a requirement, and otherwise the same one. */
export async function explainPlaceholder(context: ResolveContext, error: unknown): Promise<unknown> {
  const { reader } = context;
  const absent = hasCode(error, ["not-found", "tool"]) ? reader.culprits.get(error) : undefined;
  if (absent === undefined || reader.replacementOf(absent)) return error;
  for (const requirer of sortedBy(reader.consulted, formatModule)) {
    if (!requirer.requires.some((required) => formatModule(required) === formatModule(absent))) continue;
    const replaced = replacedPathsOf(await reader.goModText(requirer));
    if (!replaced.has(absent.path)) continue;
    const isLikeIt = ({ path, version }: ModuleVersion) =>
      path === absent.path || (replaced.has(path) && PLACEHOLDER.test(version));
    const siblings = requirer.requires.filter((module) => isLikeIt(module) && !reader.replacementOf(module));
    const standIns = await mapSettled(siblings, async (module) => {
      const version = await standIn(context, module.path, requirer.version);
      return version === module.version && module.path !== absent.path ? [] : [{ ...module, standIn: version }];
    });
    const message =
      `${formatModule(requirer)} requires ${formatModule(absent)}, which does not exist: its go.mod replaces that ` +
      "module, but the `replace` lines of a dependency do not count";
    return new VendepsError("not-found", message, {
      hint: adviceFor(context, requirer.go, standIns.flat()),
      cause: error,
    });
  }
  const line = context.project?.requirements.get(absent.path);
  if (line?.version !== absent.version || !/^v0\.0\.0$|-0{12}$/.test(absent.version)) return error;
  return new VendepsError(
    "not-found",
    `${formatModule(absent)} is a placeholder, and no \`replace\` line stands for it`,
    {
      at: { file: line.file, line: line.line },
      hint: `Require a version that exists, or add \`replace ${absent.path} => ./its/folder\`.`,
      cause: error,
    },
  );
}

/** Modules of one repository tend to be tagged together, if not with the same major version. Else the latest. */
async function standIn({ catalog }: ResolveContext, path: string, released: string): Promise<string> {
  const range = { accepts: () => true, mayBeUntagged: true };
  const versions = (await unlessFails(FORGIVEN, () => catalog.candidates(path, range, true))) ?? [];
  const withoutMajor = (version: string) => version.replace(/^v\d+/, "");
  const twin = versions.find((version) => withoutMajor(version) === withoutMajor(released));
  return versions.includes(released) ? released : (twin ?? versions[0] ?? "VERSION");
}

function adviceFor(
  { project }: ResolveContext,
  requirersGo: string | undefined,
  modules: readonly (ModuleVersion & { readonly standIn: string })[],
): string {
  const again = "and run the command again:";
  if (project) {
    const lines = modules.map(({ path, version, standIn }) => `replace ${path} ${version} => ${path} ${standIn}`);
    return [`Add this to your ${project.file}, ${again}`, ...lines].join("\n");
  }
  // Under graph pruning a higher requirement is enough, since the placeholder's go.mod is never read.
  if (isAtLeastGo(requirersGo, "1.17")) {
    return `Name these in the same \`vendeps add\`: ${modules.map(({ path, standIn }) => `${path}@${standIn}`).join(" ")}`;
  }
  const entries = modules.map(
    ({ path, version, standIn }) => `module(name = "${path}", version = "${version}", replace = "${path}@${standIn}"),`,
  );
  return [`Add this to the \`go\` list of ${DEPS_FILE}, ${again}`, ...entries].join("\n");
}
