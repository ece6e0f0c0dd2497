import { warn } from "../base/host.js";
import type { FirstParty } from "../inspect/first-party/first-party.js";
import type { ResolveContext } from "./context.js";
import { resolveGo } from "./gomod/resolve-go.js";
import { resolveKind } from "./kinds/resolve-kind.js";
import type { Resolution, ResolveRequest } from "./resolution.js";

/** Answers a request for the context's kind of modules, Go or custom. */
export async function resolve(
  context: ResolveContext,
  firstParty: FirstParty,
  request: ResolveRequest,
): Promise<Resolution> {
  const kind = context.workspace.settings.kinds.get(context.kind);
  const resolution = await (kind
    ? resolveKind(context, kind, firstParty, request)
    : resolveGo(context, firstParty, request));
  warnOfLeftPatches(resolution);
  return resolution;
}

function warnOfLeftPatches({ context: { listed, workspace, host }, entries }: Resolution): void {
  const staying = new Set(entries.map(({ name }) => name));
  const dropped = new Set([...listed.values()].filter(({ name }) => !staying.has(name)));
  const inUse = new Set(workspace.modules.flatMap((module) => (dropped.has(module) ? [] : module.patches)));
  for (const { name, patches } of dropped) {
    for (const file of patches.filter((patch) => !inUse.has(patch))) {
      warn(host, {
        message: `${file} is unused without ${name}`,
        hint: "Delete it, unless you need it again.",
      });
    }
  }
}
