import { existsSync, readdirSync, utimesSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { sha256 } from "../../../src/base/hash.js";
import { digestDirectory } from "../../../src/plan/digest.js";
import { StatIndex } from "../../../src/plan/state/stat-index.js";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl } from "../../support/scenario.js";
import { A, A_BUMPED, B, basic, patchOfB, stamps, synced } from "../../support/scenarios/basic.js";

async function failing(w, ...flags) {
  const before = w.snapshot();
  w.proxy.requests.length = 0;
  const { code, stdout, stderr } = await w.run("check", ...flags);
  expect(code, stdout + stderr).toBe(1);
  expect(w.proxy.requests).toEqual([]);
  expect(w.snapshot()).toEqual(before);
  return stdout;
}

describe("check", () => {
  test("passes in a fresh clone, with no proxy or cache, and writes nothing", async () => {
    const w = await synced();
    w.remove(".vendeps");
    Object.assign(w.env, { GOPROXY: "off", VENDEPS_CACHE: `${w.home}/no cache` });
    const before = stamps(w);
    expect(await w.run("check", "--strict")).toMatchObject({ code: 0, stdout: "Checked 2 modules: all is well.\n" });
    expect(await w.json("check")).toEqual({ ok: true, findings: [], warnings: [] });
    expect(stamps(w)).toEqual(before);
    expect(readdirSync(w.root).sort()).toEqual(["deps.bzl", "main.go", "vendor"]);
    expect(existsSync(w.env.VENDEPS_CACHE)).toBe(false);
  });

  test.each([
    ["changed", "a.go", "package a\n"],
    ["changed", "BUILD.bazel", "# mine\n"],
    ["extra", "mine.go", "package a\n"],
    ["extra", "sub/BUILD.bazel", ""],
    ["missing", "same.go", undefined],
    ["missing", "BUILD.bazel", undefined],
  ])("names the %s %s", async (change, name, content) => {
    const w = await synced();
    const path = `vendor/example.com/a/${name}`;
    if (content === undefined) w.remove(path);
    else w.write({ [path]: content });
    const stdout = await failing(w);
    expect(stdout).toContain("example.com/a was edited by hand");
    expect(stdout).toContain(`${change}: ${path}`);
    expect(stdout).not.toContain("example.com/b");
  });

  test("without the zip, still names the module", async () => {
    const w = await synced();
    w.env.VENDEPS_CACHE = `${w.home}/no cache`;
    w.write({ "vendor/example.com/a/a.go": "package a\n" });
    const stdout = await failing(w);
    expect(stdout).toContain("example.com/a was edited by hand");
    expect(stdout).toContain("vendeps patch example.com/a");
  });

  test("hashes real content, whatever the stat index says", async () => {
    const w = await synced();
    const path = "vendor/example.com/b/b.go";
    const rightHash = sha256(w.read(path));
    w.write({ [path]: "package b\n" });
    const index = StatIndex.empty(w.root);
    index.remember(path, rightHash, Number.POSITIVE_INFINITY);
    index.save();
    utimesSync(w.path(".vendeps/index"), 4e9, 4e9);
    expect((await w.json("status")).upToDate).toBe(true);
    expect(await failing(w)).toContain(`changed: ${path}`);
  });

  const own = [{ name: B.name, build_file: "own.BUILD" }];
  const start = { "deps.bzl": depsBzl(A, { ...B, patches: ["b.patch"], packages: own }) };
  test.each([
    ["a version", { "deps.bzl": start["deps.bzl"].replace("v1.0.0", "v1.1.0") }, /a needs a sync: its version changed/],
    ["a patch", { "b.patch": patchOfB(1, 3) }, /b needs a sync: a patch changed \(b.patch\)/],
    ["a build_file", { "own.BUILD": "# other\n" }, /b needs a sync: .*build_file/],
    ["a setting for sources", { "vendeps.toml": "tests = false\n" }, /a needs a sync: a field or setting/],
    ["the name of rules_go", { "MODULE.bazel": 'bazel_dep(name = "rules_go", repo_name = "go")\n' }, /a needs a sync/],
    ["the list of modules", { "deps.bzl": "go = []\n" }, /example.com\/a is no longer in deps.bzl/],
    ["a file outside any module", { "vendor/stray.txt": "" }, /vendor\/stray.txt should not be there/],
    [".gitattributes", { "vendor/.gitattributes": "" }, /vendor\/.gitattributes needs a sync/],
  ])("sees a change of %s", async (_name, files, cause) => {
    const w = await synced({ ...start, "b.patch": patchOfB(1, 2), "own.BUILD": "# mine\n" });
    w.write(files);
    expect(await failing(w)).toMatch(cause);
  });

  test("does not mind comments, order or the short form in deps.bzl", async () => {
    const w = await synced();
    w.write({ "deps.bzl": `# Ours.\n${depsBzl(B, { ...A, hold: true, packages: [{ name: A.name }] })}` });
    await w.ok("check");
  });

  test("fails before the first sync", async () => {
    expect(await failing(await basic())).toContain("example.com/a needs a sync: it is not vendored yet");
  });

  test.each(["cache", "no cache"])("says so when only line ends differ (%s)", async (cache) => {
    const w = await synced();
    w.env.VENDEPS_CACHE = `${w.home}/${cache}`;
    for (const path of w.list("vendor/example.com/b").map((name) => `vendor/example.com/b/${name}`)) {
      w.write({ [path]: w.read(path).replaceAll("\n", "\r\n") });
    }
    expect(await failing(w)).toContain("example.com/b differs from the last sync only in line ends");
  });

  test("lists every kind of finding in one run, each with its fix", async () => {
    const bare = goModule("example.com/bare@v1.0.0", { LICENSE: null, "bare.go": goFile("bare") });
    const unused = { name: bare.path, version: "v1.0.0", packages: [bare.path] };
    const w = await synced({ "deps.bzl": depsBzl(A, B, unused) }, [bare]);
    const goMod = "module example.com/app\n\ngo 1.22\n\nrequire example.com/a v1.1.0\n";
    w.write({ "vendor/example.com/b/b.go": "package b\n", "go.mod": goMod });
    const { ok, findings } = await w.json("check");
    expect(ok).toBe(false);
    expect(new Set(findings.map(({ type, severity }) => `${severity} ${type}`))).toEqual(
      new Set(["error drift", "error go-mod", "error license", "warning unused"]),
    );
    expect(findings.filter(({ hint }) => !hint)).toEqual([]);
  });

  test("a deleted patch is one finding among the others", async () => {
    const w = await synced({ "deps.bzl": depsBzl(A, { ...B, patches: ["b.patch"] }), "b.patch": patchOfB(1, 2) });
    w.remove("b.patch");
    w.write({ "vendor/stray": "" });
    expect(await failing(w)).toMatch(/b.patch does not exist.*vendor\/stray should not be there/s);
  });

  test("--format github annotates a broken deps.bzl too", async () => {
    const w = await basic({ "deps.bzl": "go = [\n    oops,\n]\n" });
    expect(await w.run("check", "--format", "github")).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/^::error file=deps.bzl,line=2,/),
    });
  });

  test("points out an import that deps.bzl lacks, whether or not its module is known", async () => {
    const w = await synced({ "more.go": goFile("main", "example.com/a/extra", "example.com/elsewhere") });
    expect((await w.json("check")).findings).toMatchObject([
      {
        type: "unlisted",
        module: "example.com/a",
        at: { file: "more.go" },
        message: expect.stringContaining("a/extra"),
      },
      { type: "unlisted", message: "example.com/elsewhere is used here, but no module provides it" },
    ]);
  });

  test("warnings fail only --strict", async () => {
    const w = await synced({ "main.go": goFile("main", "example.com/b") });
    expect((await w.ok("check")).stdout).toContain("0 errors, 1 warning");
    expect(await failing(w, "--strict")).toContain("1 error, 0 warnings");
  });

  test("--format github escapes what would end or forge an annotation", async () => {
    const w = await synced();
    w.write({ "deps.bzl": depsBzl(A_BUMPED, B), "vendor/50%, x::y\n::error::forged": "" });
    expect((await failing(w, "--format", "github")).split("\n").slice(0, 2)).toEqual([
      "::error file=deps.bzl,line=2,col=5,title=vendeps drift::example.com/a needs a sync: its version changed from v1.0.0 to v1.1.0%0ARun `vendeps sync`.",
      "::error file=vendor/50%25%2C x%3A%3Ay%0A%3A%3Aerror%3A%3Aforged,title=vendeps drift::vendor/50%25, x::y%0A::error::forged should not be there: vendeps did not write it%0ARun `vendeps sync`.",
    ]);
  });
});

