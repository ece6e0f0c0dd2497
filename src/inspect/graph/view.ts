import { sortedBy, sortedUnique } from "../../base/order.js";
import { GO_KIND } from "../../manifest/deps/spec.js";
import { type GraphNode, type ImportGraph, NEEDS, type NeededFor } from "./import-graph.js";
import type { KeepReason } from "./roots.js";

/** A node of the graph as plain data, as `graph --json` prints it. Lists are sorted. */
export interface ViewNode {
  /** The name, after "KIND:" for a custom kind. */
  readonly id: string;
  readonly kind: string;
  readonly name: string;
  readonly module: string;
  readonly version: string;
  readonly need: NeededFor;
  readonly pin: KeepReason | undefined;
  /** First-party files: the first of each folder that uses it, and the first test. */
  readonly usedBy: readonly string[];
  readonly imports: readonly string[];
  readonly testImports: readonly string[];
}

/** The graph with one node for each entry of deps.bzl or, `byModule`, for each module. Sorted by id. */
export function viewGraph({ nodes }: ImportGraph, byModule: boolean): ViewNode[] {
  const nameOf = (node: GraphNode) => (byModule ? node.module.name : node.name);
  const idOf = (node: GraphNode) => (node.kind === GO_KIND ? nameOf(node) : `${node.kind}:${nameOf(node)}`);
  const groups = new Map<string, [GraphNode, ...GraphNode[]]>();
  for (const node of nodes.toSorted((a, b) => NEEDS.indexOf(a.need) - NEEDS.indexOf(b.need))) {
    const group = groups.get(idOf(node));
    if (group) group.push(node);
    else groups.set(idOf(node), [node]);
  }
  return sortedBy(groups, ([id]) => id).map(([id, group]) => {
    const [mostNeeded] = group;
    const targets = (edges: readonly GraphNode[]) => sortedUnique(edges.map(idOf)).filter((target) => target !== id);
    const imports = targets(group.flatMap((node) => node.imports));
    return {
      id,
      kind: mostNeeded.kind,
      name: nameOf(mostNeeded),
      module: mostNeeded.module.name,
      version: mostNeeded.module.version,
      need: mostNeeded.need,
      pin: group.find(({ pin }) => pin !== undefined)?.pin,
      usedBy: sortedUnique(group.flatMap(({ uses }) => uses.map(({ file }) => file))),
      imports,
      testImports: targets(group.flatMap((node) => node.testImports)).filter((target) => !imports.includes(target)),
    };
  });
}
