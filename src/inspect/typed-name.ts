// The names of modules and packages as people type or paste them.
import { VendepsError } from "../base/error.js";
import { isWithin, relativeTo } from "../base/slash-path.js";
import { closestWord } from "../base/suggest.js";
import { DEPS_FILE, type ModuleSpec } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { Layout, managedFolders, managedModules } from "../plan/layout.js";

export interface TypedName {
  readonly name: string;
  /** Known when it was given as a folder or a label. */
  readonly kind: string | undefined;
}

/** Takes an import path, with or without `@version`; its folder, as a shell completes it; or its label. */
export function readTypedName({ settings }: Workspace, typed: string): TypedName {
  const path = typed
    .replaceAll("\\", "/")
    .replace(/^(?:@*\/\/|\.\/)/, "")
    .replace(/\/*(?:[@:][^/]*)?$/, "");
  const [kind, folder = ""] = [...managedFolders(settings)].find(([, candidate]) => isWithin(path, candidate)) ?? [];
  return { name: relativeTo(path, folder), kind };
}

/** The module of that name, or the innermost that holds a package or file of that name. */
export function enclosingModule(workspace: Workspace, { name, kind }: TypedName): ModuleSpec {
  const modules = managedModules(workspace).filter((module) => kind === undefined || module.kind === kind);
  const [nearest, next] = modules
    .filter((module) => isWithin(name, module.name))
    .sort((a, b) => b.name.length - a.name.length);
  const known = modules.map((module) => module.name);
  if (nearest === undefined) throw notListed("module", name, known);
  if (next?.name !== nearest.name) return nearest;
  throw new VendepsError("usage", `${nearest.name} is in the lists ${nearest.kind} and ${next.kind}`, {
    hint: `Name it by its folder, as in ${Layout.wanted(workspace).folderOf(next)}.`,
  });
}

/** `what` is "module", say. The hint offers the nearest of `known`. */
export function notListed(what: string, name: string, known: readonly string[]): VendepsError {
  const meant = known.find((other) => other.endsWith(`/${name}`)) ?? closestWord(name, known);
  return new VendepsError("not-found", `${DEPS_FILE} lists no ${what} ${name}`, {
    hint: meant === undefined ? "Run `vendeps graph` to see what is vendored." : `Did you mean ${meant}?`,
  });
}