describe("verify", () => {
  test("passes on a synced tree", async () => {
    const w = await synced();
    expect((await w.ok("verify")).stdout).toBe("Verified 10 files of 2 modules: all match.\n");
  });

  test("catches a file and its recorded digest altered together, which check cannot", async () => {
    const w = await synced();
    const digest = () => digestDirectory(w.root, "vendor/example.com/b", ["vendor/example.com/b/BUILD.bazel"]);
    const honest = await digest();
    w.write({ "vendor/example.com/b/b.go": "package b\n\nconst Name = 666\n" });
    w.write({ "vendor/manifest.bzl": w.read("vendor/manifest.bzl").replace(honest, await digest()) });
    await w.ok("check");

    const before = w.snapshot();
    const { code, stdout } = await w.run("verify");
    expect(code).toBe(1);
    expect(stdout).toContain(
      "changed: vendor/example.com/b/b.go\n    @@ line 3\n    -const Name = 1\n    +const Name = 666\n",
    );
    expect(w.snapshot()).toEqual(before);
    await w.ok("sync", "--no-cache");
    await w.ok("verify", "--offline");
  });

  test("stops at a moved tag that only vendor/manifest.bzl pins", async () => {
    const w = await synced();
    await w.ok("cache", "clean");
    const moved = goModule("example.com/b@v1.0.0", { "b.go": "package b // moved\n" });
    w.served["example.com/b/@v/v1.0.0.zip"] = moved.zip;
    expect(await w.run("verify")).toMatchObject({ code: 2, stderr: expect.stringContaining(moved.sum) });
  });

  test("shows missing and extra files", async () => {
    const w = await synced();
    w.remove("vendor/example.com/a/old.go");
    w.write({ "vendor/example.com/a/mine.go": "" });
    expect(await w.json("verify")).toMatchObject({
      ok: false,
      differences: [
        { path: "vendor/example.com/a/mine.go", change: "extra" },
        { path: "vendor/example.com/a/old.go", change: "missing" },
      ],
    });
  });
});
