import type { NeededFor } from "./import-graph.js";
import type { ViewNode } from "./view.js";

const NEED_NOTES: Readonly<Record<NeededFor, readonly string[]>> = {
  build: [],
  tests: ["tests"],
  "vendored-tests": ["vendored tests"],
  none: ["unused"],
};
const WORKSPACE = "workspace";

function isRoot({ usedBy, pin }: ViewNode): boolean {
  return usedBy.length > 0 || pin !== undefined;
}

function title(node: ViewNode): string {
  const notes = [...(node.pin === undefined ? [] : [node.pin]), ...NEED_NOTES[node.need]];
  return `${node.id} ${node.version}${notes.length > 0 ? ` [${notes.join(", ")}]` : ""}`;
}

function childrenOf(node: ViewNode): string[] {
  return [...node.imports, ...node.testImports];
}

/** One line for each root and each edge. A node's imports stand once, nearest to a root; elsewhere it has "(*)". */
export function treeLines(nodes: readonly ViewNode[]): string[] {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const homes = homesOf(nodes, byId);
  const tops = [...homes].flatMap(([node, home]) => (home === undefined ? [node] : []));
  const pending = tops.map((node) => ({ node, isOpen: true, branch: "", indent: "" })).reverse();
  const lines: string[] = [];
  for (let row = pending.pop(); row !== undefined; row = pending.pop()) {
    const { node, isOpen, branch, indent } = row;
    const children = childrenOf(node).flatMap((id) => byId.get(id) ?? []);
    lines.push(`${branch}${title(node)}${!isOpen && children.length > 0 ? " (*)" : ""}`);
    for (const [index, child] of isOpen ? children.reverse().entries() : []) {
      const [corner, rail] = index === 0 ? ["└── ", "    "] : ["├── ", "│   "];
      pending.push({ node: child, isOpen: homes.get(child) === node, branch: indent + corner, indent: indent + rail });
    }
  }
  return lines;
}

/** For each node, the parent under which its imports are shown, or undefined at the top. */
function homesOf(nodes: readonly ViewNode[], byId: ReadonlyMap<string, ViewNode>): Map<ViewNode, ViewNode | undefined> {
  const homes = new Map<ViewNode, ViewNode | undefined>();
  const settle = (tops: readonly ViewNode[]) => {
    const queue = tops.filter((node) => !homes.has(node));
    for (const node of queue) homes.set(node, undefined);
    for (const node of queue) {
      for (const child of childrenOf(node).flatMap((id) => byId.get(id) ?? [])) {
        if (homes.has(child)) continue;
        homes.set(child, node);
        queue.push(child);
      }
    }
  };
  const imported = new Set(nodes.flatMap(childrenOf));
  settle(nodes.filter(isRoot));
  settle(nodes.filter(({ id }) => !imported.has(id)));
  // What is left lies on or below a cycle that nothing uses.
  for (const node of nodes) settle([node]);
  return homes;
}

interface Edge {
  readonly from: string;
  readonly to: string;
  readonly isForTests: boolean;
}

/** Between ids. The workspace's is "", which no entry has. */
function edgesOf(nodes: readonly ViewNode[]): Edge[] {
  return [
    ...nodes.filter(isRoot).map(({ id, need }) => ({ from: "", to: id, isForTests: need === "tests" })),
    ...nodes.flatMap(({ id, imports, testImports }) => [
      ...imports.map((to) => ({ from: id, to, isForTests: false })),
      ...testImports.map((to) => ({ from: id, to, isForTests: true })),
    ]),
  ];
}

export function dotLines(nodes: readonly ViewNode[]): string[] {
  const quoted = (text: string) => `"${text.replace(/["\\]/g, "\\$&")}"`;
  const key = (id: string) => quoted(id || `(${WORKSPACE})`);
  return [
    "digraph dependencies {",
    "  rankdir = LR;",
    "  node [shape = box];",
    `  ${key("")} [label = ${quoted(WORKSPACE)}, shape = ellipse];`,
    ...nodes.map((node) => `  ${key(node.id)} [label = ${quoted(title(node))}];`),
    ...edgesOf(nodes).map(
      ({ from, to, isForTests }) => `  ${key(from)} -> ${key(to)}${isForTests ? " [style = dashed]" : ""};`,
    ),
    "}",
  ];
}

export function mermaidLines(nodes: readonly ViewNode[]): string[] {
  // Mermaid reads labels as Markdown and HTML, even in quotes.
  const quoted = (text: string) => `"${text.replace(/[^A-Za-z0-9 ./+,[\]-]/gu, (sign) => `#${sign.codePointAt(0)};`)}"`;
  const keys = new Map(["", ...nodes.map(({ id }) => id)].map((id, index) => [id, `n${index}`]));
  return [
    "flowchart LR",
    `  ${keys.get("")}([${quoted(WORKSPACE)}])`,
    ...nodes.map((node) => `  ${keys.get(node.id)}[${quoted(title(node))}]`),
    ...edgesOf(nodes).map(
      ({ from, to, isForTests }) => `  ${keys.get(from)} ${isForTests ? "-.->" : "-->"} ${keys.get(to)}`,
    ),
  ];
}
