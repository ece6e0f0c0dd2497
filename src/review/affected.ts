// From changed vendored files to the workspace's own packages that are built from them.
import { cached } from "../base/cached.js";
import { sortedUnique } from "../base/order.js";
import { baseName, parentOf, relativeTo, selfAndParents } from "../base/slash-path.js";
import { BUILD_FILE } from "../bazel/labels.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import type { Use } from "../inspect/first-party/uses.js";
import { type GraphNode, importGraph } from "../inspect/graph/import-graph.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import type { ModuleRecord } from "../manifest/record/record.js";
import type { Workspace } from "../manifest/workspace.js";
import { moduleKey } from "../plan/actions.js";
import { readFiles } from "./changed-files.js";
import { isForTests } from "./powers.js";
import type { VendoredTree } from "./vendored-tree.js";

/** Any package of the module may include such a file. */
const NATIVE = /\.(?:c|cc|cpp|cxx|m|mm|h|hh|hpp|hxx|inc|s|S|sx|a|syso)$/;

/** The module's packages and directories whose build reads one of `paths`. A custom kind's module counts as a whole. */
export async function changedPackages(
  tree: VendoredTree,
  record: ModuleRecord,
  paths: readonly string[],
): Promise<string[]> {
  const { kind } = record;
  if (kind !== GO_KIND) return paths.length > 0 ? [record.name] : [];
  const root = tree.layout.folderOf(record);
  const names = [...record.packages.keys(), ...record.directories];
  const byFolder = new Map(names.map((name) => [tree.layout.folderOf({ kind, name }), name]));
  const inputs = paths.filter((path) => !isForTests(relativeTo(path, root)));
  if (inputs.some((path) => NATIVE.test(path))) return names;
  const foldersAbove = (path: string) => [...selfAndParents(parentOf(path))].filter((folder) => byFolder.has(folder));
  const others = paths.filter((path) => !path.endsWith(".go"));
  const rules = await readFiles(
    tree,
    sortedUnique(others.flatMap(foldersAbove)).map((folder) => `${folder}/${BUILD_FILE}`),
  );
  // Another file, such as a README, counts only where a rule that is no test may name it.
  const isInput = (path: string, folder: string) => {
    if (path.endsWith(".go")) return parentOf(path) === folder && inputs.includes(path);
    const text =
      rules
        .get(`${folder}/${BUILD_FILE}`)
        ?.toString()
        .replace(/^go_test\($.*?^\)$/gms, "") ?? "";
    return (
      !record.packages.has(byFolder.get(folder) ?? "") || text.includes(`${baseName(path)}"`) || text.includes("glob(")
    );
  };
  return sortedUnique(
    paths.flatMap((path) =>
      foldersAbove(path).flatMap((folder) => (isInput(path, folder) ? (byFolder.get(folder) ?? []) : [])),
    ),
  );
}

/** Follows imports backwards, through vendored packages and then through the workspace's own. */
export class Importers {
  private readonly nodes: readonly GraphNode[];
  private readonly importers = new Map<GraphNode, GraphNode[]>();
  private readonly ownImporters = new Map<string, Use[]>();

  constructor(workspace: Workspace, records: readonly ModuleRecord[]) {
    this.nodes = importGraph(workspace, records).nodes;
    for (const node of this.nodes) this.importers.set(node, []);
    for (const node of this.nodes) for (const imported of node.imports) this.importers.get(imported)?.push(node);
    for (const use of scanFirstParty(workspace).ownImports) cached(this.ownImporters, use.path, () => []).push(use);
  }

  /** Folders from the workspace root, which is ".", and go.mod for its tools. Those that use a vendored package themselves come first. */
  of(record: ModuleRecord, packages: readonly string[]): string[] {
    const reached = new Set(
      this.nodes.filter(({ module, name }) => moduleKey(module) === moduleKey(record) && packages.includes(name)),
    );
    for (const node of reached) for (const importer of this.importers.get(node) ?? []) reached.add(importer);
    const uses = [...reached].flatMap((node) => node.uses);
    const direct = sortedUnique(uses.map(({ file, via }) => (via === "tool" ? file : parentOf(file))));
    const further: string[] = [];
    // What only a package's tests import does not reach that package's importers.
    const built = new Set(
      uses.flatMap(({ file, via, testOnly }) => (testOnly || via === "tool" ? [] : parentOf(file))),
    );
    for (const folder of built) {
      for (const { file, testOnly } of this.ownImporters.get(folder) ?? []) {
        further.push(parentOf(file));
        if (!testOnly) built.add(parentOf(file));
      }
    }
    return [...new Set([...direct, ...sortedUnique(further)])].map((folder) => folder || ".");
  }
}
