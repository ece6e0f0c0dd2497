import { chmodSync, existsSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { snapshot, writeFiles } from "../../support/folders.js";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { A, A_BUMPED, B, basic, patchOfB, refused, stamps, synced } from "../../support/scenarios/basic.js";

const entry = (name, version = "v1.0.0", fields = {}) => ({ name, version, packages: [name], ...fields });

async function vendored(files, fields = {}) {
  const modules = [goModule("example.com/m@v1.0.0", { "m.go": goFile("m"), ...files })];
  const w = await scenario({ modules, files: { "deps.bzl": depsBzl(entry("example.com/m", "v1.0.0", fields)) } });
  const { stderr } = await w.ok("sync");
  return { ...w, stderr, kept: w.list("vendor/example.com/m") };
}

describe.each([
  ["example.com/cloud/storage", "v1"],
  ["example.com/cloud/v2", "v2"],
])("%s inside its parent's folder", (child, major) => {
  const parent = "example.com/cloud";
  const versions = (name, prefix) =>
    [0, 1].map((minor) => goModule(`${name}@${prefix}.${minor}.0`, { "x.go": `package x // ${minor}\n` }));
  const modules = [...versions(parent, "v1"), ...versions(child, major)];
  const first = [entry(parent), entry(child, `${major}.0.0`)];

  test.each([
    ["bumping the parent", [entry(parent, "v1.1.0"), first[1]], child],
    ["removing the parent", [first[1]], child],
    ["bumping the child", [first[0], entry(child, `${major}.1.0`)], parent],
    ["removing the child", [first[0]], parent],
  ])("%s leaves the other whole and fresh", async (_name, entries, other) => {
    const w = await scenario({ modules, files: { "deps.bzl": depsBzl(...first) } });
    await w.ok("sync");
    const before = stamps(w)[`${other}/x.go`];
    w.write({ "deps.bzl": depsBzl(...entries) });
    expect((await w.json("sync")).modules.map(({ module }) => module)).toEqual([other === child ? parent : child]);
    expect(stamps(w)[`${other}/x.go`]).toBe(before);
    expect((await w.json("status")).upToDate).toBe(true);
    await w.ok("verify");
  });
});

test("a package added to a vendored module appears", async () => {
  const w = await synced();
  w.write({ "deps.bzl": depsBzl({ ...A, packages: [A.name, `${A.name}/extra`] }, B) });
  await w.ok("sync");
  expect(w.list("vendor/example.com/a/extra")).toEqual(["BUILD.bazel", "extra.go"]);
});

test("an edited patch rebuilds the module", async () => {
  const w = await synced({ "deps.bzl": depsBzl(A, { ...B, patches: ["b.patch"] }), "b.patch": patchOfB(1, 2) });
  w.write({ "b.patch": patchOfB(1, 3) });
  await w.ok("sync");
  expect(w.read("vendor/example.com/b/b.go")).toContain("Name = 3");
});

test("swapped patches rebuild the module", async () => {
  const insert = (line) => `--- a/b.go\n+++ b/b.go\n@@ -1,0 +2 @@\n+// ${line}\n`;
  const patched = (...patches) => depsBzl(A, { ...B, patches });
  const w = await synced({ "deps.bzl": patched("x", "y"), x: insert("x"), y: insert("y") });
  expect(w.read("vendor/example.com/b/b.go")).toContain("// y\n// x\n");
  w.write({ "deps.bzl": patched("y", "x") });
  await w.ok("sync");
  expect(w.read("vendor/example.com/b/b.go")).toContain("// x\n// y\n");
});

test("upstream's Bazel and git files are dropped, even in data folders, and a folder named build stays", async () => {
  const dropped = [
    "BUILD",
    "BUILD.bazel",
    "WORKSPACE",
    "WORKSPACE.bzlmod",
    "MODULE.bazel",
    "REPO.bazel",
    ".gitignore",
    ".gitattributes",
  ];
  const upstream = dropped.flatMap((name) => [name, `data/${name}`]).map((path) => [path, "upstream"]);
  const w = await vendored(
    { ...Object.fromEntries(upstream), "more/build/x.txt": "" },
    { include: ["data/**", "more/**"] },
  );
  expect(w.kept).toEqual(["BUILD.bazel", "LICENSE", "m.go", "more/build/x.txt"]);
  expect(w.read("vendor/example.com/m/BUILD.bazel")).toContain("go_library(");
});

test("include and exclude choose files, and a glob that matches nothing is pointed out", async () => {
  const files = { "docs/a.md": "", "docs/big.pdf": "", "README.md": "", "other/x.txt": "" };
  const w = await vendored(files, { include: ["docs/**", "typo/**"], exclude: ["**/*.pdf", "README.md"] });
  expect(w.kept).toEqual(["BUILD.bazel", "LICENSE", "docs/a.md", "m.go"]);
  expect(w.stderr).toContain('the include glob "typo/**" matches no file of example.com/m');
});

test("bytes are written unchanged, and git is told not to convert them", async () => {
  const w = await vendored({ "dos.txt": "one\r\ntwo\n" });
  expect(w.read("vendor/example.com/m/dos.txt")).toBe("one\r\ntwo\n");
  expect(w.read("vendor/.gitattributes")).toMatch(/^\* -text$/m);
});

test("what Finder and Explorer leave is not drift, and keeps no dropped folder alive", async () => {
  const w = await synced({ "deps.bzl": depsBzl(A, B) });
  w.write({ "vendor/.DS_Store": "", "vendor/example.com/a/.DS_Store": "", "vendor/example.com/b/Thumbs.db": "" });
  await w.ok("check");
  expect((await w.json("sync")).actions).toEqual([]);
  w.write({ "deps.bzl": depsBzl(B) });
  await w.ok("sync");
  expect(w.exists("vendor/example.com/a")).toBe(false);
});

test("executables get their bit, and get it back", async () => {
  const w = await vendored({ "run.sh": "#!/bin/sh\n", "other.sh": "#!/bin/sh\n" }, { executables: ["run.sh"] });
  const clean = w.snapshot("vendor/example.com/m");
  expect(clean).toMatchObject({ "run.sh": "(executable) #!/bin/sh\n", "other.sh": "#!/bin/sh\n" });
  chmodSync(w.path("vendor/example.com/m/run.sh"), 0o644);
  chmodSync(w.path("vendor/example.com/m/other.sh"), 0o755);
  expect((await w.run("check")).stdout).toContain("mode: vendor/example.com/m/run.sh");
  await w.ok("sync");
  expect(w.snapshot("vendor/example.com/m")).toEqual(clean);
});

test.skipIf(process.platform !== "linux")("a name that is not UTF-8 is pointed out", async () => {
  const w = await synced();
  writeFileSync(Buffer.concat([Buffer.from(w.path("vendor/x")), Buffer.of(0xff)]), "");
  expect(await w.run("sync")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("vendor/x\ufffd is not UTF-8"),
  });
});

