import { VendepsError } from "../../base/error.js";
import { DEPS_FILE } from "../../manifest/deps/spec.js";
import type { Use } from "../first-party/uses.js";
import { notListed, type TypedName } from "../typed-name.js";
import { chainTo, decidingUse, type GraphNode, type ImportGraph, NEEDS, type NeededFor } from "./import-graph.js";
import type { KeepReason } from "./roots.js";

export interface Link {
  readonly kind: string;
  readonly name: string;
  readonly module: string;
  readonly version: string;
  /** How the step before leads to it. A root that nothing uses has its pin here. */
  readonly via: Use["via"] | KeepReason;
  /** Only the tests of the step before do. */
  readonly testOnly: boolean;
}

export interface Explanation {
  readonly name: string;
  readonly need: NeededFor;
  /** The file where the chain starts. Undefined when nothing needs it. */
  readonly file: string | undefined;
  readonly chain: readonly Link[];
}

/** A shortest chain to the package of that name or else, for a module, to whichever of its entries is needed most. */
export function explain(graph: ImportGraph, { name, kind }: TypedName): Explanation {
  const nodes = graph.nodes.filter((node) => kind === undefined || node.kind === kind);
  const named = nodes.filter((node) => node.name === name);
  const candidates = named.length > 0 ? named : nodes.filter((node) => node.module.name === name);
  const [best] = candidates
    .map((node) => ({ need: node.need, chain: chainTo(node) }))
    .sort((a, b) => NEEDS.indexOf(a.need) - NEEDS.indexOf(b.need) || a.chain.length - b.chain.length);
  if (best === undefined) throw unknownName(graph, name);
  const [root] = best.chain;
  if (root === undefined || best.need === "none") return { name, need: "none", file: undefined, chain: [] };
  return { name, need: best.need, file: decidingUse(root)?.file ?? DEPS_FILE, chain: best.chain.map(linkTo) };
}

function linkTo(node: GraphNode): Link {
  const { kind, name, module, parent } = node;
  const use = parent === undefined ? decidingUse(node) : undefined;
  const via = parent === undefined ? (use?.via ?? node.pin ?? "import") : "import";
  const testOnly = use?.testOnly ?? parent?.testImports.includes(node) ?? false;
  return { kind, name, module: module.name, version: module.version, via, testOnly };
}

function unknownName({ nodes, unprovided }: ImportGraph, name: string): VendepsError {
  const use = unprovided.find(({ path }) => path === name);
  if (use === undefined) {
    const known = nodes.flatMap((node) => [node.module.name, node.name]);
    return notListed("module or package", name, known);
  }
  return new VendepsError("not-found", `${use.file} uses ${name}, but ${DEPS_FILE} does not list it`, {
    hint: "Run `vendeps tidy`.",
  });
}

const VERBS: Readonly<Record<Link["via"], string>> = {
  import: "imports",
  pattern: "imports",
  tool: "has the tool",
  label: "has a label of",
  binary: "lists the binary",
  directory: "lists the directory",
  keep: "keeps",
  untraced: "lists",
};

export function explanationLines({ name, need, file, chain }: Explanation): string[] {
  if (file === undefined) return [`Nothing uses ${name}. \`vendeps tidy\` removes it.`];
  const steps = chain.map((link, index) => {
    const verb = link.testOnly && index > 0 ? "its tests import" : VERBS[link.via];
    return `  ${verb} ${link.name} ${link.version}`;
  });
  const remarks: Partial<Record<NeededFor, string>> = {
    tests: `Only the workspace's own tests need ${name}.`,
    "vendored-tests": `Only the tests of vendored packages need ${name}.`,
  };
  return [file, ...steps, ...[remarks[need] ?? []].flat()];
}
