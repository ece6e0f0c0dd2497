import { baseName } from "../base/slash-path.js";
import { parseGoMod } from "../go/mod-file.js";
import { readText } from "../manifest/go-project.js";
import type { ModuleRecord, PackageImports } from "../manifest/record.js";
import { GO_KIND } from "../manifest/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { type FirstParty, scanFirstParty } from "./first-party.js";
import { type KindScanner, kindScanner } from "./kind-uses.js";
import { Entries, type Entry } from "./roots.js";
import type { Use } from "./uses.js";

/** What needs an entry, from most to least: a build, the workspace's own tests, tests of vendored packages, nothing. */
export const NEEDS = ["build", "tests", "vendored-tests", "none"] as const;
export type Need = (typeof NEEDS)[number];

export interface GraphNode extends Entry {
  /** Where first-party files use it. */
  readonly uses: readonly Use[];
  readonly imports: readonly GraphNode[];
  /** What only its tests import. */
  readonly testImports: readonly GraphNode[];
  /** False for a package that has not been synced at this version, whose imports are stale or unknown. */
  readonly isSynced: boolean;
  readonly need: Need;
  /** The step before it on a shortest chain that explains `need`. Undefined for a root. */
  readonly parent: GraphNode | undefined;
}

export interface ImportGraph {
  /** In the order of deps.bzl. */
  readonly nodes: readonly GraphNode[];
  /** First-party uses that deps.bzl does not provide. */
  readonly unprovided: readonly Use[];
}

type OpenNode = { -readonly [Field in keyof GraphNode]: GraphNode[Field] } & {
  uses: Use[];
  imports: OpenNode[];
  testImports: OpenNode[];
};

/** Who uses what, from the first-party files and from what the last sync recorded. It needs no download. */
export function importGraph(
  workspace: Workspace,
  records: readonly ModuleRecord[],
  firstParty: FirstParty = scanFirstParty(workspace),
): ImportGraph {
  const entries = new Entries(workspace);
  const nodes = new Map(entries.all.map((entry) => [entry, openNode(entry)]));
  const nodeOf = (use: Pick<Use, "kind" | "path" | "via">) => {
    const entry = entries.find(use);
    return entry && nodes.get(entry);
  };
  const unprovided: Use[] = [];
  for (const use of firstParty.uses) (nodeOf(use)?.uses ?? unprovided).push(use);

  const recorded = recordedPackages(records);
  const scanners = new Map([...workspace.settings.kinds].map(([name, kind]) => [name, kindScanner(kind)]));
  const imported = (paths: readonly string[] = []) =>
    paths
      .filter((path) => !workspace.settings.resolve.has(path))
      .map((path) => ({ kind: GO_KIND, path, via: "import" as const }));
  for (const node of nodes.values()) {
    const targets = (uses: readonly Pick<Use, "kind" | "path" | "via">[]) =>
      [...new Set(uses.flatMap((use) => nodeOf(use) ?? []))].filter((target) => target !== node);
    const scanner = scanners.get(node.kind);
    if (node.type === "package") {
      const record = recorded.get(node.name);
      const labels = firstParty.packageUses.get(node.name) ?? [];
      node.isSynced = record?.version === node.module.version;
      node.imports = targets([...imported(record?.imports), ...labels.filter((use) => !use.testOnly)]);
      const forTests = targets([...imported(record?.testImports), ...labels.filter((use) => use.testOnly)]);
      node.testImports = forTests.filter((target) => !node.imports.includes(target));
    } else if (node.type === "module" && scanner !== undefined) {
      const paths = kindImports(workspace, entries, node, scanner);
      node.imports = targets(paths.map((path) => ({ kind: node.kind, path, via: "pattern" })));
    }
  }
  traceNeeds([...nodes.values()]);
  return { nodes: [...nodes.values()], unprovided };
}

/** From a root down to `node`. */
export function chainTo(node: GraphNode): GraphNode[] {
  const chain: GraphNode[] = [];
  for (let step: GraphNode | undefined = node; step !== undefined; step = step.parent) chain.push(step);
  return chain.reverse();
}

/** The first-party use that makes a root needed. Undefined when only its pin does. */
export function decidingUse({ uses, need }: GraphNode): Use | undefined {
  return uses.find(({ testOnly }) => testOnly === (need === "tests"));
}

function openNode(entry: Entry): OpenNode {
  return { ...entry, uses: [], imports: [], testImports: [], isSynced: true, need: "none", parent: undefined };
}

function recordedPackages(records: readonly ModuleRecord[]): Map<string, PackageImports & { version: string }> {
  const packages = records.flatMap(({ packages, version }) =>
    [...packages].map(([name, imports]) => [name, { ...imports, version }] as const),
  );
  return new Map(packages);
}

/** What a custom kind's module imports in its vendored files, and requires in its `mod_file`. */
function kindImports(workspace: Workspace, entries: Entries, { module }: Entry, scanner: KindScanner): string[] {
  const folder = entries.folderOf(module);
  const sources = entries.filesOf(module).filter((path) => scanner.reads(baseName(path)));
  const imports = sources.flatMap((path) => scanner.importsIn(workspace.read(`${folder}/${path}`) ?? Buffer.alloc(0)));
  const modFile = workspace.settings.kinds.get(module.kind)?.modFile;
  if (modFile === undefined) return imports;
  const file = `${folder}/${modFile}`;
  const { requires } = parseGoMod(readText(workspace, file) ?? "", file, "dependency");
  return [...imports, ...requires.map(({ path }) => path)];
}

/** Breadth first, one need after another, so that each node gets its strongest need and a shortest chain for it. */
function traceNeeds(nodes: readonly OpenNode[]): void {
  const reached: OpenNode[] = [];
  const reach = (node: OpenNode, need: Need, parent?: OpenNode) => {
    if (node.need !== "none") return;
    node.need = need;
    node.parent = parent;
    reached.push(node);
  };
  const spread = (need: Need, roots: readonly OpenNode[]) => {
    const start = reached.length;
    for (const root of roots) reach(root, need);
    for (let index = start; index < reached.length; index++) {
      const node = reached[index];
      for (const target of node?.imports ?? []) reach(target, need, node);
    }
  };
  const used = (testOnly: boolean) => nodes.filter(({ uses }) => uses.some((use) => use.testOnly === testOnly));
  // A chain from real code says more than a pin, so pins start only from what that code leaves over.
  spread("build", used(false));
  spread(
    "build",
    nodes.filter(({ pin }) => pin !== undefined),
  );
  spread("tests", used(true));
  for (const node of reached) {
    for (const target of [...node.imports, ...node.testImports]) reach(target, "vendored-tests", node);
  }
}
