// Under go_deps, a module's own repository brings rules_cc along. In the vendor folder, the workspace has to.
import { mapSettled } from "../base/parallel.js";
import { analyzeModule } from "../bazel/analyze/module.js";
import type { Context } from "../execute/context.js";
import { ModuleEditor } from "../manifest/bazel-module/edit.js";
import { GO_KIND } from "../manifest/deps/spec.js";
import { lacksRulesCc } from "../manifest/settings/rules-go.js";
import type { Edits, Workspace } from "../manifest/workspace.js";
import { unlessFails } from "../resolve/attempt.js";
import { resolveContext } from "../resolve/context.js";
import { locate, stringArgument } from "../starlark/find-calls.js";
import type { Note } from "./report.js";

/** The version that rules_go 0.62.0 asks for. Bazel selects the highest that any module names. */
const RULES_CC = 'bazel_dep(name = "rules_cc", version = "0.1.5")';

/** Adds the `bazel_dep` if a vendored package links a C library that its module ships. */
export async function addRulesCc(context: Context, workspace: Workspace, notes: Note[]): Promise<Edits> {
  const editor = new ModuleEditor(workspace.read);
  if (!lacksRulesCc(workspace.read) || editor.module.dependencies.has("rules_cc")) return new Map();
  const { reader, listed } = resolveContext(context, workspace, GO_KIND);
  const linking = await mapSettled(listed.values(), (module) =>
    // The sync reports whatever keeps a module from being analysed.
    unlessFails(["package"], () =>
      reader.withTree({ path: module.name, version: module.version }, "patched", (tree) => {
        const mayLink = tree.paths.some((path) => /\.(?:a|lib|so|dylib)$/.test(path));
        const folders = mayLink ? analyzeModule(tree, module, workspace.settings).buildFolders : [];
        return folders.some(({ goPackage }) => goPackage?.cgo?.libraries.length) ? module.name : undefined;
      }),
    ),
  );
  const name = linking.find(Boolean);
  for (const source of name ? editor.module.sources : []) {
    const rulesGo = source.calls.find(
      (call) => call.name === "bazel_dep" && stringArgument(call, "name") === "rules_go",
    );
    if (rulesGo === undefined) continue;
    editor.insertAfter(source, rulesGo, RULES_CC);
    notes.push({
      outcome: "carried",
      message: `${name}: its prebuilt C library, through ${RULES_CC}`,
      at: locate(source, rulesGo),
    });
  }
  return editor.edits();
}
