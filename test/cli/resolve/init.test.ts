import { expect, test } from "vitest";
import { cliIn } from "../../support/cli.js";
import { writeFiles } from "../../support/folders.js";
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

const a = library("a@v1.0.0", {
  imports: ["b/used"],
  requires: ["b@v1.0.0", "tagged@v1.0.0"],
  files: {
    "fast.go": `//go:build fast\n\n${importing("lib", "tagged")}`,
    "lib_windows.go": importing("lib", "b/windows"),
    "lib_test.go": importing("lib", "b/testing"),
  },
});
const b = library("b@v1.1.0", { packages: { used: [], unused: [], windows: [], testing: [] } });
const tagged = library("tagged@v1.0.0");
const MODULES = [a, library("b@v1.0.0"), b, library("b@v1.2.0"), tagged];
const TIDY_APP = {
  ...appFiles(["a"], ["a@v1.0.0", "b@v1.1.0?", "tagged@v1.0.0?"]),
  "go.sum": a.goSum + b.goSum + tagged.goSum,
};

test("takes go.mod's versions, follows imports on every platform, and fetches only the zips that it vendors", async () => {
  const project = await scenario({ modules: MODULES, files: TIDY_APP });
  const { stdout } = await project.ok("init");
  expect(stdout).toContain("+ example.com/a v1.0.0 (used by main.go)");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0"]);
  expect(packagesIn(project)).toEqual(["a", "b/used", "b/windows"]);
  expect(project.proxy.requests.sort()).toEqual([
    "example.com/a/@v/v1.0.0.zip",
    "example.com/b/@v/v1.1.0.zip",
    "example.com/tagged/@v/v1.0.0.mod",
  ]);
  expect(project.snapshot()).toMatchObject(TIDY_APP);
  expect(project.read("vendeps.toml")).toContain("tests = false");
  expect(project.read("vendor/modules.txt")).toBe(`# example.com/a v1.0.0
## explicit; go 1.22
example.com/a
# example.com/b v1.1.0
## explicit; go 1.22
example.com/b/used
example.com/b/windows
# example.com/tagged v1.0.0
## explicit; go 1.22
`);
  await project.ok("check", "--strict");
});

test("obeys a vendeps.toml that is already there: tags, tests and [resolve]", async () => {
  const settings = 'tags = ["fast"]\n\n[resolve]\n"example.com/b/used" = "@b//used"\n';
  const project = await initialized(MODULES, { ...TIDY_APP, "vendeps.toml": settings });
  expect(packagesIn(project)).toEqual(["a", "b/testing", "b/used", "b/windows", "tagged"]);
  expect(project.read("vendeps.toml")).toBe(settings);
});

test("counts first-party tests, tools.go and tool lines, and makes a tool a binary", async () => {
  const tool = library("tool@v1.0.0", { files: { "cmd/gen/main.go": "package main\n\nfunc main() {}\n" } });
  const project = await initialized([...MODULES, tool], {
    ...appFiles([], ["b@v1.1.0", "tool@v1.0.0?"], { go: "1.24", rest: "tool example.com/tool/cmd/gen" }),
    "main_test.go": importing("main", "b/testing", "app/inner"),
    "inner/inner.go": importing("inner"),
    "tools.go": `//go:build tools\n\n${importing("main", "b/used")}`,
  });
  expect(packagesIn(project)).toEqual(["b/testing", "b/used", "tool/cmd/gen"]);
  expect(project.read("deps.bzl")).toContain("binary = True");
});

test("completes a go.mod that lacks requirements or lists too low a version", async () => {
  const c = library("c@v1.0.0", { imports: ["b"], requires: ["b@v1.2.0"] });
  const project = await initialized([...MODULES, c], appFiles(["b", "c"], ["b@v1.0.0"]));
  expect(versionsIn(project)).toEqual(["b@v1.2.0", "c@v1.0.0"]);
  expect(project.read("go.mod")).toBe(goModText("app", ["b@v1.2.0", "c@v1.0.0"]));
  expect(project.read("go.sum")).toBe(library("b@v1.2.0").goSum + c.goSum);
});

test("before Go 1.17, finds the modules that go.mod only implies, and leaves it that way", async () => {
  const old = library("old@v1.0.0", { imports: ["b"], requires: ["b@v1.1.0"], go: "1.12" });
  const files = appFiles(["old"], ["old@v1.0.0"], { go: "1.16" });
  const project = await initialized([library("b@v1.1.0", { go: "1.12" }), old], files);
  expect(versionsIn(project)).toEqual(["b@v1.1.0", "old@v1.0.0"]);
  expect(project.read("go.mod")).toBe(files["go.mod"]);
  await project.ok("check");
});

