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

const plain = (...names) => names.map((name) => library(`${name}@v1.0.0`));
const NO_TESTS = { "vendeps.toml": "tests = false\n" };

/** Runs `tidy`, then checks that a second run has nothing to do. */
async function tidy(project) {
  const result = await project.ok("tidy");
  const before = project.snapshot();
  expect(await project.json("tidy")).toMatchObject({ changes: [], edited: [], actions: [] });
  expect(project.snapshot()).toEqual(before);
  return result;
}

test("keeps each sort of root with its comments, adds what is used, and drops the rest", async () => {
  const command = library("cmd@v1.0.0", { requires: ["dep@v1.0.0"], files: { "lib.go": importing("main", "dep") } });
  const data = library("data@v1.0.0", { files: { "files/a.txt": "a" } });
  const deps = depsBzl(
    entry("cmd", { packages: [{ name: "example.com/cmd", binary: true }] }),
    entry("data", { directories: [{ name: "example.com/data/files", exports_files: ["a.txt"] }] }),
    entry("gone"),
    entry("kept"),
    entry("unused"),
  ).replace('"example.com/kept",\n        ]', '"example.com/kept",  # keep\n        ]');
  const project = await scenario({
    modules: [command, data, ...plain("dep", "imported", "kept", "labelled", "unused")],
    files: {
      "deps.bzl": `# Ours.\n${deps}`,
      "main.go": importing("main", "imported"),
      "rules.bzl": 'DEPS = ["//vendor/example.com/labelled"]\n',
    },
  });
  expect((await project.run("tidy")).stderr).toContain("example.com/gone");
  project.write({ "deps.bzl": project.read("deps.bzl").replaceAll("gone", "imported") });
  await tidy(project);
  expect(packagesIn(project)).toEqual(["cmd", "dep", "imported", "kept", "labelled"]);
  expect(versionsIn(project)).toContain("data@v1.0.0");
  expect(project.read("deps.bzl")).toMatch(/^# Ours\.\n.*# keep/s);
  await project.ok("check", "--strict");
});

test("--dry-run reports what init, add, remove and tidy would do, and writes nothing", async () => {
  const project = await scenario({ modules: plain("a", "b"), files: appFiles(["a"], ["a@v1.0.0"]) });
  async function dryRun(...args) {
    const before = project.snapshot();
    const { stdout } = await project.ok(...args, "--dry-run");
    expect(project.snapshot()).toEqual(before);
    return stdout;
  }
  expect(await dryRun("init")).toMatch(/^\+ example\.com\/a v1\.0\.0 .*Would edit deps\.bzl/s);
  await project.ok("init");
  expect(await dryRun("tidy")).toBe("Nothing would change.\n");
  expect(await dryRun("add", "example.com/b")).toContain("+ example.com/b v1.0.0 (latest)");
  project.remove("main.go");
  expect(await dryRun("remove", "example.com/a")).toContain("- example.com/a v1.0.0 (requested)");
  expect(await dryRun("tidy")).toContain("- example.com/a v1.0.0 (no longer needed)");
});

test("a module whose source also lies in the workspace keeps the packages that it imports", async () => {
  const project = await scenario({
    modules: [library("a@v1.0.0", { imports: ["a/inner"], packages: { inner: [] } })],
    files: {
      "deps.bzl": depsBzl(entry("a")),
      "BUILD.bazel": 'alias(name = "a", actual = "//vendor/example.com/a")\n',
      "sources/a/go.mod": goModText("a"),
      "sources/a/inner/lib.go": importing("lib"),
    },
  });
  await tidy(project);
  expect(packagesIn(project)).toEqual(["a", "a/inner"]);
});

test("drops an unused module that the proxy no longer has", async () => {
  const files = { "deps.bzl": depsBzl(entry("a"), entry("gone")), "main.go": importing("main", "a") };
  const project = await scenario({ modules: plain("a"), files });
  await tidy(project);
  expect(versionsIn(project)).toEqual(["a@v1.0.0"]);
});

test("without a go.mod, raises a listed version that another module outgrows", async () => {
  const modules = [
    library("a@v1.0.0", { imports: ["b"], requires: ["b@v1.1.0"] }),
    library("b@v1.0.0"),
    library("b@v1.1.0"),
  ];
  const project = await scenario({
    modules,
    files: { "deps.bzl": depsBzl(entry("a"), entry("b")), "main.go": importing("main", "a") },
  });
  expect((await tidy(project)).stdout).toContain("~ example.com/b v1.0.0 -> v1.1.0 (required by example.com/a@v1.0.0)");
});

test("follows imports in patched source and listed deps, but not those of a package with a build_file", async () => {
  const patch =
    '--- a/lib.go\n+++ b/lib.go\n@@ -1,3 +1,3 @@\n package lib\n \n-import _ "example.com/before"\n+import _ "example.com/after"\n';
  const project = await scenario({
    modules: [
      library("a@v1.0.0", { imports: ["before"] }),
      library("own@v1.0.0", { imports: ["before"] }),
      ...plain("before", "after", "listed", "labelled"),
    ],
    files: {
      "deps.bzl": depsBzl(
        entry("a", { patches: ["a.patch"], packages: [{ name: "example.com/a", deps: ["example.com/listed"] }] }),
        entry("own", { packages: [{ name: "example.com/own", build_file: "own.BUILD" }] }),
      ),
      "a.patch": patch,
      "own.BUILD": 'alias(name = "own", actual = "//vendor/example.com/labelled")\n',
      "main.go": importing("main", "a", "own"),
    },
  });
  await tidy(project);
  expect(packagesIn(project)).toEqual(["a", "after", "labelled", "listed", "own"]);
});

test("follows the tests of needed packages, where they are on, but not the tests of those tests' imports", async () => {
  const tested = (name, imported) =>
    library(`${name}@v1.0.0`, { files: { "lib_test.go": importing("lib", imported) } });
  const project = await scenario({
    modules: [tested("a", "assert"), tested("assert", "deeper"), tested("off", "deeper"), ...plain("deeper")],
    files: {
      "deps.bzl": depsBzl(entry("off", { packages: [{ name: "example.com/off", no_tests: true }] })),
      "main.go": importing("main", "a", "off"),
    },
  });
  await tidy(project);
  expect(packagesIn(project)).toEqual(["a", "assert", "off"]);
  project.write(NO_TESTS);
  await tidy(project);
  expect(packagesIn(project)).toEqual(["a", "off"]);
});

test("takes go.mod's version, even a lower one that a module which it dropped would raise", async () => {
  const modules = [library("a@v1.0.0", { requires: ["b@v1.1.0"] }), library("b@v1.0.0"), library("b@v1.1.0")];
  const project = await initialized(modules, appFiles(["a", "b"]));
  project.write(appFiles(["b"], ["b@v1.0.0"]));
  const { code, stdout } = await project.run("check");
  expect(code).toBe(1);
  expect(stdout).toContain("example.com/b is at v1.1.0 in deps.bzl, but at v1.0.0 in go.mod");
  expect(stdout).toContain("deps.bzl lists example.com/a, but go.mod does not require it");
  expect((await tidy(project)).stdout).toContain("~ example.com/b v1.1.0 -> v1.0.0 (as in go.mod)");
  await project.ok("check", "--strict");
});

test("check fails on a new requirement that the workspace imports, and its other hint keeps deps.bzl's version", async () => {
  const project = await initialized([...plain("a", "b"), library("a@v1.1.0")], appFiles(["a"], ["a@v1.0.0"]));
  project.write(appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]));
  project.write({
    "deps.bzl": project
      .read("deps.bzl")
      .replace("v1.0.0", "v1.1.0")
      .replace(/.*sum = .*\n/, ""),
  });
  await project.ok("sync");
  project.remove(".vendeps");
  const { code, stdout } = await project.run("check");
  expect(code).toBe(1);
  expect(stdout).toContain("go.mod requires example.com/b and main.go uses it, but deps.bzl does not list it");
  await project.ok(...stdout.match(/`vendeps (update .*?)`/)[1].split(" "));
  await tidy(project);
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.0.0"]);
  await project.ok("check");
});

