// `add`: from names on the command line to the modules and versions that provide them.

import { VendepsError } from "../base/error.js";
import { mapSettled } from "../base/parallel.js";
import { closestWord } from "../base/suggest.js";
import type { Context } from "../execute/context.js";
import { checkModulePath } from "../go/module-path.js";
import { formatModule, type ModuleVersion } from "../go/module-version.js";
import { Selection } from "../go/selection.js";
import { isStandardImport } from "../go/standard-library.js";
import { type FirstParty, scanFirstParty } from "../inspect/first-party/first-party.js";
import { readOwnCodeAhead } from "../inspect/first-party/read-ahead.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { currentVersions, type ResolveContext, resolveContext, selectionRules } from "./context.js";
import { withQueriesResolved } from "./gomod/written-queries.js";
import { possibleProviders } from "./load/package-loader.js";
import { type Proposal, propose } from "./proposal.js";
import { resolve } from "./resolve.js";
import { adviceOn, warnOfAdvice } from "./versions/advice.js";
import type { Target } from "./versions/choose-versions.js";
import { findProvider } from "./versions/find-provider.js";
import { parseQuery, type Query, requestedVersion } from "./versions/query.js";

interface Addition {
  /** Undefined when the name only sets a module's version. */
  readonly name: string | undefined;
  readonly path: string;
  readonly target: Target | undefined;
}

/** Adds packages with all that they import or, for a custom kind, modules with all that they require. */
export async function proposeAdd(
  base: Context,
  written: Workspace,
  operands: readonly string[],
  kind = GO_KIND,
): Promise<Proposal> {
  const workspace = await withQueriesResolved(base, written);
  const kinds = [GO_KIND, ...workspace.settings.kinds.keys()];
  if (!kinds.includes(kind)) {
    const meant = closestWord(kind, kinds);
    throw new VendepsError("usage", `there is no kind "${kind}"`, {
      hint: meant ? `Did you mean ${meant}?` : `Define it as [kinds.${kind}] in vendeps.toml.`,
    });
  }
  const queries = operands.map(parseQuery);
  const context = resolveContext(base, workspace, kind);
  await readOwnCodeAhead(base, workspace);
  const firstParty = scanFirstParty(workspace);
  const additions = await mapSettled(queries, (query) =>
    kind === GO_KIND ? packageAddition(context, firstParty, query, queries) : moduleAddition(context, query),
  );
  const targets = additions.flatMap(({ target }) => target ?? []);
  const added = additions.flatMap(({ name }) => name ?? []);
  const resolution = await resolve(context, firstParty, { targets, added, keepIndirect: true, checkSplits: true });
  const paths = new Set(additions.map(({ path }) => path));
  const chosen = resolution.entries.filter(({ name, replace }) => paths.has(name) && replace === undefined);
  const advice = await mapSettled(chosen, ({ name, version }) => adviceOn(context, { path: name, version }));
  warnOfAdvice(context.host, advice.flat());
  return propose(workspace, [resolution]);
}

/** A module without a root package may be named just to set its version, in company or if it is in the graph. */
async function packageAddition(
  context: ResolveContext,
  firstParty: FirstParty,
  query: Query,
  all: readonly Query[],
): Promise<Addition> {
  const { name, version } = query;
  if (isStandardImport(name)) {
    throw new VendepsError("usage", `${name} is in Go's standard library`, { hint: "Import it as it is." });
  }
  const lacking: ModuleVersion[] = [];
  async function provides(module: ModuleVersion): Promise<boolean> {
    const isPackage = (await context.published.read(module, name))?.isPackage === true;
    if (!isPackage) lacking.push(module);
    return isPackage;
  }
  if (version === undefined) {
    const known = await knownProvider(context, name);
    if (known) return { name, path: known.path, target: undefined };
  }
  // Where a parent and a child module both have the package, the one in use keeps it, unless the command moves that.
  const staysInUse = (path: string) =>
    version !== undefined &&
    currentVersions(context).has(path) &&
    !all.some((other) => other !== query && other.name === path);
  const module = await findProvider(context, name, version ?? "latest", provides, staysInUse);
  if (module) return { name, path: module.path, target: targetOf(module, query) };
  const [nearest] = lacking;
  const isInGraph = async () => version !== undefined && (await selectedVersions(context)).has(name);
  if (nearest?.path === name && (all.length > 1 || (await isInGraph())))
    return { name: undefined, path: name, target: targetOf(nearest, query) };
  throw nearest ? noSuchPackage(context, nearest, name) : noProvider(firstParty, query);
}

function noSuchPackage({ published }: ResolveContext, module: ModuleVersion, name: string): VendepsError {
  const packages = published.packagesOf(module);
  const meant = closestWord(name, packages) ?? packages[0];
  return new VendepsError("not-found", `${formatModule(module)} has no package ${name}`, {
    hint: meant
      ? `Name the package to import, such as ${meant}.`
      : "It has no Go package at all. Use `directories` or a custom kind.",
  });
}

function noProvider(firstParty: FirstParty, { name, version }: Query): VendepsError {
  if (firstParty.isOwn(name)) {
    return new VendepsError("usage", `${name} is the workspace's own code`, { hint: "Import it as it is." });
  }
  const subject = version ? "path and the version" : "path";
  return new VendepsError("not-found", `no module provides ${name}${version ? ` at ${version}` : ""}`, {
    hint: `Check the ${subject}, and GOPROXY or [sources]. A private module needs GOPRIVATE.`,
  });
}

/** The module that has the package at a version that is already selected. */
async function knownProvider(context: ResolveContext, name: string): Promise<ModuleVersion | undefined> {
  const among = async (versions: ReadonlyMap<string, string>) => {
    for (const module of possibleProviders(name, versions)) {
      if ((await context.vendored.read(module, name))?.isPackage) return module;
    }
    return undefined;
  };
  return (await among(currentVersions(context))) ?? among(await selectedVersions(context));
}

async function selectedVersions(context: ResolveContext): Promise<ReadonlyMap<string, string>> {
  return (await Selection.of(selectionRules(context, new Map()), currentVersions(context))).selected;
}

async function moduleAddition(context: ResolveContext, query: Query): Promise<Addition> {
  const { name } = query;
  if (query.version === undefined && context.listed.has(name)) return { name, path: name, target: undefined };
  const fault = checkModulePath(name);
  if (fault) throw new VendepsError("usage", `"${name}" is not a module path: ${fault}`);
  const version = await requestedVersion(context, name, query.version ?? "latest");
  return { name, path: name, target: targetOf({ path: name, version }, query) };
}

function targetOf(module: ModuleVersion, { version }: Query): Target {
  return { ...module, reason: version === undefined ? "latest" : "requested", isExact: version !== undefined };
}
