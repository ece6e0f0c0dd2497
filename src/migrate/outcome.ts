// What becomes of each declaration once the vendored modules are known, and what is left for the user.
import type { Problem } from "../base/error.js";
import { locationOf } from "../inspect/first-party/bazel-uses.js";
import { scanFirstParty } from "../inspect/first-party/first-party.js";
import { findDeadLabels } from "../inspect/labels/dead-labels.js";
import { oldBazel } from "../inspect/labels/findings.js";
import { MODULE_FILE, overriddenRepositories, readBazelModule } from "../manifest/bazel-module/read.js";
import { DEPS_FILE } from "../manifest/deps/spec.js";
import type { Workspace } from "../manifest/workspace.js";
import { ALWAYS_IN_GO_DEPS, GO_MODULES_OF_RULES } from "../repos/linked.js";
import { repositoryName } from "../repos/names.js";
import { supplierOf } from "../repos/served.js";
import { locate } from "../starlark/find-calls.js";
import { quote } from "../starlark/print.js";
import type { Declaration } from "./declarations.js";
import type { Note } from "./report.js";
import { MACRO_FILE } from "./seed.js";

const FOR_OTHERS = "the tag stays, since go_deps may build the module for other Bazel modules";

/** The declaration's notes, and whether it must stay in MODULE.bazel. */
export function settle(
  workspace: Workspace,
  { path, notes, kind, computed }: Declaration,
): { notes: Note[]; stays: boolean } {
  const isUsed = path === undefined || workspace.modules.some(({ name }) => name === path);
  if (kind === "go_repository") {
    return {
      notes: notes.all.filter(({ outcome }) => outcome !== "needless" && (isUsed || computed.length > 0)),
      stays: true,
    };
  }
  const isForOthers =
    kind === "gazelle_default_attributes"
      ? hasOtherSuppliers(workspace)
      : path !== undefined && mattersToGoDeps(workspace, kind, path, isUsed);
  const note = (message: string): Note => ({
    outcome: "needless",
    message: `${path ?? "go_deps"}: ${kind} (${message})`,
    at: notes.at,
  });
  if (!isUsed)
    return {
      notes: [note(`nothing in the workspace uses the module${isForOthers ? `; ${FOR_OTHERS}` : ""}`)],
      stays: isForOthers,
    };
  const isLeft = notes.has("left");
  return { notes: isForOthers && !isLeft ? [...notes.all, note(FOR_OTHERS)] : notes.all, stays: isLeft || isForOthers };
}

/** Whether the workspace links Go libraries of a Bazel module other than rules_go and Gazelle. */
export function hasOtherSuppliers(workspace: Workspace): boolean {
  const suppliers = [...workspace.settings.resolve.keys()].map((key) =>
    supplierOf(workspace, key.replace(/\/\.\.\.$/, "")),
  );
  return suppliers.some((name) => name !== undefined && !GO_MODULES_OF_RULES.has(name));
}

/** go_deps goes on building what rules_go, Gazelle and other Bazel modules need, unless `override_repo` replaces it. */
function mattersToGoDeps(workspace: Workspace, kind: string, path: string, isUsed: boolean): boolean {
  if (overriddenRepositories(readBazelModule(workspace.read)).has(repositoryName(path))) return false;
  if (supplierOf(workspace, path) !== undefined) return kind !== "module";
  if (ALWAYS_IN_GO_DEPS.has(path) && !isUsed) return true;
  return hasOtherSuppliers(workspace) && (kind === "gazelle_override" || (!isUsed && kind !== "module"));
}

export function remainingWork(
  workspace: Workspace,
  tags: readonly Declaration[],
  macros: readonly Declaration[],
  takesOver: boolean,
): Note[] {
  const { bazel } = scanFirstParty(workspace);
  const dead = findDeadLabels(workspace, bazel).map(({ message, at, hint }) => ({ message, at, hint }));
  const problems: Problem[] = [...isolatedUses(workspace), ...dead, ...oldBazel(workspace)];
  const [tag, macro] = [tags[0], macros[0]];
  if (tag && !takesOver) {
    const protos = bazel.links.some(({ rule }) => rule === "go_proto_library") ? ", also for go_proto_library" : "";
    const message = `Bazel still takes the modules from go_deps${protos}, so a program could link two copies`;
    problems.push({ message, at: tag.notes.at, hint: `Run \`vendeps migrate\`, which edits ${MODULE_FILE}.` });
  }
  const tools = takesOver
    ? bazel.labels.find(({ rule, target }) => rule === "load" && target === "go_tools.bzl")
    : undefined;
  if (tools) {
    const hint = `Write the tool's label, //${workspace.settings.vendorDir}/IMPORT/PATH, in its place.`;
    problems.push({ message: "GO_TOOLS is empty without from_file", at: locationOf(tools), hint });
  }
  if (macro) {
    const message = "the calls of go_repository stay, and labels that name them do not reach the vendored copies";
    const hint =
      "Run Gazelle, which rewrites those labels. Then delete the calls, but for those that rules_go's own rules need.";
    problems.push({ message, at: macro.notes.at, hint });
  }
  for (const label of workspace.edits.has(MACRO_FILE) ? bazel.labels : []) {
    if (label.rule !== "load" || label.repository + label.bazelPackage !== "" || label.target !== DEPS_FILE) continue;
    problems.push({
      message: `the macros of ${DEPS_FILE} have moved`,
      at: locationOf(label),
      hint: `Load //:${MACRO_FILE}.`,
    });
  }
  return problems.map((problem) => ({ outcome: "left", ...problem }));
}

function isolatedUses({ read }: Workspace): Problem[] {
  return readBazelModule(read).uses.flatMap(({ extension, source, call }) => {
    if (extension !== undefined || !call.arguments.some(({ tokens }) => tokens[0]?.text === quote("go_deps")))
      return [];
    const message = "this use of go_deps is isolated or computed, so its modules are not vendored";
    return {
      message,
      at: locate(source, call),
      hint: "To vendor its tools, run `vendeps add PACKAGE@VERSION` for each, use their new labels, and delete this use.",
    };
  });
}
