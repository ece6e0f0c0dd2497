// Under go_deps, rules_go's own go.mod raises the modules that its rules link. This does as little of that as works.

import { mapSettled } from "../../base/parallel.js";
import { compareVersions } from "../../go/version.js";
import type { BazelFiles } from "../../inspect/first-party/bazel-files.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import { currentVersions, type ResolveContext } from "../context.js";
import type { ResolveRequest } from "../resolution.js";
import type { Target } from "../versions/choose-versions.js";

export async function linkedTargets(
  context: ResolveContext,
  { linked }: BazelFiles,
  request: ResolveRequest,
): Promise<Target[]> {
  if (!request.startFresh) return [];
  const asked = [...(context.project?.requirements.values() ?? []), ...(request.targets ?? [])];
  const current = new Map([...currentVersions(context), ...asked.map(({ path, version }) => [path, version] as const)]);
  const targets = new Map<string, Target>();
  for (const { module, file } of linked) {
    const { path, least, usual } = module;
    const now = targets.get(path)?.version ?? current.get(path);
    const version = now === undefined ? usual : least;
    if (version === undefined || compareVersions(version, now ?? "") <= 0) continue;
    const isFixed = context.listed.get(path)?.hold || context.reader.replacementOf({ path, version: now ?? version });
    if (!isFixed) targets.set(path, { path, version, reason: `rules_go links it for ${file}` });
  }
  // A private proxy may lack that very version. The loader then finds one as for any other package.
  const available = await mapSettled(targets.values(), async (target) =>
    (await unlessFails(UNAVAILABLE, () => context.reader.requirementsOf(target))) ? [target] : [],
  );
  return available.flat();
}