test("modes do not depend on the umask", async () => {
  const w = await basic({ "../umask.cjs": "process.umask(0o077);" });
  w.env.NODE_OPTIONS = `--require ${JSON.stringify(join(w.home, "umask.cjs"))}`;
  await w.ok("sync");
  expect(new Set(w.list("vendor").map((path) => statSync(w.path(`vendor/${path}`)).mode & 0o777))).toEqual(
    new Set([0o644]),
  );
});

test("a file may take the place of a folder, and the other way round", async () => {
  const modules = [
    goModule("example.com/m@v1.0.0", { "m.go": goFile("m"), x: "file", "y/z": "in a folder" }),
    goModule("example.com/m@v1.1.0", { "m.go": goFile("m"), "x/z": "in a folder", y: "file" }),
  ];
  const deps = (version) => ({ "deps.bzl": depsBzl(entry("example.com/m", version, { include: ["**"] })) });
  const w = await scenario({ modules, files: deps("v1.0.0") });
  await w.ok("sync");
  const before = w.snapshot("vendor");
  w.write(deps("v1.1.0"));
  await w.ok("sync");
  expect(w.list("vendor/example.com/m")).toEqual(["BUILD.bazel", "LICENSE", "m.go", "x/z", "y"]);
  await w.ok("undo");
  expect(w.snapshot("vendor")).toEqual(before);
});

describe("links are never followed", () => {
  const outside = (w) => {
    const folder = join(w.home, "outside");
    writeFiles(folder, { "a.go": "precious", "old.go": "precious" });
    return folder;
  };

  test.each([
    ["a file", "vendor/example.com/a/a.go", "a.go"],
    ["a module's folder", "vendor/example.com/a", ""],
    ["a folder above modules", "vendor/example.com", ""],
    ["vendor/manifest.bzl", "vendor/manifest.bzl", "a.go"],
  ])("in place of %s", async (_name, path, target) => {
    const [w, fresh] = [await synced(), await synced({ "deps.bzl": depsBzl(A_BUMPED, B) })];
    const folder = outside(w);
    w.remove(path);
    symlinkSync(join(folder, target), w.path(path));
    expect((await w.run("check")).code).toBe(1);
    w.write({ "deps.bzl": depsBzl(A_BUMPED, B) });
    await w.ok("sync");
    expect(w.snapshot()).toEqual(fresh.snapshot());
    expect(snapshot(folder)).toEqual({ "a.go": "precious", "old.go": "precious" });
  });

  test.each(["vendor", ".vendeps", ".vendeps/transaction", ".vendeps/history"])("in place of %s", async (path) => {
    const w = await basic();
    const folder = outside(w);
    if (path.includes("/")) mkdirSync(w.path(".vendeps"));
    symlinkSync(folder, w.path(path));
    expect(await refused(w, "sync", "--force")).toContain("is a link");
    expect(readdirSync(folder).sort()).toEqual(["a.go", "old.go"]);
  });
});

test.each(["../secret", ".git/config"])(
  "a build_file, patch or template that is a link to %s is refused",
  async (target) => {
    for (const files of [
      { "deps.bzl": depsBzl({ ...B, packages: [{ name: B.name, build_file: "input" }] }) },
      { "deps.bzl": depsBzl({ ...B, patches: ["input"] }) },
      { "vendeps.toml": '[templates]\nout = "input"\n' },
    ]) {
      const w = await basic({ ...files, [target]: patchOfB(1, 2) });
      symlinkSync(target, w.path("input"));
      expect(await refused(w, "sync")).toContain("input is a link that leaves the workspace");
    }
  },
);

test("a manifest that names a folder outside is not obeyed", async () => {
  const w = await synced();
  writeFiles(w.home, { "outside/file": "precious" });
  const manifest = w.read("vendor/manifest.bzl");
  w.write({ "vendor/manifest.bzl": manifest.replace("format = 1\n", 'format = 1\nfolders = {"x": "../outside"}\n') });
  await w.ok("sync");
  expect(existsSync(join(w.home, "outside/file"))).toBe(true);
  expect(w.read("vendor/manifest.bzl")).toBe(manifest);
});

test("nothing in .vendeps/ is named like a BUILD file", async () => {
  const w = await synced();
  w.write({ "deps.bzl": depsBzl(B) });
  await w.ok("sync");
  const names = readdirSync(w.path(".vendeps"), { recursive: true });
  expect(names.filter((name) => name.includes("/old/")).length).toBeGreaterThan(4);
  expect(names.filter((name) => /(^|\/)BUILD(\.bazel)?$/i.test(name))).toEqual([]);
});
