// From Go 1.21 on, a dependency's `go` line is a requirement like any other.

import { type Host, warn } from "../../base/host.js";
import { sortedBy } from "../../base/order.js";
import { mapSettled } from "../../base/parallel.js";
import { compareLanguageVersions, isAtLeastGo } from "../../go/language-version.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import type { Selection } from "../../go/selection.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";

export interface GoLine extends ModuleVersion {
  readonly go: string;
}

const SDK_HINT = "Make sure that Bazel's Go SDK is at least that new.";

/** The module that sets the lowest `go` line that a user of all `modules` may have, if any does. */
export function newestGo(modules: Iterable<ModuleVersion & { readonly go?: string }>): GoLine | undefined {
  let newest: GoLine | undefined;
  for (const { path, version, go } of sortedBy(modules, formatModule)) {
    if (go === undefined || !isAtLeastGo(go, "1.21")) continue;
    if (compareLanguageVersions(go, newest?.go ?? "") > 0) newest = { path, version, go };
  }
  return newest;
}

export function warnOfRaisedGo(host: Host, file: string, from: string | undefined, cause: GoLine): void {
  const message = `${formatModule(cause)} needs Go ${cause.go}, so the go line goes up from ${from ?? "none"}`;
  warn(host, { message, at: { file }, hint: SDK_HINT });
}

/** Without a go.mod, the measure is the newest Go that a listed module has needed so far. */
export async function warnOfNewerGo(
  { listed, reader, host }: ResolveContext,
  selection: Selection,
  modules: readonly ModuleVersion[],
): Promise<void> {
  const moved = modules.filter(({ path, version }) => listed.get(path)?.version !== version);
  const newest = newestGo(moved.flatMap((module) => selection.loaded.get(formatModule(module)) ?? []));
  if (newest === undefined || listed.size === 0) return;
  const before = await mapSettled(listed.values(), ({ name: path, version }) =>
    unlessFails([...UNAVAILABLE, "resolve"], () => reader.requirementsOf({ path, version })),
  );
  if (before.some((goMod) => isAtLeastGo(goMod?.go, newest.go))) return;
  const message = `${formatModule(newest)} needs Go ${newest.go}, newer than any module so far`;
  warn(host, { message, hint: SDK_HINT });
}
