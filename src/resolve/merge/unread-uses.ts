// A Go file that does not parse may import anything, so `tidy` drops nothing while there is one.
import { type Host, warn } from "../../base/host.js";
import { type FirstParty, scanFirstParty } from "../../inspect/first-party/first-party.js";
import type { Use } from "../../inspect/first-party/uses.js";
import { importGraph } from "../../inspect/graph/import-graph.js";
import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { Workspace } from "../../manifest/workspace.js";
import { findManifest } from "../../plan/state/find-manifest.js";

/** What the workspace uses, with such a file as the user of each package that nothing else needs. */
export function withUnreadUses(host: Host, workspace: Workspace): FirstParty {
  const firstParty = scanFirstParty(workspace);
  const [first] = firstParty.unparsed;
  if (first === undefined) return firstParty;
  const requirements = readGoProject(workspace)?.requirements;
  const { nodes } = importGraph(workspace, findManifest(workspace).manifest.modules);
  const unneeded = nodes.filter(({ type, need }) => type === "package" && need === "none");
  const imported = new Set(unneeded.flatMap(({ imports, testImports }) => [...imports, ...testImports]));
  const uses = unneeded.flatMap((node): Use[] => {
    // Only an import keeps a line in go.mod, but it would also add one or make it direct.
    const isDirect = requirements?.get(node.module.name)?.indirect === false;
    if (imported.has(node) && !isDirect) return [];
    const via = isDirect ? "import" : "label";
    return [{ kind: GO_KIND, path: node.name, via, file: first.file, testOnly: false, everyPlatform: true }];
  });
  for (const { file, fault } of uses.length > 0 ? firstParty.unparsed : []) {
    warn(host, {
      message: `${fault}, so ${DEPS_FILE} keeps the packages that seem unused`,
      at: { file },
      hint: "Correct the file, then run `vendeps tidy` again.",
    });
  }
  return { ...firstParty, uses: [...firstParty.uses, ...uses] };
}
