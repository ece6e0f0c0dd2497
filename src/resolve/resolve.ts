import { warn } from "../base/host.js";
import type { FirstParty } from "../inspect/first-party/first-party.js";
import type { Scope } from "./context.js";
import { resolveGo } from "./gomod/resolve-go.js";
import { resolveKind } from "./kinds/resolve-kind.js";
import type { Request, Resolution } from "./resolution.js";

/** Answers a request for the scope's kind of modules, Go or custom. */
export async function resolve(scope: Scope, firstParty: FirstParty, request: Request): Promise<Resolution> {
  const kind = scope.workspace.settings.kinds.get(scope.kind);
  const resolution = await (kind
    ? resolveKind(scope, kind, firstParty, request)
    : resolveGo(scope, firstParty, request));
  warnOfLeftPatches(resolution);
  return resolution;
}

function warnOfLeftPatches({ scope: { listed, workspace, context }, entries }: Resolution): void {
  const staying = new Set(entries.map(({ name }) => name));
  const dropped = new Set([...listed.values()].filter(({ name }) => !staying.has(name)));
  const inUse = new Set(workspace.modules.flatMap((module) => (dropped.has(module) ? [] : module.patches)));
  for (const { name, patches } of dropped) {
    for (const file of patches.filter((patch) => !inUse.has(patch))) {
      warn(context.host, {
        message: `${file} is unused without ${name}`,
        hint: "Delete it, unless you need it again.",
      });
    }
  }
}
