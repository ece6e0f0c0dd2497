// Results that must be the go command's. test/real/go-get.test.ts has go confirm the tidy cases.
import { expect, test } from "vitest";
import { depsBzl, scenario } from "../../support/scenario.js";
import {
  appFiles,
  goModText,
  importing,
  initialized,
  library,
  versionsIn,
} from "../../support/scenarios/go-project.js";
import { TIDY_CASES } from "../../support/scenarios/tidy-cases.js";

const refusal = (message) => ({ code: 2, stderr: expect.stringMatching(message) });

test.each(TIDY_CASES)("tidy: $name", async ({ modules, files, goMod }) => {
  const project = await scenario({ modules, files: { ...files, "deps.bzl": depsBzl() } });
  await project.ok("tidy");
  expect(project.read("go.mod")).toBe(goMod);
});

test("tidy writes the go line that a go.mod without one stands for", async () => {
  const project = await initialized([], { ...appFiles([]), "go.mod": "module example.com/app\n" });
  expect(project.read("go.mod")).toBe("module example.com/app\n");
  await project.ok("tidy");
  expect(project.read("go.mod")).toBe(goModText("app", [], { go: "1.16" }));
});

test("check sends a query in go.mod to tidy, which names the line of one that matches nothing", async () => {
  const project = await initialized([library("a@v1.0.0")], appFiles(["a"], ["a@latest"]));
  expect(versionsIn(project)).toEqual(["a@v1.0.0"]);
  project.write(appFiles(["a"], ["a@v1.7"]));
  expect(await project.run("check")).toMatchObject(refusal(/go\.mod:5.*vendeps tidy/s));
  expect(await project.run("tidy")).toMatchObject(refusal(/go\.mod:5.*has no version v1\.7/));
});

test("another module of the same command cannot pull @patch into the next minor version", async () => {
  const modules = ["a@v1.0.0", "b@v1.2.0", "b@v1.2.1", "b@v1.3.0"].map((id) => library(id));
  modules.push(library("a@v1.1.0", { requires: ["b@v1.3.0"] }));
  const project = await initialized(modules, appFiles(["a", "b"], ["a@v1.0.0", "b@v1.2.0"]));
  const result = await project.run("update", "example.com/a@v1.1.0", "example.com/b@patch");
  expect(result).toMatchObject(refusal(/requires example\.com\/b@v1\.3\.0, but example\.com\/b is wanted at v1\.2\.1/));
  await project.ok("update", "example.com/a", "example.com/b@patch");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.2.1"]);
});

test("a proxy that answers for another version than the one named is refused", async () => {
  const project = await initialized([library("a@v1.3.0"), library("a@v1.4.0")]);
  project.served["example.com/a/@v/v1.3.0.info"] = project.served["example.com/a/@v/v1.4.0.info"];
  expect(await project.run("add", "example.com/a@v1.3.0")).toMatchObject(refusal(/answered with v1\.4\.0/));
});

test("a downgrade drops a module that has no version low enough, unless a package needs it", async () => {
  const modules = [
    library("a@v1.0.0", { imports: ["c"], requires: ["c@v1.0.0"] }),
    library("a@v1.1.0", { imports: ["b"], requires: ["b@v1.0.0", "c@v1.1.0"] }),
    library("b@v1.0.0", { imports: ["c"], requires: ["c@v1.1.0"] }),
    library("c@v1.0.0"),
    library("c@v1.1.0"),
  ];
  const project = await initialized(modules, { ...appFiles(["a"], ["a@v1.1.0"]), "b.go": importing("main", "b") });
  expect(await project.run("update", "example.com/c@v1.0.0")).toMatchObject(refusal(/b@v1\.0\.0 requires/));
  project.remove("b.go");
  await project.ok("update", "example.com/c@v1.0.0");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "c@v1.0.0"]);
});

test("versions that go.mod replaces one by one exist, and update moves between them", async () => {
  const rest =
    "replace example.com/a v1.0.0 => example.com/fork v1.0.0\n\nreplace example.com/a v1.1.0 => example.com/fork v1.5.0";
  const forks = ["fork@v1.0.0", "fork@v1.5.0", "fork@v1.6.0"].map((id) => library(id));
  const project = await initialized(forks, appFiles(["a"], ["a@v1.0.0"], { rest }));
  await project.ok("update");
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.1.0"], { rest }));
  expect(project.read("deps.bzl")).toContain('replace = "example.com/fork@v1.5.0"');
});

test("one download cannot stand for two module paths", async () => {
  const files = appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"], {
    rest: "replace example.com/a => example.com/b v1.0.0",
  });
  const project = await scenario({ modules: [library("b@v1.0.0")], files });
  expect(await project.run("init")).toMatchObject(refusal(/b@v1\.0\.0 is used for both/));
});