test("a module that only Bazel uses stays out of go.mod, and one under [resolve] stays in", async () => {
  const project = await initialized(plain("bazel", "resolved"), {
    ...appFiles(["resolved"], ["resolved@v1.0.0"]),
    "vendeps.toml": '[resolve]\n"example.com/resolved" = "@resolved"\n',
    "BUILD.bazel": 'alias(name = "x", actual = "//vendor/example.com/bazel")\n',
  });
  await tidy(project);
  expect(versionsIn(project)).toEqual(["bazel@v1.0.0", "resolved@v1.0.0"]);
  expect(project.read("go.mod")).toBe(goModText("app", ["resolved@v1.0.0"]));
  expect(project.read("vendor/modules.txt")).toBe(
    "# example.com/resolved v1.0.0\n## explicit; go 1.22\nexample.com/resolved\n",
  );
  await project.ok("check", "--strict");
});

test("copies a replacement from deps.bzl to go.mod, and drops one that was deleted there", async () => {
  const project = await initialized(plain("a", "fork"), appFiles(["a"], ["a@v1.0.0"]));
  project.write({ "deps.bzl": depsBzl(entry("a", { replace: "example.com/fork@v1.0.0" })) });
  await project.ok("sync");
  expect((await project.run("check")).stdout).toContain(
    "replaced by example.com/fork@v1.0.0 in deps.bzl, but not replaced in go.mod",
  );
  expect((await tidy(project)).stderr).toContain("copied from deps.bzl to go.mod");
  expect(project.read("go.mod")).toContain("\nreplace example.com/a => example.com/fork v1.0.0\n");
  expect(project.read("go.sum")).toBe(library("fork@v1.0.0").goSum);
  project.write(appFiles(["a"], ["a@v1.0.0"]));
  await tidy(project);
  expect(project.read("deps.bzl")).not.toContain("replace");
  await project.ok("check");
});

test("works offline straight after init, and says so when go.mod may not be tidy", async () => {
  const a = library("a@v1.0.0", { requires: ["assert@v1.0.0"], files: { "lib_test.go": importing("lib", "assert") } });
  const [b] = plain("b");
  const project = await initialized([a, b], {
    ...appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]),
    "go.sum": a.goSum + b.goSum,
  });
  expect((await project.ok("tidy", "--offline")).stderr).toBe("");
  project.write({ "main.go": importing("main", "a") });
  expect((await project.ok("tidy", "--offline")).stderr).toContain("may not be tidy");
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0"]));
});
