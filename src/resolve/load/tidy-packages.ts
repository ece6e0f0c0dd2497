// The packages that `go mod tidy` loads. It sees more than is vendored: published rather than patched source, under
// every tag, with the imports under [resolve] and the tests of dependencies.

import { VendepsError } from "../../base/error.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { checkImportPath } from "../../go/module-path.js";
import { formatModule, type ModuleVersion } from "../../go/module-version.js";
import { Selection } from "../../go/selection.js";
import type { ImportUse } from "../../go/source/package-imports.js";
import type { MainModule } from "../../manifest/go-project.js";
import { resolvedLabel } from "../../manifest/resolved-labels.js";
import { selectionRules } from "../context.js";
import type { GoChoice, GoTask } from "../gomod/selection.js";
import { PackageLoader, type PackageNode } from "./package-loader.js";
import { isOwnPackage } from "./vendored-packages.js";

export interface TidyPackages {
  readonly selection: Selection;
  readonly nodes: ReadonlyMap<string, PackageNode>;
  /** The packages that the main module and its own tests need. */
  readonly built: readonly PackageNode[];
}

/** `versions` are those of the vendored modules. */
export async function loadForTidy(
  task: GoTask,
  main: MainModule,
  choice: GoChoice,
  versions: ReadonlyMap<string, string>,
): Promise<TidyPackages> {
  const { context, firstParty, rootPackages } = task;
  const { rootModules: roots } = choice.selection;
  const start = main.goMod.requires.flatMap(({ path }) =>
    roots.has(path) ? [[path, roots.get(path) ?? ""] as const] : [],
  );
  const targets = [...choice.targets.values()].filter(({ path }) => !versions.has(path));
  const selection = await Selection.of(
    selectionRules(context, choice.limits),
    new Map([...start, ...targets.map(({ path, version }) => [path, version] as const)]),
  );
  const fixed = new Set([...choice.limits.keys(), ...choice.targets.keys()]);
  const isForeign = (path: string) => !checkImportPath(path) && !isOwnPackage(context, firstParty, selection, path);
  const followed = (uses: readonly ImportUse[]) =>
    uses.filter(({ path }) => isForeign(path)).map(({ path }) => ({ path, isRequired: false }));
  const rules = {
    async read(module: ModuleVersion, name: string) {
      const found = await context.published.read(module, name);
      if (found?.isPackage)
        return { ...found, imports: followed(found.imports), testImports: followed(found.testImports) };
      const patchedIn = choice.loaded.nodes.get(name);
      return patchedIn?.module.path === module.path ? patchedIn : undefined;
    },
    fallbackVersion: (path: string) => versions.get(path),
    find: (name: string) => task.findLatest(name, fixed),
  };
  const forGo = rootPackages.filter(({ isForGo }) => isForGo).map(({ name }) => name);
  const vendored = choice.loaded.neededBy(forGo).map(({ name }) => name);
  const uses = [...firstParty.uses, ...firstParty.outsideUses].filter(({ via }) => via === "import" || via === "tool");
  const isOutside = (path: string) =>
    resolvedLabel(context.workspace.settings, path) !== undefined || !firstParty.isOwn(path);
  const entries = [...forGo, ...vendored, ...uses.map(({ path }) => path).filter(isOutside)].filter(isForeign);
  let built: PackageNode[] = [];
  const loader = await PackageLoader.run(selection, rules, async (loader) => {
    await loader.follow(entries);
    built = [...loader.nodes.values()];
    // Before 1.16 the tests of tests count as well.
    await loader.followTests(() => !isAtLeastGo(main.goMod.go, "1.16"), false);
  });
  loader.throwFailure();
  const [conflict] = selection.conflicts;
  if (conflict)
    throw new VendepsError("resolve", `${formatModule(conflict.requirer)} requires ${formatModule(conflict.required)}`);
  return { selection, nodes: loader.nodes, built };
}
