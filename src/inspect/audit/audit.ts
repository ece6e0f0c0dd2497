// Known vulnerabilities in the modules and packages that deps.bzl lists.

import { sortedBy } from "../../base/order.js";
import type { Context } from "../../execute/context.js";
import { readAdvisories } from "../../fetch/vulndb/database.js";
import type { Advisory } from "../../fetch/vulndb/entries.js";
import type { ModuleVersion } from "../../go/module-version.js";
import { downloadOf, GO_KIND, type ModuleSpec } from "../../manifest/deps/spec.js";
import type { AuditIgnore } from "../../manifest/settings/settings.js";
import type { Workspace } from "../../manifest/workspace.js";
import { affectedPackages, laterFixes } from "./match.js";

export type AuditContext = Pick<Context, "host" | "offline" | "jobs">;

export interface Vulnerability {
  readonly advisory: Advisory;
  readonly module: ModuleSpec;
  /** The module version that was looked up: the fork, when there is one. */
  readonly source: ModuleVersion;
  /** The vendored packages that it concerns. Empty when it concerns the whole module. */
  readonly packages: readonly string[];
  /** The lowest later version of `source` that it does not affect. */
  readonly fixed: string | undefined;
  /** The entry of vendeps.toml that names it, expired or not. */
  readonly ignore: AuditIgnore | undefined;
}

export interface AuditReport {
  /** Sorted by module, then id. */
  readonly vulnerabilities: readonly Vulnerability[];
  readonly ignored: readonly Vulnerability[];
  /** Ignores that match nothing. */
  readonly staleIgnores: readonly AuditIgnore[];
  /** How many modules were looked up. */
  readonly audited: number;
  /** Modules that come from local folders, which no advisory can describe. */
  readonly unaudited: readonly ModuleSpec[];
  /**
   * By module name: the lowest version that ends all of its `vulnerabilities` that have a fix, and brings in no other
   * that has one. For a module replaced by a fork, it is a version of the fork.
   */
  readonly fixes: ReadonlyMap<string, string>;
}

export async function audit(context: AuditContext, workspace: Workspace): Promise<AuditReport> {
  const { host } = context;
  const modules = sortedBy(workspace.modules, ({ name }) => name).filter(({ kind }) => kind === GO_KIND);
  const subjects = modules.flatMap((module) => {
    const source = downloadOf(module);
    return source ? [{ module, source }] : [];
  });
  const paths = subjects.map(({ source }) => source.path);
  const byPath = await readAdvisories(host, paths, context);

  const now = host.now();
  const today = now.toISOString().slice(0, 10);
  const holds = (ignore: AuditIgnore | undefined) => ignore !== undefined && (ignore.until ?? today) >= today;
  const { auditIgnores } = workspace.settings;
  const ignoreOf = (advisory: Advisory) => {
    const naming = auditIgnores.filter((ignore) => names(ignore, advisory));
    return naming.find(holds) ?? naming[0];
  };

  const found: Vulnerability[] = [];
  const fixes = new Map<string, string>();
  for (const { module, source } of subjects) {
    const current = (byPath.get(source.path) ?? []).filter(({ withdrawn }) => !(withdrawn && withdrawn <= now));
    for (const advisory of sortedBy(current, ({ id }) => id)) {
      const packages = affectedPackages(advisory, module, source);
      if (packages === undefined) continue;
      const fixed = fixOf(advisory, module, source);
      found.push({ advisory, module, source, packages, fixed, ignore: ignoreOf(advisory) });
    }
    const heeded = current.filter((advisory) => !holds(ignoreOf(advisory)));
    const version = lowestSafeVersion(heeded, module, source);
    if (version !== source.version) fixes.set(module.name, version);
  }
  return {
    vulnerabilities: found.filter(({ ignore }) => !holds(ignore)),
    ignored: found.filter(({ ignore }) => holds(ignore)),
    staleIgnores: auditIgnores.filter((ignore) => !found.some(({ advisory }) => names(ignore, advisory))),
    audited: subjects.length,
    unaudited: modules.filter((module) => downloadOf(module) === undefined),
    fixes,
  };
}

function names(ignore: AuditIgnore, { id, aliases }: Advisory): boolean {
  return [id, ...aliases].some((name) => name.toLowerCase() === ignore.id.toLowerCase());
}

function fixOf(advisory: Advisory, module: ModuleSpec, source: ModuleVersion): string | undefined {
  return laterFixes(advisory, source).find(
    (version) => affectedPackages(advisory, module, { path: source.path, version }) === undefined,
  );
}

/** The version that fixes one advisory may be open to another, or to an earlier one again. */
function lowestSafeVersion(advisories: readonly Advisory[], module: ModuleSpec, source: ModuleVersion): string {
  for (const advisory of advisories) {
    const version = affectedPackages(advisory, module, source) && fixOf(advisory, module, source);
    if (version !== undefined) return lowestSafeVersion(advisories, module, { path: source.path, version });
  }
  return source.version;
}
