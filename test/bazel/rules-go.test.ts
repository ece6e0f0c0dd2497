import { expect, test } from "vitest";
import { detectRulesGo } from "../../src/manifest/settings/rules-go.js";
import { goFile } from "../support/modules.js";
import { syncedModule } from "../support/vendored.js";

const RENAMED = 'bazel_dep(name = "rules_go", version = "0.62.0", repo_name = "my_go")\n';
const ARCHIVE = 'http_archive(\n    name = "io_bazel_rules_go",\n    urls = [BASE + "/rules_go.zip"],\n)\n';

test.each([
  ["nothing", {}, "rules_go"],
  [
    "a bazel_dep",
    { "MODULE.bazel": 'bazel_dep(name = "rules_go", version = "0.62.0")', WORKSPACE: ARCHIVE },
    "rules_go",
  ],
  ["a repo_name", { "MODULE.bazel": RENAMED }, "my_go"],
  [
    "single quotes and CRLF",
    { "MODULE.bazel": "bazel_dep(\r\n repo_name='my_go', # why\r\n name='rules_go')" },
    "my_go",
  ],
  ["a commented bazel_dep", { "MODULE.bazel": `# ${RENAMED}` }, "rules_go"],
  ["another module's repo_name", { "MODULE.bazel": RENAMED.replace("rules_go", "gazelle") }, "rules_go"],
  ["a repo_name that is no name", { "MODULE.bazel": RENAMED.replace("my_go", 'a\\"b') }, "rules_go"],
  [
    "an included file",
    { "MODULE.bazel": 'include("//deps:go.MODULE.bazel")', "deps/go.MODULE.bazel": RENAMED },
    "my_go",
  ],
  ["a file that includes itself", { "MODULE.bazel": 'include("//:MODULE.bazel")' }, "rules_go"],
  ["WORKSPACE", { WORKSPACE: ARCHIVE }, "io_bazel_rules_go"],
  [
    "WORKSPACE.bazel beside an empty MODULE.bazel",
    { "MODULE.bazel": "", "WORKSPACE.bazel": ARCHIVE },
    "io_bazel_rules_go",
  ],
  ["a load of the set-up macros", { WORKSPACE: 'load("@golang//go:deps.bzl", "go_rules_dependencies")' }, "golang"],
  [
    "a WORKSPACE that leaves all to a macro",
    { WORKSPACE: 'load("//:repos.bzl", "repos")\nrepos()\n' },
    "io_bazel_rules_go",
  ],
  ["an empty WORKSPACE", { WORKSPACE: "# A marker.\n" }, "rules_go"],
])("the name of rules_go, from %s", (_, files, name) => {
  expect(detectRulesGo((path) => (path in files ? Buffer.from(files[path]) : undefined)).name).toBe(name);
});

test("BUILD files follow a change of the name, and the setting beats it", async () => {
  const project = await syncedModule({ "m.go": goFile("m") }, {}, { WORKSPACE: ARCHIVE });
  const loaded = () => project.rule("load", "m").args[0];
  expect(loaded()).toBe("@io_bazel_rules_go//go:def.bzl");

  project.write({ "MODULE.bazel": RENAMED });
  expect((await project.run("check")).code).toBe(1);
  await project.ok("sync");
  expect(loaded()).toBe("@my_go//go:def.bzl");

  project.write({ "vendeps.toml": 'rules_go = "chosen"\n' });
  await project.ok("sync");
  expect(loaded()).toBe("@chosen//go:def.bzl");
});
