// Warnings that a dependency needs a newer Go.

import { type Host, warn } from "../../base/host.js";
import { mapSettled } from "../../base/parallel.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { type GoLine, newestGo } from "../../go/newest-go.js";
import type { Selection } from "../../go/selection.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";

const SDK_HINT = "Make sure that Bazel's Go SDK is at least that new.";

export function warnOfRaisedGo(host: Host, file: string, from: string | undefined, cause: GoLine): void {
  // A member of a go.work has no version.
  const message = `${cause.version ? formatModule(cause) : cause.path} needs Go ${cause.go}, so the go line goes up from ${from ?? "none"}`;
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
