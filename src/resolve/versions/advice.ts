// What is worth knowing about a module version, though no command acts on it.

import { type Host, warn } from "../../base/host.js";
import { excerpt } from "../../fetch/net/remote-text.js";
import { checkModulePath, pathOfMajor, splitMajor } from "../../go/module-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { isPrerelease, majorOf } from "../../go/version.js";
import { UNAVAILABLE, unlessFails } from "../attempt.js";
import type { ResolveContext } from "../context.js";

export interface Advice {
  readonly kind: string;
  readonly module: string;
  readonly type: "retracted" | "deprecated" | "newer-major";
  readonly message: string;
}

const MAX_MAJORS = 200;

/** Whether its authors have retracted the version or deprecated the module. Nothing, if the proxy cannot say. */
export async function adviceOn({ catalog, kind }: ResolveContext, module: ModuleVersion): Promise<Advice[]> {
  const advice: Advice[] = [];
  await unlessFails(UNAVAILABLE, async () => {
    const retraction = await catalog.retractionOf(module);
    const deprecation = await catalog.deprecationOf(module.path);
    const note = (type: Advice["type"], subject: string, remark: string) =>
      advice.push({
        kind,
        module: module.path,
        type,
        message: `${subject} is ${type}${remark && `: ${excerpt(remark)}`}`,
      });
    if (retraction) note("retracted", formatModule(module), retraction.reason);
    if (deprecation) note("deprecated", module.path, deprecation);
  });
  return advice;
}

/** The highest major version that has a release. It has another import path, so only the user can move to it. */
export async function newerMajor(context: ResolveContext, { path, version }: ModuleVersion): Promise<Advice[]> {
  const { fetcher } = context;
  const current = Number((splitMajor(path).major ?? majorOf(version))?.slice(1));
  let newest: ModuleVersion | undefined;
  for (let major = Math.max(2, current + 1); major < current + MAX_MAJORS; major++) {
    const next = pathOfMajor(path, major);
    if (checkModulePath(next) || (fetcher.isPrivate(path) && !fetcher.isPrivate(next))) break;
    const tags = await unlessFails(UNAVAILABLE, () => context.catalog.tagsOf(next, true));
    const release = tags?.findLast((tag) => !isPrerelease(tag));
    if (release === undefined) break;
    newest = { path: next, version: release };
  }
  if (newest === undefined || context.listed.has(newest.path)) return [];
  const message = `${path} has a newer major version, ${formatModule(newest)}`;
  return [{ kind: context.kind, module: path, type: "newer-major", message }];
}

/** Retractions and deprecations are warnings. The rest is only worth a mention. */
export function warnOfAdvice(host: Host, advice: readonly Advice[]): void {
  for (const { type, module, message } of advice) {
    if (type === "retracted") warn(host, { message, hint: `Run \`vendeps update ${module}@latest\`.` });
    else if (type === "deprecated") warn(host, { message });
  }
}
