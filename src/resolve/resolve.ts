import type { FirstParty } from "../inspect/first-party/first-party.js";
import type { ResolveContext } from "./context.js";
import { resolveGo } from "./gomod/resolve-go.js";
import { resolveKind } from "./kinds/resolve-kind.js";
import { warnOfDroppedEntries } from "./losses.js";
import type { Resolution, ResolveRequest } from "./resolution.js";

/** Answers a request for one kind of modules, Go or custom. */
export async function resolve(
  context: ResolveContext,
  firstParty: FirstParty,
  request: ResolveRequest,
): Promise<Resolution> {
  const kind = context.workspace.settings.kinds.get(context.kind);
  const resolution = await (kind
    ? resolveKind(context, kind, firstParty, request)
    : resolveGo(context, firstParty, request));
  warnOfDroppedEntries(resolution);
  return resolution;
}
