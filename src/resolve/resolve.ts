// Works out what deps.bzl should list. Every command that edits it comes here, with its own options (resolution.ts).
// Nothing is written: the result is a list of entries, and new text for go.mod and go.sum.

import type { FirstParty } from "../inspect/first-party/first-party.js";
import type { ResolveContext } from "./context.js";
import { resolveGo } from "./gomod/resolve-go.js";
import { resolveKind } from "./kinds/resolve-kind.js";
import { warnOfDroppedEntries, warnOfRaisedAgain } from "./losses.js";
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
  if (!kind && !request.dropUnused) warnOfRaisedAgain(resolution, request);
  return resolution;
}
