// Keeps `use_repo(vendored, …)` and `override_repo(go_deps, …)` in step with the modules that a command leaves.

import { warn } from "../../base/host.js";
import type { FirstParty } from "../../inspect/first-party/first-party.js";
import { oldBazel } from "../../inspect/labels/findings.js";
import { type WantedRepositories, wantedRepositories } from "../../inspect/labels/wanted-repositories.js";
import { ModuleEditor, printRepositoryCall } from "../../manifest/bazel-module/edit.js";
import { overriddenRepositories, overridesIn, tagsOf } from "../../manifest/bazel-module/read.js";
import {
  addOverrideCall,
  dropIdleGoDeps,
  lastStatement,
  moveFromGoDeps,
  repositoryArgument,
  rewriteCalls,
  useVendored,
} from "../../manifest/bazel-module/repositories.js";
import type { Edits } from "../../manifest/workspace.js";
import { repositoryName } from "../../repos/names.js";
import { asksForRepositories } from "../../repos/served.js";
import { stringArgument } from "../../starlark/find-calls.js";
import type { ResolveContext } from "../context.js";
import type { PackageLoader } from "../load/package-loader.js";

/** `isComplete` says that the command has loaded all that the workspace uses. */
export function moduleLineEdits(
  context: ResolveContext,
  firstParty: FirstParty,
  { nodes }: PackageLoader,
  isComplete: boolean,
): Edits {
  const { workspace, host } = context;
  const { bazel } = firstParty;
  if (!bazel.isServed || !(isComplete || asksForRepositories(workspace))) return new Map();
  const packages = new Map(
    [...nodes].map(([name, node]) => [
      name,
      { module: node.module.path, imports: node.imports.map(({ path }) => path) },
    ]),
  );
  const wanted = wantedRepositories(workspace, firstParty, packages, isComplete);
  const { vendorDir } = workspace.settings;
  const editor = new ModuleEditor(workspace.read);
  const before = editor.module;
  const pinned = tagsOf(before, "go_deps", "module").map(({ call }) => stringArgument(call, "path"));
  moveFromGoDeps(editor, vendorDir, ({ key }) => {
    const path = bazel.scope.modules.get(key);
    const name = path && repositoryName(path);
    return name && (wanted.made.has(name) || !pinned.includes(path)) ? name : undefined;
  });
  setOverrides(editor, vendorDir, wanted, bazel.declared);
  dropIdleGoDeps(editor);
  const edits = editor.edits();
  if (overriddenRepositories(before).size === 0) {
    const read = (file: string) => edits.get(file) ?? workspace.read(file);
    for (const problem of oldBazel({ ...workspace, read })) warn(host, problem);
  }
  return edits;
}

function setOverrides(
  editor: ModuleEditor,
  vendorDir: string,
  wanted: WantedRepositories,
  declared: ReadonlySet<string>,
) {
  useVendored(editor, vendorDir);
  const { module } = editor;
  const ours = [...module.imported.values()].filter(({ use }) => use.extension === "vendored");
  const keys = new Map(ours.map(({ key, value }) => [value, key]));
  const present = overridesIn(module);
  const isOurs = (name: string) => ours.some(({ key }) => key === name) || !declared.has(name);
  const overrides = wanted.overrides.filter((name) => keys.has(name) || !declared.has(name));

  const imports = [...new Set([...wanted.named, ...overrides])].filter((name) => !keys.has(name));
  const newImports = imports.map((name) => repositoryArgument(name, name));
  if (
    !rewriteCalls(
      editor,
      "vendored",
      ({ useRepos }) => useRepos,
      ({ value }) => wanted.made.has(value),
      newImports,
    ).isAdded
  ) {
    const use = useVendored(editor, vendorDir);
    editor.insertAfter(use.source, lastStatement(use), printRepositoryCall("use_repo", use.variable, newImports));
  }

  // An override that the user has added stays for as long as its module does.
  const stays = ({ value }: { value: string }) =>
    !isOurs(value) || wanted.made.has(module.imported.get(value)?.value ?? "") || overrides.includes(value);
  const newOverrides = overrides
    .filter((name) => present.every(({ key }) => key !== name))
    .map((name) => repositoryArgument(name, keys.get(name) ?? name));
  if (!rewriteCalls(editor, "go_deps", ({ overrideRepos }) => overrideRepos, stays, newOverrides).isAdded) {
    addOverrideCall(editor, useVendored(editor, vendorDir), newOverrides);
  }
}
