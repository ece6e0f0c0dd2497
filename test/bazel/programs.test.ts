// A main package can run however it came to be vendored.
import { expect, test } from "vitest";
import { goFile } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";
import { appFiles, library } from "../support/scenarios/go-project.js";
import { vendorScenario } from "../support/vendored.js";

const NAMES = ["embedded", "imported", "labelled"];
const MODULE = library("m@v1.0.0", {
  files: Object.fromEntries(NAMES.map((name) => [`${name}/x.go`, goFile("main")])),
});
const programOf = (project) => (name) => project.rule("go_binary", `m/${name}`).name;

test("tools.go and a label make a binary, unless the label needs the library", async () => {
  const project = await vendorScenario({
    modules: [MODULE],
    files: {
      ...appFiles([], ["m@v1.0.0"]),
      "tools/tools.go": `//go:build tools\n\n${goFile("tools", "example.com/m/imported", "example.com/m/embedded")}`,
      "BUILD.bazel": `genrule(name = "a", tools = ["//vendor/example.com/m/labelled"])
go_binary(name = "b", embed = ["//vendor/example.com/m/embedded"])\n`,
    },
  });
  await project.ok("init");
  expect(NAMES.map(programOf(project))).toEqual(["embedded_bin", "imported", "labelled"]);
  expect(await project.json("tidy")).toMatchObject({ edited: [] });
});

test("add makes a binary of a listed package, unless deps.bzl says no", async () => {
  const [plain, withFields, refused] = NAMES.map((name) => `example.com/m/${name}`);
  const packages = [plain, { name: withFields, no_tests: true }, { name: refused, binary: false }];
  const project = await vendorScenario({
    modules: [MODULE],
    files: { "deps.bzl": depsBzl({ name: "example.com/m", version: "v1.0.0", packages }) },
  });
  await project.ok("add", plain, withFields, refused);
  expect(NAMES.map(programOf(project))).toEqual(["embedded", "imported", "labelled_bin"]);
  expect(await project.json("add", refused)).toMatchObject({ edited: [] });
});
