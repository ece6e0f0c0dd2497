import { expect, test } from "vitest";
import { depsBzl, scenario } from "../../support/scenario.js";
import {
  appFiles,
  entry,
  goModText,
  importing,
  initialized,
  library,
  packagesIn,
  versionsIn,
} from "../../support/scenarios/go-project.js";

const MODULES = [
  library("a@v1.0.0", {
    imports: ["only", "shared"],
    packages: { sub: [] },
    requires: ["only@v1.0.0", "shared@v1.0.0"],
  }),
  library("b@v1.0.0", { imports: ["shared"], requires: ["shared@v1.0.0"] }),
  ...["only@v1.0.0", "shared@v1.0.0", "loose@v1.0.0"].map((id) => library(id)),
];

async function withAll(files = {}) {
  const project = await initialized(MODULES, files);
  await project.ok("add", ...["a", "a/sub", "b", "loose"].map((name) => `example.com/${name}`));
  return project;
}

test("drops a module and what only it needed, offline", async () => {
  const project = await withAll();
  const { stdout } = await project.ok("remove", "example.com/a", "--offline");
  expect(stdout).toContain("- example.com/a v1.0.0 (requested)\n- example.com/only v1.0.0 (no longer needed)\n");
  expect(versionsIn(project)).toEqual(["b@v1.0.0", "loose@v1.0.0", "shared@v1.0.0"]);
  expect(project.exists("vendor/example.com/only")).toBe(false);
});

test.each(["example.com/a/sub", "//vendor/example.com/a/sub:sub"])("drops the single package %s", async (name) => {
  const project = await withAll();
  await project.ok("remove", name);
  expect(packagesIn(project)).toEqual(["a", "b", "loose", "only", "shared"]);
});

test("leaves what is marked keep or imported by the workspace", async () => {
  const project = await withAll({ "main.go": importing("main", "shared") });
  project.write({
    "deps.bzl": project
      .read("deps.bzl")
      .replace(/packages = \[\s*"example.com\/only",?\s*\]/, 'packages = [\n"example.com/only",  # keep\n]'),
  });
  await project.ok("remove", "example.com/a", "example.com/b");
  expect(packagesIn(project)).toEqual(["loose", "only", "shared"]);
});

test("names the patch that it leaves behind", async () => {
  const patch = "--- a/lib.go\n+++ b/lib.go\n@@ -1 +1 @@\n-package lib\n+package lib // Patched.\n";
  const files = { "deps.bzl": depsBzl(entry("loose", { patches: ["loose.patch"] })), "loose.patch": patch };
  const project = await scenario({ modules: MODULES, files });
  expect((await project.ok("remove", "example.com/loose")).stderr).toContain("loose.patch is unused");
  expect(project.read("loose.patch")).toBe(patch);
});

test("takes the requirements out of go.mod and go.sum", async () => {
  const project = await initialized(MODULES, appFiles(["a", "b"]));
  project.write({ "main.go": importing("main", "b") });
  await project.ok("remove", "example.com/a");
  expect(project.read("go.mod")).toBe(goModText("app", ["b@v1.0.0", "shared@v1.0.0?"]));
  expect(project.read("go.sum")).toBe(MODULES[1].goSum + MODULES[3].goSum);
  await project.ok("check", "--strict");
});

test.each([
  ["example.com/only", {}, /cannot remove example\.com\/only: example\.com\/a imports it/],
  [
    "example.com/a",
    { "x/x_test.go": importing("x", "a/sub") },
    /cannot remove example\.com\/a\/sub: x\/x_test\.go imports it/,
  ],
  ["example.com/b", { "BUILD.bazel": 'alias(name = "b", actual = "//vendor/example.com/b")' }, /BUILD\.bazel names it/],
  ["example.com/zz", {}, /lists no module or package example\.com\/zz\n.*vendeps graph/],
  ["example.com/lose", {}, /lists no module or package example\.com\/lose\n.*Did you mean example\.com\/loose/],
])("%s with %j is refused", async (name, files, message) => {
  const project = await withAll(files);
  const before = project.snapshot();
  expect(await project.run("remove", name)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(project.snapshot()).toEqual(before);
});