test("takes forks and folders from replace lines, and drops requirements on excluded versions", async () => {
  const fork = library("fork@v1.5.0", { imports: ["b"], requires: ["b@v1.2.0"] });
  const rest =
    "replace example.com/a => example.com/fork v1.5.0\n\nreplace example.com/local => ./local\n\nexclude example.com/b v1.2.0";
  const project = await initialized([...MODULES, fork], {
    ...appFiles(["a", "local"], ["a@v1.0.0", "local@v0.0.0", "b@v1.1.0?"], { rest }),
    "local/go.mod": goModText("local"),
    "local/lib.go": importing("lib", "b/used"),
  });
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0", "local@v0.0.0"]);
  expect(packagesIn(project)).toEqual(["a", "b", "b/used", "local"]);
  expect(project.read("deps.bzl")).toMatch(/replace = "example.com\/fork@v1.5.0"[\s\S]*replace = "\.\/local"/);
  expect(project.read("vendor/modules.txt")).toContain("# example.com/a v1.0.0 => example.com/fork v1.5.0\n");
  expect(project.read("vendor/modules.txt")).toMatch(/# example.com\/local => \.\/local\n$/);
});

test("takes the highest version that a member of go.work requires", async () => {
  const project = await initialized(MODULES, {
    "go.work": "go 1.22\n\nuse (\n\t./one\n\t./two\n)\n",
    "one/go.mod": goModText("one", ["b@v1.0.0"]),
    "one/one.go": importing("one", "b", "two"),
    "two/go.mod": goModText("two", ["b@v1.1.0"]),
    "two/two.go": importing("two", "b/used"),
  });
  expect(versionsIn(project)).toEqual(["b@v1.1.0"]);
  expect(packagesIn(project)).toEqual(["b", "b/used"]);
  expect(project.read("one/go.mod")).toBe(goModText("one", ["b@v1.0.0"]));
  expect(project.read("vendor/modules.txt")).toMatch(/^## workspace\n# example.com\/b v1.0.0\n## explicit; go 1.22\n/);
  await project.ok("check");
});

test("in a go.work, skips a member's line that another excludes, and leaves it as it is", async () => {
  const goMods = {
    "one/go.mod": goModText("one", ["b@v1.0.0"], { rest: "exclude example.com/b v1.1.0" }),
    "two/go.mod": goModText("two", ["b@v1.1.0"]),
  };
  const project = await initialized(MODULES, {
    ...goMods,
    "go.work": "go 1.22\n\nuse ./one\nuse ./two\n",
    "one/one.go": importing("one", "b"),
    "two/two.go": importing("two", "b"),
  });
  expect(versionsIn(project)).toEqual(["b@v1.0.0"]);
  await project.ok("check", "--strict");
  await project.ok("tidy");
  expect(project.snapshot()).toMatchObject(goMods);
});

test("in a go.work, loads in full only what a member from before Go 1.17 requires", async () => {
  const modules = [
    ...["a@v1.0.0", "a@v1.1.0", "b@v1.0.0", "b@v1.1.0"].map((id) => library(id)),
    library("new@v1.0.0", { requires: ["x@v1.0.0"] }),
    library("x@v1.0.0", { requires: ["a@v1.1.0"] }),
    library("old@v1.0.0", { requires: ["y@v1.0.0"] }),
    library("y@v1.0.0", { requires: ["b@v1.1.0"] }),
  ];
  const project = await initialized(modules, {
    "go.work": "go 1.22\n\nuse ./one\nuse ./two\n",
    "one/go.mod": goModText("one", ["a@v1.0.0", "b@v1.0.0", "new@v1.0.0"]),
    "one/one.go": importing("one", "a", "b"),
    "two/go.mod": goModText("two", ["old@v1.0.0"], { go: "1.16" }),
  });
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0"]);
});

test("takes over the tree of go mod vendor, which undo brings back, but no other vendor folder", async () => {
  const files = { ...TIDY_APP, "vendor/example.com/old/old.go": "package old\n" };
  const project = await scenario({ modules: MODULES, files });
  expect(await project.run("init")).toMatchObject({ code: 2, stderr: expect.stringContaining("--force") });
  expect(project.snapshot()).toEqual(files);
  project.write({ "vendor/modules.txt": "# example.com/old v1.0.0\nexample.com/old\n" });
  const before = project.snapshot();
  await project.ok("init");
  expect(project.exists("vendor/example.com/old")).toBe(false);
  await project.ok("undo");
  expect(project.snapshot()).toEqual(before);
});

test("without a go.mod, writes an empty manifest", async () => {
  const project = await initialized(MODULES, { "main.go": importing("main", "a") });
  expect(versionsIn(project)).toEqual([]);
  expect(project.exists("go.mod")).toBe(false);
});

test("in a subfolder, starts the workspace at the project's root, where the other commands then find it", async () => {
  const project = await scenario({ modules: MODULES, files: { ...TIDY_APP, "cmd/x/x.go": importing("x") } });
  const below = cliIn(project.path("cmd/x"), project.env);
  expect((await below.ok("init")).stderr).toContain(`root is ${project.root}`);
  await below.ok("add", "example.com/b/unused");
  expect(packagesIn(project)).toEqual(["a", "b/unused", "b/used", "b/windows"]);
  expect((await below.run("init")).stderr).toContain("already has a deps.bzl");
  expect(project.list("cmd")).toEqual(["x/x.go"]);
});

test("takes Bazel's root before a go.mod below it, and says how to use that one's versions", async () => {
  const files = { "MODULE.bazel": "", "backend/go.mod": TIDY_APP["go.mod"], "backend/main.go": TIDY_APP["main.go"] };
  const project = await scenario({ modules: MODULES, files });
  const backend = cliIn(project.path("backend"), project.env);
  expect((await backend.ok("init")).stderr).toContain("run `go work init ./backend`");
  project.write({ "go.work": "go 1.22\n\nuse ./backend\n" });
  await backend.ok("tidy");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0"]);
  await backend.ok("check");
});

test.each([
  ["tests = false\n", "tests = false\n\n[resolve]\nLABELS"],
  ['[resolve] # Ours.\n"example.com/x" = "@x"\n', '[resolve] # Ours.\n"example.com/x" = "@x"\nLABELS'],
])("gives labels to the workspace's own packages that a dependency imports, in %j", async (before, after) => {
  const plugin = library("plugin@v1.0.0", { imports: ["app/v2", "app/v2/api"], requires: ["app/v2@v2.0.0"] });
  const project = await initialized([plugin], {
    "vendeps.toml": before,
    "go.mod": goModText("app/v2", ["plugin@v1.0.0"]),
    "app.go": importing("app"),
    "api/api.go": importing("api"),
    "cmd/main.go": importing("main", "plugin"),
  });
  const labels = '"example.com/app/v2" = "//:app"\n"example.com/app/v2/api" = "//api"\n';
  expect(project.read("vendeps.toml")).toBe(after.replace("LABELS", labels));
  expect(project.read("vendor/example.com/plugin/BUILD.bazel")).toMatch(/"\/\/:app",\s+"\/\/api",/);
  expect(await project.json("tidy")).toMatchObject({ edited: [], warnings: [] });
  await project.ok("check", "--strict");
});

test("copies the global file's kinds and templates, and renders them at once", async () => {
  const project = await scenario({ modules: MODULES, files: TIDY_APP });
  writeFiles(project.home, {
    "config.toml": '[init.templates]\n"versions.txt" = "v.tmpl"\n\n[kinds.src]\ndir = "sources"\ninclude = ["*.go"]\n',
    "v.tmpl": "{{#modules}}{{name}} {{version}}\n{{/modules}}",
  });
  await project.ok("init");
  expect(project.read("versions.txt")).toBe("example.com/a v1.0.0\nexample.com/b v1.1.0\n");
  writeFiles(project.home, { "config.toml": "" });
  await project.ok("add", "--kind", "src", "example.com/tagged");
  expect(project.exists("sources/example.com/tagged/lib.go")).toBe(true);
  await project.ok("check");
});

test("reads go.mod after the before_init hook, which may well edit it", async () => {
  const script = "fs.writeFileSync('go.mod', fs.readFileSync('go.mod', 'utf8').replace('v1.1.0', 'v1.2.0'))";
  const project = await initialized(MODULES, {
    ...appFiles(["b"], ["b@v1.1.0"]),
    "vendeps.toml": `[hooks]\nbefore_init = ${JSON.stringify([[process.execPath, "-e", script]])}\n`,
  });
  expect(versionsIn(project)).toEqual(["b@v1.2.0"]);
});

test("tells the owner of Gazelle's deps.bzl to rename it", async () => {
  const project = await scenario({ files: { "deps.bzl": "def go_dependencies():\n    pass\n" } });
  expect(await project.run("init")).toMatchObject({ code: 2, stderr: expect.stringContaining("another name") });
});

test("never overwrites a deps.bzl, even with --force", async () => {
  const files = { ...TIDY_APP, "deps.bzl": depsBzl() };
  const project = await scenario({ modules: MODULES, files });
  expect(await project.run("init", "--force")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("already has"),
  });
  expect(project.snapshot()).toEqual(files);
});

test.each([
  [
    "an import that nothing provides",
    appFiles(["nowhere/pkg"]),
    /main\.go: no module provides example\.com\/nowhere\/pkg/,
  ],
  ["an unknown version", appFiles(["a"], ["a@v1.9.9"]), /example\.com\/a@v1\.9\.9/],
  ["a broken go.mod", appFiles(["a"], ["a@1.0.0"]), /go\.mod:5: .* such as v1\.0\.0/],
  ["a wrong hash in go.sum", { ...TIDY_APP, "go.sum": `example.com/a v1.0.0 ${b.sum}\n` }, /go\.sum:1/],
  ["a go.work member that is gone", { "go.work": "go 1.22\nuse ./gone\n" }, /gone\/go\.mod does not exist/],
])("%s is an error, and nothing is written", async (_, files, message) => {
  const project = await scenario({ modules: MODULES, files });
  expect(await project.run("init")).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(project.snapshot()).toEqual(files);
});
