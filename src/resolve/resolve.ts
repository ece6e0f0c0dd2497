// Works out what deps.bzl should list. `init`, `add`, `remove`, `tidy` and `update` all come here, each with its own
// options (resolution.ts). Nothing is written: the result is a list of entries, and new text for go.mod and go.sum.
//
// For Go modules the steps are those of cmd/go's module loader:
//
// 1. Roots (load/root-packages.ts). The root packages are those that the workspace's own files import or name by label,
//    and those that deps.bzl keeps. The root modules are go.mod's requirements or, without one, deps.bzl's modules.
// 2. Selection (versions/choose-versions.ts, go/selection.ts). Minimal version selection runs over the root modules and
//    the versions that the command asks for. If the result breaks a hold or an exact version, the module at fault goes
//    down, and selection repeats.
// 3. Loading (load/package-loader.ts). Imports are followed from the root packages. A package that no root module
//    provides is sought in the module graph, and then at the proxy. Its module becomes a root, which can raise other
//    modules, so loading repeats until it adds none. A conflict that it brings in leads back to step 2.
// 4. go.mod (gomod/requirements.ts). `go mod tidy` sees more than is vendored: every build tag, and the tests of
//    dependencies. A second load covers those. If it raises a vendored module, that version becomes a target, and all
//    repeats from step 2.
//
// Each loop ends because versions move in one direction in it, and a module has finitely many.
// A custom kind (kinds/) has no packages, so its step 3 follows whole modules, and it has no step 4.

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
