// Which main packages get `binary = True`, and so a go_binary under the label of their folder.
import { baseName } from "../base/slash-path.js";
import type { Use } from "../inspect/first-party/uses.js";
import type { GoTask } from "./gomod/selection.js";

/** The attributes that take a library, and no go_binary. */
const LIBRARY_ATTRIBUTES = ["embed", "deps", "library"];

/**
 * The packages that are wanted for their own sake and have no `binary` yet. The field renames a package's targets, so it
 * is withheld where a label needs the present names. Such a package runs as NAME_bin.
 */
export function wantedPrograms({ context, request, rootPackages }: GoTask): Set<string> {
  const { listedPackages } = context;
  const used = rootPackages.filter(({ name, use }) => use && (request.startFresh || !listedPackages.has(name)));
  const programs = new Set([...(request.added ?? []), ...used.map(({ name }) => name)]);
  for (const { name, use } of rootPackages) {
    const spec = listedPackages.get(name);
    if (spec?.binary || spec?.buildFile !== undefined || (use && needsPlainNames(name, use))) programs.delete(name);
  }
  return programs;
}

function needsPlainNames(name: string, { via, target = baseName(name), attribute = "" }: Use): boolean {
  if (via !== "label") return false;
  const base = baseName(name);
  return target === base ? LIBRARY_ATTRIBUTES.includes(attribute) : [`${base}_bin`, `${base}_test`].includes(target);
}
