import { expect } from "vitest";
import { readRules } from "./build-rules.js";
import { goModule } from "./modules.js";
import { depsBzl, scenario } from "./scenario.js";

/** A scenario that can also read what is below vendor/example.com. Its folders and files are named from there. */
export async function vendorScenario(options) {
  const project = await scenario(options);
  const rules = (folder, platform) => readRules(project.read(`vendor/example.com/${folder}/BUILD.bazel`), platform);
  const rule = (kind, folder, platform) => rules(folder, platform).find((found) => found.kind === kind);
  return {
    ...project,
    rules,
    rule,
    library: (folder, platform) => rule("go_library", folder, platform),
    /** The module's files, without the generated ones and its licence. */
    kept: (module) =>
      project.list(`vendor/example.com/${module}`).filter((path) => !/(^|\/)BUILD\.bazel$|^LICENSE$/.test(path)),
  };
}

/**
 * A workspace, not yet synced, over the one module example.com/m with `files`. `fields` are the module's in deps.bzl.
 * Its `packages` and `directories` are named from the module's root, and the default is the root package.
 */
export function oneModule(files, { packages = [""], directories, ...fields } = {}, workspaceFiles = {}) {
  const fullName = (name) => (name ? `example.com/m/${name}` : "example.com/m");
  const entry = (item) => (typeof item === "string" ? fullName(item) : { ...item, name: fullName(item.name) });
  const listed = { packages: packages.map(entry), directories: directories?.map(entry) };
  return vendorScenario({
    modules: [goModule("example.com/m@v1.0.0", files)],
    files: {
      "deps.bzl": depsBzl({ name: "example.com/m", version: "v1.0.0", ...listed, ...fields }),
      ...workspaceFiles,
    },
  });
}

/** The same, after a sync that gave no warning. */
export async function syncedModule(...args) {
  const project = await oneModule(...args);
  expect((await project.ok("sync")).stderr).not.toContain("warning");
  return project;
}
