import { expect, test } from "vitest";
import { digestDirectory } from "../../../src/plan/digest.js";
import { MIT_LICENSE } from "../../support/modules.js";
import { depsBzl } from "../../support/scenario.js";
import { B, basic, MODULES, refused, synced } from "../../support/scenarios/basic.js";

const DEPS = {
  "deps.bzl": depsBzl({ ...B, packages: [{ name: B.name }] }),
  "main.go": 'package main\nimport _ "example.com/b"\n',
};

/** The original tool keeps a module's other files too, and its digest leaves out the packages' BUILD files. */
async function writtenByOriginal() {
  const folder = "vendor/example.com/b";
  const w = await basic({
    ...DEPS,
    [`${folder}/b.go`]: "package b\n\nconst Name = 1\n",
    [`${folder}/go.mod`]: MODULES[2].mod,
    [`${folder}/LICENSE`]: MIT_LICENSE,
    [`${folder}/BUILD.bazel`]: 'go_library(name = "b")\n',
  });
  const digest = await digestDirectory(w.root, folder, [`${folder}/BUILD.bazel`]);
  w.write({ "vendor/manifest.bzl": depsBzl({ name: B.name, version: B.version, digest }) });
  return w;
}

test("the original tool's workspace needs one sync, which undo takes back", async () => {
  const w = await writtenByOriginal();
  const before = w.snapshot();
  expect(await w.run("check")).toMatchObject({ code: 1, stdout: expect.stringContaining("the original tool's") });
  expect((await w.ok("sync")).stderr).toBe("");
  expect(w.snapshot()).toEqual((await synced(DEPS)).snapshot());
  await w.ok("check", "--strict");
  await w.ok("undo");
  expect(w.snapshot()).toEqual(before);
});

test("its digests reveal a local edit", async () => {
  const w = await writtenByOriginal();
  w.write({ "vendor/example.com/b/b.go": "package b // mine\n" });
  expect((await w.run("check")).stdout).toContain("example.com/b was edited by hand");
  expect((await w.ok("sync")).stderr).toContain("replaced hand edits in vendor/example.com/b");
});

test("`vendor` is sync, with -dry-run and -no-cache", async () => {
  const w = await basic();
  expect((await w.ok("vendor", "-dry-run")).stdout).toBe((await w.ok("sync", "--dry-run")).stdout);
  expect(w.exists("vendor")).toBe(false);
  await w.ok("vendor", "-dry-run=false", "-bzlmod");
  expect((await w.ok("vendor", "-no-cache", "-dry-run")).stdout).toContain(
    "DownloadGoModule example.com/a@v1.0.0: --no-cache",
  );
});

test("-bzlmod=false is written down, unless the workspace says as much", async () => {
  const w = await basic({ "vendeps.toml": "[licenses]\r\nallow = ['MIT']\r\n" });
  await w.ok("vendor", "-bzlmod=false");
  expect(w.read("vendor/example.com/b/BUILD.bazel")).toContain("@io_bazel_rules_go//go:def.bzl");
  expect(w.read("vendeps.toml")).toBe("rules_go = \"io_bazel_rules_go\"\r\n[licenses]\r\nallow = ['MIT']\r\n");
  await w.ok("check");

  const detected = await basic({ WORKSPACE: 'http_archive(name = "io_bazel_rules_go")\n' });
  await detected.ok("vendor", "-bzlmod=false");
  expect(detected.exists("vendeps.toml")).toBe(false);
  detected.write({ "vendeps.toml": 'rules_go = "other"\n' });
  expect(await refused(detected, "vendor", "-bzlmod=false")).toContain("vendeps.toml:1");
});
