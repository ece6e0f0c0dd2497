import { baseName } from "../../base/slash-path.js";
import { parseGoMod } from "../../go/mod-file.js";
import { readForImports } from "../../manifest/file-limits.js";
import { readText } from "../../manifest/go-project.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import { resolvedAway, usesKeptForGo } from "../../manifest/resolved-labels.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { scanFirstParty } from "../first-party/first-party.js";
import { type KindScanner, kindScanner } from "../first-party/kind-uses.js";
import type { Use } from "../first-party/uses.js";
import { DepsEntries, type DepsEntry } from "./roots.js";

/** What needs an entry, from most to least: a build, the workspace's own tests, tests of vendored packages, nothing. */
export const NEEDS = ["build", "tests", "vendored-tests", "none"] as const;
export type NeededFor = (typeof NEEDS)[number];

export interface GraphNode extends DepsEntry {
  /** Where first-party files use it. */
  readonly uses: readonly Use[];
  readonly imports: readonly GraphNode[];
  /** What only its tests import. */
  readonly testImports: readonly GraphNode[];
  /** False for a package that has not been synced at this version, whose imports are stale or unknown. */
  readonly isSynced: boolean;
  readonly need: NeededFor;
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
export function importGraph(workspace: Workspace, records: readonly ModuleRecord[]): ImportGraph {
  const firstParty = scanFirstParty(workspace);
  const entries = new DepsEntries(workspace);
  const nodes = new Map(entries.all.map((entry) => [entry, openNode(entry)]));
  const nodeOf = (use: Pick<Use, "kind" | "path" | "via">) => {
    const entry = entries.find(use);
    return entry && nodes.get(entry);
  };
  const unprovided: Use[] = [];
  for (const use of firstParty.uses) (nodeOf(use)?.uses ?? unprovided).push(use);
  for (const use of usesKeptForGo(workspace, firstParty.outsideUses)) nodeOf(use)?.uses.push(use);

  const all = [...nodes.values()];
  const packages = new Map(all.filter(({ type }) => type === "package").map((node) => [node.name, node]));
  const isResolvedAway = resolvedAway(workspace);
  const imported = (path: string) => (isResolvedAway(path) ? undefined : packages.get(path));
  const recordOf = new Map(records.map((record) => [moduleKey(record), record]));
  for (const node of packages.values()) {
    const record = recordOf.get(moduleKey(node.module));
    const { imports, testImports } = record?.packages.get(node.name) ?? { imports: [], testImports: [] };
    const labels = firstParty.packageUses.get(node.name) ?? [];
    const labelled = (testOnly: boolean) => labels.filter((use) => use.testOnly === testOnly).map(nodeOf);
    node.isSynced = record?.version === node.module.version && record.packages.has(node.name);
    node.imports = targetsOf(node, imports.map(imported).concat(labelled(false)));
    node.testImports = targetsOf(node, testImports.map(imported).concat(labelled(true)));
  }
  for (const [kind, settings] of workspace.settings.kinds) {
    const scanner = kindScanner(settings);
    for (const node of all.filter((other) => other.kind === kind && other.type === "module")) {
      const paths = kindImports(workspace, entries, node, scanner);
      node.imports = targetsOf(
        node,
        paths.map((path) => nodeOf({ kind, path, via: "pattern" })),
      );
    }
  }
  traceNeeds(all);
  return { nodes: all, unprovided };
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

/** Spelled out, since spreading `entry` takes several times as long in a large graph. */
function openNode({ type, kind, name, module, at, pin }: DepsEntry): OpenNode {
  return {
    type,
    kind,
    name,
    module,
    at,
    pin,
    uses: [],
    imports: [],
    testImports: [],
    isSynced: true,
    need: "none",
    parent: undefined,
  };
}

/** Each of `found` once, less `node` itself and what it is known to import already. */
function targetsOf(node: OpenNode, found: readonly (OpenNode | undefined)[]): OpenNode[] {
  const targets = new Set(found.filter((target) => target !== undefined));
  targets.delete(node);
  for (const known of node.imports) targets.delete(known);
  return [...targets];
}

/** What a custom kind's module imports in its vendored files, and requires in its `mod_file`. */
function kindImports(
  workspace: Workspace,
  entries: DepsEntries,
  { module }: DepsEntry,
  scanner: KindScanner,
): string[] {
  const folder = entries.folderOf(module);
  const sources = entries.filesOf(module).filter((path) => scanner.reads(baseName(path)));
  const imports = sources.flatMap((path) => scanner.importsIn(readForImports(workspace.root, `${folder}/${path}`)));
  const modFile = workspace.settings.kinds.get(module.kind)?.modFile;
  if (modFile === undefined) return imports;
  const file = `${folder}/${modFile}`;
  const { requires } = parseGoMod(readText(workspace, file) ?? "", file, "dependency");
  return [...imports, ...requires.map(({ path }) => path)];
}

/** Breadth first, one need after another, so that each node gets its strongest need and a shortest chain for it. */
function traceNeeds(nodes: readonly OpenNode[]): void {
  const reached: OpenNode[] = [];
  const reach = (node: OpenNode, need: NeededFor, parent?: OpenNode) => {
    if (node.need !== "none") return;
    node.need = need;
    node.parent = parent;
    reached.push(node);
  };
  const spread = (need: NeededFor, roots: readonly OpenNode[]) => {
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
