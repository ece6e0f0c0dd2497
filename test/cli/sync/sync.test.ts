import { readdirSync, statSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { buildifier } from "../../support/buildifier.js";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { A, A_BUMPED, B, basic, MODULES, patchOfB, refused, stamps, synced } from "../../support/scenarios/basic.js";

describe("sync", () => {
  test("vendors the listed packages and nothing else", async () => {
    const w = await basic();
    expect(await w.run("sync")).toMatchObject({
      code: 0,
      stdout: "+ example.com/a v1.0.0\n+ example.com/b v1.0.0\nSynced 2 modules: 10 files written, 0 removed.\n",
      stderr: "",
    });
    expect(w.list("vendor")).toEqual([
      ".gitattributes",
      "example.com/a/BUILD.bazel",
      "example.com/a/LICENSE",
      "example.com/a/a.go",
      "example.com/a/old.go",
      "example.com/a/same.go",
      "example.com/b/BUILD.bazel",
      "example.com/b/LICENSE",
      "example.com/b/b.go",
      "manifest.bzl",
    ]);
    expect(w.read("vendor/example.com/a/BUILD.bazel")).toContain('deps = ["//vendor/example.com/b"]');
    expect(w.read("vendor/manifest.bzl")).toContain(`sum = "${MODULES[0].sum}"`);
    expect(w.read(".vendeps/.gitignore")).toBe("*\n");
  });

  test("with nothing to do makes no request and touches no file", async () => {
    const w = await synced();
    const before = stamps(w);
    w.proxy.requests.length = 0;
    w.env.VENDEPS_CACHE = `${w.home}/empty cache`;
    expect(await w.run("sync")).toMatchObject({ code: 0, stdout: "vendor/ is up to date (2 modules).\n", stderr: "" });
    expect(w.proxy.requests).toEqual([]);
    expect(stamps(w)).toEqual(before);
  });

  test("after a bump fetches one module, and keeps the mtime of files that stay the same", async () => {
    const w = await synced();
    const before = stamps(w);
    w.proxy.requests.length = 0;
    w.write({ "deps.bzl": depsBzl(A_BUMPED, B) });
    expect((await w.ok("sync")).stdout).toContain("~ example.com/a v1.0.0 -> v1.1.0\n");
    expect(w.proxy.requests).toEqual(["example.com/a/@v/v1.1.0.zip"]);
    const after = stamps(w);
    expect(Object.keys(after).filter((path) => after[path] !== before[path])).toEqual([
      "example.com/a/BUILD.bazel",
      "example.com/a/a.go",
      "example.com/a/new.go",
      "manifest.bzl",
    ]);
    expect(w.exists("vendor/example.com/a/old.go")).toBe(false);
  });

  test("--dry-run prints each action with its reason, and does none", async () => {
    const w = await synced({ "own.BUILD": "# mine\n", "b.patch": patchOfB(1, 2) });
    const packages = [{ name: "example.com/b", build_file: "own.BUILD" }];
    w.write({ "deps.bzl": depsBzl({ ...B, patches: ["b.patch"], packages }) });
    const before = w.snapshot();
    expect((await w.ok("sync", "--dry-run")).stdout.split("\n")).toEqual([
      "RemoveAll vendor/example.com/a: example.com/a is no longer in deps.bzl",
      expect.stringMatching(/^DownloadGoModule example.com\/b@v1.0.0: its list of patches changed/),
      expect.stringMatching(/^ApplyPatches example.com\/b \(b.patch\): its list of patches changed/),
      "CopyBUILD own.BUILD -> vendor/example.com/b/BUILD.bazel: its sources change",
      "GenerateBUILD example.com/b: its sources change",
      "WriteManifest vendor/manifest.bzl: modules change",
      "",
    ]);
    expect(w.snapshot()).toEqual(before);
    await w.ok("sync");
    expect(w.read("vendor/example.com/b/BUILD.bazel")).toBe("# mine\n");
    expect(readdirSync(w.path("vendor/example.com"))).toEqual(["b"]);
  });

  test("--json gives the actions and the changed modules", async () => {
    const w = await synced();
    w.write({ "deps.bzl": depsBzl(A_BUMPED, B) });
    const module = { kind: "go", module: "example.com/a" };
    const step = { ...module, path: "vendor/example.com/a" };
    const reason = "its version changed from v1.0.0 to v1.1.0";
    expect(await w.json("sync")).toEqual({
      dryRun: false,
      actions: [
        { type: "DownloadGoModule", ...step, version: "v1.1.0", reason },
        { type: "GenerateBUILD", ...step, reason: "its sources change" },
        { type: "WriteManifest", path: "vendor/manifest.bzl", reason: "modules change" },
      ],
      edited: [],
      modules: [{ change: "updated", ...module, from: "v1.0.0", to: "v1.1.0", reason }],
      warnings: [],
    });
  });

  test("--no-cache runs every action, and still leaves equal files alone", async () => {
    const w = await synced();
    const before = stamps(w);
    const { actions } = await w.json("sync", "--no-cache");
    expect(actions.filter(({ type }) => type === "DownloadGoModule")).toHaveLength(2);
    expect(stamps(w)).toEqual(before);
  });

  test("replaces hand edits, with a warning that names undo and patch", async () => {
    const w = await synced();
    const clean = w.snapshot();
    w.write({ "vendor/example.com/b/b.go": "package b // mine\n", "vendor/notes.txt": "mine" });
    const { stderr } = await w.ok("sync");
    expect(stderr).toContain("warning: replaced hand edits in vendor/example.com/b");
    expect(stderr).toContain("`vendeps undo` brings them back, and `vendeps patch example.com/b`");
    expect(stderr).toContain("warning: removed vendor/notes.txt");
    expect(w.snapshot()).toEqual(clean);
  });

  test("catches an edit that keeps size and mtime", async () => {
    const w = await synced();
    const file = w.path("vendor/example.com/b/b.go");
    utimesSync(file, 1e9, 1e9);
    await w.ok("sync");
    const { size } = statSync(file);
    w.write({ "vendor/example.com/b/b.go": "package b\n\nconst Name = 9\n" });
    utimesSync(file, 1e9, 1e9);
    expect(statSync(file)).toMatchObject({ size, mtimeMs: 1e12 });
    await w.ok("sync");
    expect(w.read("vendor/example.com/b/b.go")).toContain("Name = 1");
  });

  test("does not trust a damaged stat index", async () => {
    const w = await synced();
    w.write({ ".vendeps/index": w.read(".vendeps/index").slice(0, 150), "vendor/example.com/b/b.go": "" });
    await w.ok("sync");
    expect(w.read("vendor/example.com/b/b.go")).toContain("Name = 1");
  });

  test("makes new BUILD files without the zips", async () => {
    const w = await synced();
    w.write({ "vendeps.toml": 'rules_go = "other"\n' });
    Object.assign(w.env, { GOPROXY: "off", VENDEPS_CACHE: `${w.home}/empty cache` });
    await w.ok("sync");
    expect(w.read("vendor/example.com/a/BUILD.bazel")).toContain("@other//go:def.bzl");
  });

  test("refuses a vendor/ that is someone else's, unless forced", async () => {
    const w = await basic({ "vendor/theirs/file.txt": "precious" });
    const stderr = await refused(w, "sync");
    expect(stderr).toContain("vendor/ holds files but no vendor/manifest.bzl");
    expect(stderr).toContain("--force");
    await w.ok("sync", "--force");
    expect(w.exists("vendor/theirs")).toBe(false);
    await w.ok("undo");
    expect(w.snapshot("vendor")).toEqual({ "theirs/file.txt": "precious" });
  });

  test("does not take any manifest.bzl for its own", async () => {
    const w = await basic({ "vendor/manifest.bzl": "X = 1\n", "vendor/mine.c": "" });
    expect(await refused(w, "sync")).toContain("--force");
  });

  test("warns of what it replaces while vendor/manifest.bzl cannot be read", async () => {
    const w = await synced();
    w.write({ "vendor/manifest.bzl": "", "vendor/example.com/b/b.go": "package b // mine\n" });
    expect((await w.ok("sync")).stderr).toContain("replaced vendor/example.com/b/b.go, which may have held hand edits");
  });

  test("writes the same bytes for any --jobs, locale, time zone and proxy", async () => {
    const names = Array.from({ length: 8 }, (_, index) => `example.com/m${index}`);
    const bulk = Object.fromEntries(["Z", "a", "é", "İ"].map((name) => [`${name}.txt`, name.repeat(1 << 19)]));
    const modules = names.map((name) => goModule(`${name}@v1.0.0`, { "m.go": goFile("m"), ...bulk }));
    const files = { "deps.bzl": depsBzl(...names.map((name) => ({ name, version: "v1.0.0", packages: [name] }))) };
    const one = await scenario({ modules, files, env: { LC_ALL: "C", TZ: "UTC" } });
    const many = await scenario({ modules, files, env: { LC_ALL: "tr_TR.UTF-8", TZ: "Asia/Tokyo" } });
    await one.ok("sync", "--jobs", "1");
    await many.ok("sync", "--jobs", "8");
    expect(many.snapshot("vendor")).toEqual(one.snapshot("vendor"));
  });

  test("writes a manifest that buildifier leaves alone", async () => {
    const patched = { ...B, patches: ["b.patch"], patch_args: ["-p1"] };
    const w = await synced({ "deps.bzl": depsBzl(A, patched), "b.patch": patchOfB(1, 2) });
    const manifest = w.read("vendor/manifest.bzl");
    expect(buildifier([manifest], "bzl")).toEqual([manifest]);
  });
});

describe("bad input gets exit 2, its cause, and an unchanged workspace", () => {
  const wrongSum = MODULES[0].sum;
  test.each([
    ["a broken manifest", { "deps.bzl": "go = [module(" }, /deps\.bzl:1:\d+/],
    ["an unknown version", { "deps.bzl": depsBzl({ ...A, version: "v1.9.0" }, B) }, /example\.com\/a.*v1\.9\.0/],
    ["a wrong sum", { "deps.bzl": depsBzl({ ...A_BUMPED, sum: wrongSum }, B) }, /deps\.bzl:2/],
    [
      "a wrong hash in go.sum",
      { "go.mod": "module example.com/app\n", "go.sum": `example.com/b v1.0.0 ${wrongSum}\n` },
      /go\.sum/,
    ],
    [
      "a failing patch",
      {
        "deps.bzl": depsBzl(A, { ...B, patches: ["1.patch", "2.patch"] }),
        "1.patch": patchOfB(1, 2),
        "2.patch": patchOfB(7, 8),
      },
      /sync > example\.com\/b > patch 2.*2\.patch/s,
    ],
    ["a missing patch", { "deps.bzl": depsBzl(A, { ...B, patches: ["gone.patch"] }) }, /gone\.patch does not exist/],
    ["an import that nothing provides", { "deps.bzl": depsBzl(A) }, /example\.com\/a.*example\.com\/b/s],
    ["a package that is not there", { "deps.bzl": depsBzl(A, { ...B, packages: [B.name, `${B.name}/no`] }) }, /b\/no/],
    ["a patch outside the workspace", { "deps.bzl": depsBzl(A, { ...B, patches: ["../x"] }) }, /\.\.\/x/],
    ["a later manifest format", { "vendor/manifest.bzl": "format = 2\n" }, /format 2.*Upgrade vendeps/s],
  ])("%s", async (_name, files, cause) => {
    const w = await synced();
    w.write(files);
    expect(await refused(w, "sync")).toMatch(cause);
  });

  test("a patch that a new version breaks, named with its steps", async () => {
    const patch = "--- a/old.go\n+++ b/old.go\n@@ -1 +1,2 @@\n package a\n+// Ours.\n";
    const w = await synced({ "deps.bzl": depsBzl({ ...A, patches: ["a.patch"] }, B), "a.patch": patch });
    w.write({ "deps.bzl": depsBzl({ ...A_BUMPED, patches: ["a.patch"] }, B) });
    expect(await refused(w, "sync")).toContain("error: sync > example.com/a > patch 1: ");
  });

  test("a dead proxy, which leaves not even .vendeps/", async () => {
    const w = await basic();
    await w.proxy.close();
    expect(await refused(w, "sync")).toContain(w.proxy.url);
    expect(readdirSync(w.root).sort()).toEqual(["deps.bzl", "main.go"]);
  });

  test("with --json, the error is data too", async () => {
    const w = await basic({ "deps.bzl": depsBzl({ ...B, version: "v3.0.0+incompatible" }) });
    expect((await w.json("sync")).error).toMatchObject({ code: "not-found", steps: ["sync", "example.com/b"] });
  });
});

describe("status", () => {
  test("says what a sync would do", async () => {
    const w = await synced();
    expect((await w.ok("status")).stdout).toBe("vendor/ is up to date (2 modules).\n");
    w.write({ "deps.bzl": depsBzl(A_BUMPED, B), "vendor/stray.txt": "" });
    const before = w.snapshot();
    expect((await w.ok("status")).stdout).toBe(
      "- vendor/stray.txt: vendeps did not write it\n" +
        "~ example.com/a: its version changed from v1.0.0 to v1.1.0\n" +
        "Run `vendeps sync` (4 actions).\n",
    );
    expect(await w.json("status")).toMatchObject({
      upToDate: false,
      actions: (await w.json("sync", "--dry-run")).actions,
    });
    expect(w.snapshot()).toEqual(before);
  });
});
