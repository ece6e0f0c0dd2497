// Gathers what notices and SBOMs say from the vendored tree, which must be fresh.
import { basename } from "node:path";
import { VendepsError } from "../../base/error.js";
import type { Host } from "../../base/host.js";
import { sortedUnique } from "../../base/order.js";
import { parentOf, relativeTo, selfAndParents } from "../../base/slash-path.js";
import { type ModuleLicense, moduleLicense } from "../../license/module-license.js";
import { noticeFilesOf, someFiles } from "../../license/notice-files.js";
import type { Component, Sbom } from "../../license/sbom/sbom.js";
import { downloadOf, type ModuleSpec } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { moduleKey } from "../../plan/actions.js";
import { readPatches } from "../../plan/inputs.js";
import { Layout } from "../../plan/layout.js";
import { type GraphNode, importGraph } from "../graph/import-graph.js";
import type { LicensedModule } from "./licensed-modules.js";

const LAST_SECOND = Date.UTC(9999, 11, 31, 23, 59, 59) / 1000;

/** `files` are those of the vendored tree, from the workspace root. */
export function collectSbom(
  host: Host,
  workspace: Workspace,
  modules: readonly LicensedModule[],
  files: Iterable<string>,
): Sbom {
  const layout = Layout.wanted(workspace);
  const vendored = layout.group([...files]);
  const records = modules.map(({ record }) => record);
  const { nodes } = importGraph(workspace, records);
  const foldersOf = (used: readonly GraphNode[]) => sortedUnique(used.map(({ module }) => layout.folderOf(module)));
  const imported = new Map<ModuleSpec, GraphNode[]>(modules.map(({ spec }) => [spec, []]));
  for (const { module, imports, testImports } of nodes) {
    imported.get(module)?.push(...[...imports, ...testImports].filter((target) => target.module !== module));
  }

  const components = modules.map(({ spec, record, folder, license }): Component => {
    return {
      id: folder,
      name: record.name,
      version: record.version,
      replace: record.replace,
      sum: record.sum,
      digest: record.digest,
      source: downloadOf(spec),
      detected: expressionOf(moduleLicense(record, undefined)),
      license: expressionOf(license),
      notices: noticesIn(workspace, folder, vendored.get(moduleKey(spec)) ?? []),
      patches: readPatches(workspace, spec).map(({ name, content }) => ({ path: name, content })),
      dependsOn: foldersOf(imported.get(spec) ?? []),
    };
  });
  return {
    name: readGoProject(workspace)?.mainModules[0]?.path ?? basename(workspace.root),
    created: creationTime(host),
    components,
    // What no chain leads to hangs from the workspace too, since readers drop what they cannot reach.
    dependsOn: withUnreached(new Set(foldersOf(nodes.filter(({ uses, pin }) => uses.length > 0 || pin))), components),
  };
}

function noticesIn(workspace: Workspace, folder: string, files: readonly string[]): Component["notices"] {
  const paths = files.map((file) => relativeTo(file, folder));
  const read = (path: string) => workspace.read(`${folder}/${path}`) ?? Buffer.alloc(0);
  const folders = new Set(paths.flatMap((path) => [...selfAndParents(parentOf(path))]));
  const notices = noticeFilesOf(someFiles(paths, read), folders);
  return sortedUnique(notices).map((path) => ({ path, content: read(path) }));
}

function expressionOf(license: ModuleLicense) {
  return "expression" in license ? license.expression : undefined;
}

function withUnreached(direct: ReadonlySet<string>, components: readonly Component[]): string[] {
  const edges = new Map(components.map(({ id, dependsOn }) => [id, dependsOn]));
  const imported = new Set([...edges.values()].flat());
  const roots: string[] = [];
  const reached = new Set<string>();
  const spread = (root: string) => {
    roots.push(root);
    const pending = [root];
    for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
      if (!reached.has(id)) pending.push(...(edges.get(id) ?? []));
      reached.add(id);
    }
  };
  for (const id of edges.keys()) if (direct.has(id) || !imported.has(id)) spread(id);
  for (const id of edges.keys()) if (!reached.has(id)) spread(id);
  return sortedUnique(roots);
}

/** See https://reproducible-builds.org/specs/source-date-epoch/. */
function creationTime(host: Host): Date {
  const epoch = host.env.SOURCE_DATE_EPOCH;
  if (!epoch) return host.now();
  if (/^\d+$/.test(epoch) && Number(epoch) <= LAST_SECOND) return new Date(Number(epoch) * 1000);
  throw new VendepsError("settings", `SOURCE_DATE_EPOCH is ${JSON.stringify(epoch)}, not a time`, {
    hint: "Set it to the seconds since 1970, as `git log -1 --format=%ct` prints them, or unset it.",
  });
}