test("a go.work may select more than its members require, and they stay as they are until that ends", async () => {
  const modules = [
    library("a@v1.0.0", { requires: ["b@v1.1.0"] }),
    library("a@v1.1.0"),
    library("b@v1.0.0"),
    library("b@v1.1.0"),
  ];
  const member = (name, used) => ({
    [`${name}/go.mod`]: goModText(name, [`${used}@v1.0.0`]),
    [`${name}/lib.go`]: importing("lib", used),
  });
  const members = { ...member("one", "a"), ...member("two", "b") };
  const project = await initialized(modules, { "go.work": "go 1.22\n\nuse ./one\n\nuse ./two\n", ...members });
  await project.ok("tidy");
  await project.ok("check");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0"]);
  expect(project.read("two/go.mod")).toBe(members["two/go.mod"]);

  await project.ok("update", "example.com/a");
  expect(project.read("two/go.mod")).toBe(goModText("two", ["b@v1.1.0"]));
  project.write({ "two/go.mod": members["two/go.mod"] });
  expect((await project.run("check")).code).toBe(1);
  await project.ok("tidy");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.0.0"]);
});

test("in a go.work, tidy leaves a module that only Bazel uses above the version in Go's graph", async () => {
  const modules = [library("a@v1.0.0", { requires: ["b@v1.0.0"] }), library("b@v1.0.0"), library("b@v1.1.0")];
  const project = await initialized(modules, {
    "go.work": "go 1.22\n\nuse .\n",
    "BUILD.bazel": 'alias(name = "b", actual = "//vendor/example.com/b")\n',
    ...appFiles(["a"], ["a@v1.0.0"]),
  });
  await project.ok("update", "example.com/b");
  await project.ok("tidy");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.1.0"]);
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0"]));
});

test("go.work's go line rises to a member's, and two members cannot be one module", async () => {
  const project = await initialized([], { "go.work": "use .\n", ...appFiles([]) });
  expect(project.read("go.work")).toBe("use .\n\ngo 1.22\n");
  project.write({ "go.work": "go 1.22\n\nuse .\n\nuse ./copy\n", "copy/go.mod": goModText("app") });
  expect(await project.run("tidy")).toMatchObject(refusal(/both declare the module example\.com\/app/));
});

test("add sets the version of a module in the graph that has no root package, until the next tidy", async () => {
  const bare = (version) => library(`b@${version}`, { imports: null, packages: { sub: [] } });
  const modules = [library("a@v1.0.0", { requires: ["b@v1.0.0"] }), bare("v1.0.0"), bare("v1.1.0")];
  const project = await initialized(modules, appFiles(["a"], ["a@v1.0.0"]));
  await project.ok("add", "example.com/b@v1.1.0+build.7");
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0", "b@v1.1.0?"]));
});

test("an update of all modules also moves those that it brings in", async () => {
  const newer = library("a@v1.1.0", { imports: ["b"], requires: ["b@v1.0.0"] });
  const modules = [newer, ...["a@v1.0.0", "b@v1.0.0", "b@v1.3.0"].map((id) => library(id))];
  const project = await initialized(modules, appFiles(["a"], ["a@v1.0.0"]));
  await project.ok("update");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.3.0"]);
});

test("of two modules that have a package, add takes the one in use, and an old go.mod's graph may not have both", async () => {
  const modules = [
    library("p@v1.0.0", { packages: { sub: [] }, go: "1.15" }),
    library("p/sub@v1.0.0", { go: "1.15" }),
    library("q@v1.0.0", { imports: ["p/sub"], requires: ["p/sub@v1.0.0"], go: "1.15" }),
  ];
  const project = await initialized(modules, appFiles(["p"], ["p@v1.0.0?"], { go: "1.15" }));
  await project.ok("add", "example.com/p/sub@v1.0.0");
  expect(versionsIn(project)).toEqual(["p@v1.0.0"]);
  expect(await project.run("add", "example.com/q")).toMatchObject(refusal(/two modules provide/));
});

test.each([
  ["with a go.mod", "1.22", appFiles([])],
  ["of an old module, with a go.mod", "1.15", appFiles([])],
  ["without a go.mod", "1.22", {}],
  ["of an old module, without a go.mod", "1.15", {}],
])("the advice on placeholder versions works %s", async (_, go, files) => {
  const rest = "replace example.com/api => ./parts/api\n\nreplace example.com/util => ./parts/util";
  const modules = [
    library("big@v1.8.2", { imports: ["api", "util"], requires: ["api@v0.0.0", "util@v0.0.0"], go, rest }),
    ...["api@v0.8.2", "api@v0.9.0", "util@v0.4.0"].map((id) => library(id)),
  ];
  const project = await initialized(modules, files);
  const { error } = JSON.parse((await project.run("add", "example.com/big", "--json")).stdout);
  expect(error.message).toMatch(/big@v1\.8\.2 requires example\.com\/api@v0\.0\.0.*`replace` lines/);
  const [, ...lines] = error.hint.split("\n");
  if (project.exists("go.mod")) project.write({ "go.mod": `${project.read("go.mod")}${lines.join("\n")}\n` });
  else project.write({ "deps.bzl": `go = [\n${lines.join("\n")}\n]\n` });
  await project.ok("add", "example.com/big", ...(error.hint.match(/(?<= )\S+@v[\d.]+(?= |$)/g) ?? []));
  expect(project.read("deps.bzl")).toMatch(/v0\.8\.2.*v0\.4\.0/s);
});
