// Custom build tags: those that the workspace uses are taken, and the others are named.
import { expect, test } from "vitest";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { workspaceTags } from "../../src/resolve/tags/workspace-tags.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { goFile } from "../support/modules.js";
import { appFiles, library } from "../support/scenarios/go-project.js";
import { vendorScenario } from "../support/vendored.js";

const under = (constraint, source) => `//go:build ${constraint}\n\n${source}`;
const importsUnder = (constraint, name) => ({
  [`${name}.go`]: under(constraint, goFile("lib", `example.com/m/${name}`)),
  [`${name}/x.go`]: goFile(name),
});
const MODULE = library("m@v1.0.0", {
  files: {
    ...importsUnder("turbo", "engine"),
    ...importsUnder("hot && spicy", "chilli"),
    ...importsUnder("tools", "generator"),
    "system.go": under("system", 'package lib\n\n// #cgo LDFLAGS: -lsystem\nimport "C"\n'),
  },
});

async function initialized(files) {
  const project = await vendorScenario({ modules: [MODULE], files: { ...appFiles(["m"], ["m@v1.0.0"]), ...files } });
  return { ...project, said: (await project.ok("init")).stderr };
}

test.each([
  [".bazelrc", "build --define gotags=a,b # gotags=c\r\ntest:ci --define=gotags=d", ["a!", "b!", "d"]],
  [".bazelrc", "common \\\n --@rules_go//go/config:tags=a,race\nimport %workspace%/more.rc", ["a!", "more!"]],
  ["x/BUILD", 'go_binary(gotags = [\n"a",  # "b"\n\'c\'])\n# gazelle:build_tags d,e', ["a!", "c!", "d!", "e!"]],
  ["x/x_test.go", under("(a || !b) && linux && cgo && go1.21", goFile("x")), ["a", "b"]],
])("finds the tags in %s", (file, text, expected) => {
  const root = scratchFolder();
  writeFiles(root, { "deps.bzl": "go = []\n", "more.rc": "build --define gotags=more", [file]: text });
  const uses = workspaceTags(loadWorkspace(root), undefined);
  expect(uses.map(({ tag, isDefault }) => (isDefault ? `${tag}!` : tag))).toEqual(expected);
});

test("init takes the tags in use that matter, and names the others once", async () => {
  const project = await initialized({ "own.go": under("turbo || system || tools || unheeded", goFile("main")) });
  expect(project.read("vendeps.toml")).toMatch(/^tags = \["turbo"\]$/m);
  expect(project.library("m").deps).toEqual(["//vendor/example.com/m/engine"]);
  expect(project.said).toMatch(
    /hot,spicy: example.com\/m imports example.com\/m\/chilli\n.*tags = \["turbo", "hot", "spicy"\]/,
  );
  expect(await project.json("tidy")).toMatchObject({ edited: [], warnings: [] });

  project.write({ ".bazelrc": "build --define gotags=hot,spicy,system\n" });
  await project.ok("tidy");
  expect(project.library("m")).toMatchObject({
    clinkopts: ["-lsystem"],
    deps: ["//vendor/example.com/m/chilli", "//vendor/example.com/m/engine"],
  });
});

test("the constraints of a module in a local folder count as the workspace's", async () => {
  const project = await initialized({
    ...appFiles(["m", "own"], ["m@v1.0.0", "own@v0.0.0"], { rest: "replace example.com/own => ./own" }),
    "own/go.mod": "module example.com/own\n",
    "own/own.go": goFile("own"),
    "own/fast.go": under("turbo", goFile("own")),
  });
  expect(project.library("m").deps).toEqual(["//vendor/example.com/m/engine"]);
});
