import type { FirstParty } from "../inspect/first-party.js";
import { resolveGo } from "./go-modules.js";
import { resolveKind } from "./kind-modules.js";
import type { Request, Resolution } from "./resolution.js";
import type { Scope } from "./scope.js";

/** Answers a request for the scope's kind of modules, Go or custom. */
export function resolve(scope: Scope, firstParty: FirstParty, request: Request): Promise<Resolution> {
  const kind = scope.workspace.settings.kinds.get(scope.kind);
  return kind ? resolveKind(scope, kind, firstParty, request) : resolveGo(scope, firstParty, request);
}
