import { expect, test } from "vitest";
import { goModule } from "../../support/modules.js";
import { listBzl, scenario } from "../../support/scenario.js";
import { full, goModText, versionsIn } from "../../support/scenarios/go-project.js";

const KIND =
  '[kinds.cue]\ndir = "cue.mod/pkg"\ninclude = ["**/*.cue"]\nexclude = ["testdata/**"]\nmod_file = "cue.mods"\n';
const PATTERNS = `imports = ['^import "([^"]+)"']\n`;
const cue = (...imports) => imports.map((path) => `import "${path}"\n`).join("");

function schemas(id, requires = [], files = {}) {
  return goModule(full(id), {
    "go.mod": null,
    "cue.mods": goModText(id.split("@")[0], requires),
    "x.cue": "",
    ...files,
  });
}

const MODULES = [
  schemas("a@v1.0.0", ["b@v1.0.0"]),
  schemas("a@v1.1.0", ["b@v1.1.0"]),
  schemas("b@v1.0.0", ["c@v1.0.0"]),
  schemas("b@v1.1.0", ["d@v1.0.0"]),
  schemas("b@v1.2.0"),
  ...["c@v1.0.0", "d@v1.0.0"].map((id) => schemas(id)),
  schemas("e@v1.0.0", [], { "api/e.cue": cue("example.com/c", "strings"), "testdata/t.cue": cue("example.com/d") }),
];

function workspace(settings, names = [], files = {}) {
  const entries = names.map((name) => ({ name: full(name), version: "v1.0.0" }));
  return scenario({
    modules: MODULES,
    files: { "vendeps.toml": settings, "deps.bzl": listBzl("cue", ...entries), ...files },
  });
}

test("add, update and remove follow mod_file by minimal version selection", async () => {
  const project = await workspace(KIND + PATTERNS);
  const { stdout } = await project.ok("add", "--kind", "cue", "example.com/a@v1.0.0");
  expect(stdout).toContain("+ example.com/c [cue] v1.0.0 (required by example.com/b@v1.0.0)");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.0.0", "c@v1.0.0"]);
  expect(project.exists("cue.mod/pkg/example.com/c/x.cue")).toBe(true);
  await project.ok("update", "example.com/a");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.1.0", "d@v1.0.0"]);
  expect((await project.run("remove", "example.com/d")).stderr).toContain(
    "cannot remove example.com/d: example.com/b needs it",
  );
  await project.ok("remove", "example.com/a");
  expect(versionsIn(project)).toEqual([]);
});

test("tidy finds uses in first-party files and in the files that modules keep, before any sync", async () => {
  const project = await workspace(KIND + PATTERNS, ["a", "d", "e"], {
    "app.cue": cue("api/e.cue", "example.com/b:pkg", "list"),
  });
  await project.ok("tidy");
  expect(versionsIn(project)).toEqual(["b@v1.0.0", "c@v1.0.0", "e@v1.0.0"]);
  expect((await project.json("tidy")).edited).toEqual([]);
  await project.ok("check", "--strict");
});

test("tidy looks up a module that an import names", async () => {
  const project = await workspace(KIND + PATTERNS, [], { "app.cue": cue("example.com/e/api", "example.com/unknown") });
  await project.ok("tidy");
  expect(versionsIn(project)).toEqual(["c@v1.0.0", "e@v1.0.0"]);
});

test("a kind without patterns gains what is required, and loses only what is removed", async () => {
  const project = await workspace(KIND, ["a", "e"]);
  await project.ok("tidy");
  expect(versionsIn(project)).toEqual(["a@v1.0.0", "b@v1.0.0", "c@v1.0.0", "e@v1.0.0"]);
  await project.ok("update");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.2.0", "c@v1.0.0", "e@v1.0.0"]);
  await project.ok("remove", "example.com/e");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.2.0", "c@v1.0.0"]);
});

test("commands.tidy takes the kind over, and its failure changes nothing", async () => {
  const tool = (script) => `${KIND}${PATTERNS}commands.tidy = ${JSON.stringify([process.execPath, "-e", script])}\n`;
  const project = await workspace(tool("process.exit(3)"), ["a"]);
  const before = project.snapshot();
  expect(await project.run("tidy")).toMatchObject({ code: 2, stderr: expect.stringContaining("code 3") });
  expect(project.snapshot()).toEqual(before);
  project.write({ "vendeps.toml": tool("require('fs').writeFileSync('ran', '')") });
  await project.ok("tidy", "--dry-run");
  expect(project.exists("ran")).toBe(false);
  await project.ok("tidy");
  expect([project.exists("ran"), versionsIn(project)]).toEqual([true, ["a@v1.0.0"]]);
});
