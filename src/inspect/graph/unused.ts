import { DEPS_FILE, GO_KIND } from "../../manifest/deps/spec.js";
import { readGoProject } from "../../manifest/go-project.js";
import type { ModuleRecord } from "../../manifest/record/record.js";
import type { Workspace } from "../../manifest/workspace.js";
import type { Finding } from "../finding.js";
import { scanFirstParty } from "../first-party/first-party.js";
import { chainTo, type GraphNode, importGraph } from "./import-graph.js";

/**
 * Warnings for what nothing uses, and for what only the tests of vendored packages use. What the workspace's own tests
 * import is in order.
 */
export function unusedFindings(workspace: Workspace, records: readonly ModuleRecord[]): Finding[] {
  const { nodes } = importGraph(workspace, records);
  // A needed package whose imports are not known yet may use any other. That is drift, and is reported as such.
  // So may a Go file that does not parse.
  const isKnown =
    scanFirstParty(workspace).unparsed.length === 0 && nodes.every(({ need, isSynced }) => need === "none" || isSynced);
  const required = readGoProject(workspace)?.requirements;
  return nodes.flatMap((node) => {
    if (node.kind === GO_KIND && (!isKnown || (node.type === "module" && required?.has(node.name)))) return [];
    if (node.need === "none") return [unused(node)];
    return node.need === "vendored-tests" ? [testOnly(node)] : [];
  });
}

function unused({ type, name, module, at }: GraphNode): Finding {
  return {
    type: "unused",
    severity: "warning",
    module: module.name,
    message: `nothing uses the ${type} ${name}`,
    at,
    hint: `Run \`vendeps tidy\`, or mark it \`# keep\` in ${DEPS_FILE}.`,
  };
}

function testOnly(node: GraphNode): Finding {
  const tested = chainTo(node).findLast(({ need }) => need !== "vendored-tests")?.name;
  return {
    type: "test-only",
    severity: "warning",
    module: node.module.name,
    message: `only the tests of ${tested} need the ${node.type} ${node.name}`,
    at: node.at,
    hint: `Set \`no_tests = True\` on ${tested} and run \`vendeps tidy\`, or mark ${node.name} \`# keep\`.`,
  };
}
