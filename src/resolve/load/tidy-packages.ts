// The packages that `go mod tidy` loads. It sees more than is vendored: published rather than patched source, under
// every tag, with the imports under [resolve] and the tests of dependencies.
import { VendepsError } from "../../base/error.js";
import { isAtLeastGo } from "../../go/language-version.js";
import { importPathFault } from "../../go/module-path.js";
import { formatModule, type ModuleId, Selection } from "../../go/selection.js";
import type { ImportUse } from "../../go/source/package-imports.js";
import type { MainModule } from "../../manifest/go-project.js";
import { selectionRules } from "../context.js";
import type { GoChoice, GoTask } from "../gomod/selection.js";
import { type PackageNode, PackageWalk } from "./package-loader.js";
import { isOwnPackage } from "./vendored-packages.js";

export interface PublishedWalk {
  readonly selection: Selection;
  readonly nodes: ReadonlyMap<string, PackageNode>;
  /** The packages that the main module and its own tests need. */
  readonly built: readonly PackageNode[];
}

/** `versions` are those of the vendored modules. */
export async function walkPublished(
  task: GoTask,
  main: MainModule,
  choice: GoChoice,
  versions: ReadonlyMap<string, string>,
): Promise<PublishedWalk> {
  const { scope, firstParty, seeds } = task;
  const { roots } = choice.selection;
  const start = main.goMod.requires.flatMap(({ path }) =>
    roots.has(path) ? [[path, roots.get(path) ?? ""] as const] : [],
  );
  const targets = [...choice.targets.values()].filter(({ path }) => !versions.has(path));
  const selection = await Selection.of(
    selectionRules(scope, choice.limits),
    new Map([...start, ...targets.map(({ path, version }) => [path, version] as const)]),
  );
  const fixed = new Set([...choice.limits.keys(), ...choice.targets.keys()]);
  const isForeign = (path: string) => !importPathFault(path) && !isOwnPackage(scope, firstParty, selection, path);
  const followed = (uses: readonly ImportUse[]) =>
    uses.filter(({ path }) => isForeign(path)).map(({ path }) => ({ path, isRequired: false }));
  const rules = {
    async read(module: ModuleId, name: string) {
      const found = await scope.published.read(module, name);
      if (found?.isPackage)
        return { ...found, imports: followed(found.imports), testImports: followed(found.testImports) };
      const patchedIn = choice.explored.nodes.get(name);
      return patchedIn?.module.path === module.path ? patchedIn : undefined;
    },
    spareVersion: (path: string) => versions.get(path),
    find: (name: string) => task.findLatest(name, fixed),
  };
  const forGo = seeds.filter(({ isForGo }) => isForGo).map(({ name }) => name);
  const vendored = choice.explored.neededBy(forGo).map(({ name }) => name);
  const uses = [...firstParty.uses, ...firstParty.outsideUses].filter(({ via }) => via === "import" || via === "tool");
  const isOutside = (path: string) => scope.workspace.settings.resolve.has(path) || !firstParty.isOwn(path);
  const entries = [...forGo, ...vendored, ...uses.map(({ path }) => path).filter(isOutside)].filter(isForeign);
  let built: PackageNode[] = [];
  const walk = await PackageWalk.run(selection, rules, async (walk) => {
    await walk.follow(entries);
    built = [...walk.nodes.values()];
    // Before 1.16 the tests of tests count as well.
    await walk.followTests(() => !isAtLeastGo(main.goMod.go, "1.16"), false);
  });
  walk.throwFailure();
  const [conflict] = selection.conflicts;
  if (conflict)
    throw new VendepsError("resolve", `${formatModule(conflict.requirer)} requires ${formatModule(conflict.required)}`);
  return { selection, nodes: walk.nodes, built };
}
