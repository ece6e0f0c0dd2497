import { expect, test } from "vitest";
import { loadSettings } from "../../src/manifest/load-workspace.js";
import { resolvedLabel } from "../../src/manifest/resolved-labels.js";
import { appFiles, library } from "../support/scenarios/go-project.js";
import { syncedModule, vendorScenario } from "../support/vendored.js";

const settingsWith = (lines) =>
  loadSettings((file) => (file === "vendeps.toml" ? Buffer.from(`[resolve]\n${lines}`) : undefined));

test.each([
  '"a.io/x.y/v2/..." = "@r//..."',
  '"a.io/x.y/v2/..." = "@r"',
  '"a.io/x.y/v2/..." = "@r//...:all"',
  '"a.io/x.y/v2/*" = "@r//*"',
  '"a.io/x.y/v2" = "@r//..."',
  '"a.io/x.y/v2" = "@r//"',
])("%s names a whole module, with Gazelle's target names", (line) => {
  const labels = ["", "/sub", "/api/v1", "x"].map((tail) => resolvedLabel(settingsWith(line), `a.io/x.y/v2${tail}`));
  expect(labels).toEqual(["@r//:x_y", "@r//sub", "@r//api/v1:api", undefined]);
});

test("an exact entry wins, then the longest pattern", () => {
  const settings = settingsWith(`"a.io/..." = "//go/...:go_default_library"
"a.io/b/..." = "@b//src"
"a.io/b/c" = "@c"
"a.io/ours/..." = "//vendor/a.io/ours/..."`);
  const labels = ["a", "b", "b/c", "b/c/d", "ours/e"].map((path) => resolvedLabel(settings, `a.io/${path}`));
  expect(labels).toEqual(["//go/a:go_default_library", "@b//src:b", "@c", "@b//src/c/d", undefined]);
});

test.each(["r//...", "@r//../...", ":x", ""])("a pattern refuses the value %j", (value) => {
  expect(() => settingsWith(`"a.io/..." = "${value}"`)).toThrow();
});

test("the go command keeps the sources of a resolved module, and Bazel gets no second library", async () => {
  const project = await vendorScenario({
    modules: [
      library("user@v1.0.0", {
        imports: ["wire", "wire/v2", "generated"],
        requires: ["wire@v1.0.0", "wire/v2@v2.0.0"],
      }),
      library("wire@v1.0.0", { imports: ["leaf"], requires: ["leaf@v1.0.0"] }),
      library("wire/v2@v2.0.0", { files: {} }),
      library("leaf@v1.0.0"),
    ],
    files: {
      ...appFiles(["user", "wire", "generated"], ["leaf@v1.0.0?", "user@v1.0.0", "wire@v1.0.0", "wire/v2@v2.0.0?"]),
      "vendeps.toml": '[resolve]\n"example.com/wire/..." = "@wire//..."\n"example.com/generated" = "//gen"\n',
    },
  });
  await project.ok("init");
  expect(project.read("vendor/modules.txt")).toMatch(/^example.com\/leaf$.*^example.com\/wire$/ms);
  expect(project.rules("wire")).toMatchObject([{ kind: "alias", name: "wire", actual: "@wire" }]);
  expect(project.library("user").deps).toEqual(["//gen", "//vendor/example.com/wire/v2", "@wire"]);
  expect(await project.json("tidy")).toMatchObject({ edited: [] });
  await project.ok("check", "--strict");
});

test("a library can answer to go_default_library too", async () => {
  const project = await syncedModule({ "m.go": "package m\n" }, {}, { "vendeps.toml": "go_default_library = true\n" });
  expect(project.rule("alias", "m")).toMatchObject({ name: "go_default_library", actual: ":m" });
});
