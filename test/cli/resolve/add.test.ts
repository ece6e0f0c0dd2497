import { expect, test } from "vitest";
import { depsBzl, scenario } from "../../support/scenario.js";
import {
  appFiles,
  goModText,
  importing,
  initialized,
  library,
  packagesIn,
  versionsIn,
} from "../../support/scenarios/go-project.js";

const PSEUDO = "v1.1.1-0.20210101000000-aaaaaaaaaaaa";
const MODULES = [
  library("a@v1.0.0", { packages: { sub: [] } }),
  library("a@v1.1.0", { packages: { sub: ["b"], extra: [] }, requires: ["b@v1.1.0"] }),
  library(`a@${PSEUDO}`, { packages: { sub: [] }, listed: false, aliases: ["main"] }),
  ...["b@v1.0.0", "b@v1.1.0", "b@v1.2.0", "a/nested@v0.1.0"].map((id) => library(id)),
];

test("finds the module, and adds what the package imports at the versions that it requires", async () => {
  const project = await initialized(MODULES);
  const { changes } = await project.json("add", "example.com/a/sub");
  expect(changes).toEqual([
    {
      ...{ kind: "go", module: "example.com/a", to: "v1.1.0", reason: "latest" },
      ...{ addedPackages: ["example.com/a/sub"], removedPackages: [] },
    },
    expect.objectContaining({ module: "example.com/b", to: "v1.1.0", reason: "required by example.com/a@v1.1.0" }),
  ]);
  expect(project.exists("vendor/example.com/b/lib.go")).toBe(true);
  expect(project.read("deps.bzl")).toContain(`sum = "${MODULES[1].sum}"`);
  expect((await project.ok("add", "example.com/a/sub")).stdout).toContain("up to date");
});

test.each([
  ["a/sub@v1.0.0", ["a@v1.0.0"]],
  ["a/sub@main", [`a@${PSEUDO}`]],
  ["a@latest", ["a@v1.1.0"]],
  ["a/nested", ["a/nested@v0.1.0"]],
])("%s gives %j", async (operand, versions) => {
  const project = await initialized(MODULES);
  await project.ok("add", `example.com/${operand}`);
  expect(versionsIn(project)).toEqual(versions);
});

test("keeps a module's version if that has the package, and raises it if not", async () => {
  const project = await initialized(MODULES);
  await project.ok("add", "example.com/a@v1.0.0");
  await project.ok("add", "example.com/a/sub");
  expect(versionsIn(project)).toEqual(["a@v1.0.0"]);
  await project.ok("add", "example.com/a/extra");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.1.0"]);
  expect(packagesIn(project)).toEqual(["a", "a/extra", "a/sub", "b"]);
});

test("takes the version that the module graph already selects", async () => {
  const project = await initialized(MODULES);
  await project.ok("add", "example.com/a");
  await project.ok("add", "example.com/b");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.1.0"]);
});

test("keeps go.mod and go.sum in step, and leaves alone a requirement that is not imported yet", async () => {
  const project = await initialized(MODULES, appFiles([], ["a/nested@v0.1.0?"]));
  project.write({ "use.go": importing("main", "a/sub") });
  await project.ok("add", "example.com/a/sub");
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.1.0", "a/nested@v0.1.0?", "b@v1.1.0?"]));
  expect(project.read("go.sum")).toContain(MODULES[1].goSum);
  await project.ok("check");
});

test("--no-sync edits deps.bzl only, and a command becomes a binary", async () => {
  const tool = library("tool@v1.0.0", { files: { "lib.go": "package main\n\nfunc main() {}\n" } });
  const project = await initialized([tool]);
  await project.ok("add", "example.com/tool", "--no-sync");
  expect(project.read("deps.bzl")).toContain("binary = True");
  expect(project.exists("vendor/example.com")).toBe(false);
});

test("warns of a retracted version and a deprecated module", async () => {
  const goMod = "// Deprecated: use example.com/new.\nmodule example.com/old\n\nretract v1.0.0 // It leaks.\n";
  const project = await initialized([library("old@v1.0.0"), library("old@v1.1.0", { files: { "go.mod": goMod } })]);
  const { stderr } = await project.ok("add", "example.com/old@v1.0.0");
  expect(stderr).toContain("example.com/old@v1.0.0 is retracted: It leaks.");
  expect(stderr).toContain("example.com/old is deprecated: use example.com/new.");
});

test("asks no public proxy about a private name, or about the start of one", async () => {
  const project = await initialized([library("corp/secret@v1.0.0", { packages: { pkg: [] } })]);
  Object.assign(project.env, { GOPRIVATE: "example.com/corp/secret", PATH: project.home });
  expect((await project.run("add", "example.com/corp/secret/pkg")).code).toBe(2);
  expect(project.proxy.requests).toEqual([]);
});

test("needs no go command when the proxy list ends in direct", async () => {
  const project = await initialized(MODULES);
  Object.assign(project.env, { GOPROXY: `${project.proxy.url},direct`, PATH: project.home });
  await project.ok("add", "example.com/a/sub@v1.0.0");
  await project.ok("update");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.2.0"]);
});

test("does not raise a module that is on hold", async () => {
  const files = {
    "deps.bzl": depsBzl({ name: "example.com/b", version: "v1.0.0", hold: true, packages: ["example.com/b"] }),
  };
  const project = await scenario({ modules: MODULES, files });
  const { code, stderr } = await project.run("add", "example.com/a/sub");
  expect([code, project.snapshot()]).toEqual([2, files]);
  expect(stderr).toContain("example.com/a@v1.1.0 requires example.com/b@v1.1.0, but example.com/b is held at v1.0.0");
});

test.each([
  [["example.com/a/sbu"], /example\.com\/a@v1\.1\.0 has no package example\.com\/a\/sbu\n.*example\.com\/a\/sub/],
  [["example.com/nothing"], /no module provides example\.com\/nothing/],
  [["example.com/a@v1.7.0"], /no module provides example\.com\/a at v1\.7\.0/],
  [["example.com/a@1.0.0"], /Write example\.com\/a@v1\.0\.0/],
  [["example.com/a@"], /does not name a version/],
  [["https://user:token@example.com/a.git"], /^(?!.*token).*URL.*Write example\.com\/a\.$/ms],
  [["https://pkg.go.dev/example.com/a@v1.0.0/sub#section"], /Write example\.com\/a\/sub@v1\.0\.0\./],
  [["https://example.com/a/tree/main/sub"], /Write example\.com\/a\/sub@main\./],
  [["git@example.com:a.git"], /Write example\.com\/a\./],
  [["example.com/a", "1.0.0"], /1\.0\.0 is a version.*\n.*NAME@v1\.0\.0/],
  [["example.com/a/..."], /is a pattern/],
  [["net/http"], /standard library/],
  [["example.com/app/inner"], /the workspace's own code/],
  [["example.com/a@v1.0.0", "example.com/a/sub@v1.1.0"], /at both v1\.0\.0 and v1\.1\.0/],
  [
    ["example.com/a/sub@v1.1.0", "example.com/b@v1.0.0"],
    /requires example\.com\/b@v1\.1\.0, but .* is wanted at v1\.0\.0/,
  ],
  [["--kind", "proto", "example.com/a"], /there is no kind "proto"/],
])("%j is refused, and nothing changes", async (operands, message) => {
  const files = { ...appFiles([]), "deps.bzl": depsBzl() };
  const project = await scenario({ modules: MODULES, files });
  expect(await project.run("add", ...operands)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(project.snapshot()).toEqual(files);
});
