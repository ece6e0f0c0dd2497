import { describe, expect, test } from "vitest";
import { depsBzl, scenario } from "../../support/scenario.js";
import {
  appFiles,
  changedLines,
  entry,
  goModText,
  importing,
  initialized,
  library,
  packagesIn,
  versionsIn,
} from "../../support/scenarios/go-project.js";
import { VERSION_CASES } from "../../support/scenarios/version-cases.js";

const plain = (...ids) => ids.map((id) => library(id));
const listing = (modules, ...entries) => scenario({ modules, files: { "deps.bzl": depsBzl(...entries) } });

test.each(VERSION_CASES)("$name", async ({ modules, from, rest, query, to }) => {
  const imports = from.map((id) => id.split("@")[0]);
  const project = await initialized(modules, appFiles(imports, from, { rest }));
  await project.ok("update", `example.com/a${query ? `@${query}` : ""}`);
  expect(versionsIn(project)).toEqual(to);
  await project.ok("check");
});

test("moving one module changes only its version and sum, whatever deps.bzl does without", async () => {
  const files = { "lib_test.go": importing("lib", "assert"), "lib_plan9.go": importing("lib", "assert") };
  const modules = [
    library("a@v1.0.0", { files }),
    library("a@v1.1.0", { files }),
    ...plain("b@v1.0.0", "b@v1.1.0", "assert@v1.0.0"),
  ];
  const project = await listing(modules, entry("b"), entry("a", { sum: modules[0].sum, license: "MIT" }));
  project.write({ "deps.bzl": project.read("deps.bzl").replaceAll('"v1.0.0",', '"v1.0.0",  # Why.') });
  const before = project.read("deps.bzl");
  expect((await project.ok("update", "example.com/a")).stdout).toMatch(
    /^~ example\.com\/a v1\.0\.0 -> v1\.1\.0 \(latest\)\n/,
  );
  expect(changedLines(before, project.read("deps.bzl"))).toEqual([
    'version = "v1.1.0",  # Why.',
    `sum = "${modules[1].sum}",`,
  ]);
});

test("follows imports that come and go, says why siblings move, and raises the go line with a warning", async () => {
  const project = await initialized(
    [
      library("a@v1.0.0", { imports: ["a/old", "dropped"], packages: { old: [] }, requires: ["dropped@v1.0.0"] }),
      library("a@v1.1.0", {
        imports: ["a/new"],
        packages: { new: ["c"] },
        requires: ["b@v1.1.0", "c@v1.0.0"],
        go: "1.25.0",
      }),
      ...plain("b@v1.0.0", "b@v1.1.0", "c@v1.0.0", "dropped@v1.0.0"),
    ],
    appFiles(["a", "b"], ["a@v1.0.0", "b@v1.0.0"]),
  );
  const { stdout, stderr } = await project.ok("update", "example.com/a");
  expect(stdout).toContain(`~ example.com/a v1.0.0 -> v1.1.0 (latest)
    + example.com/a/new
    - example.com/a/old
~ example.com/b v1.0.0 -> v1.1.0 (required by example.com/a@v1.1.0)
+ example.com/c v1.0.0 (required by example.com/a@v1.1.0)
- example.com/dropped v1.0.0 (no longer needed)
Wrote `);
  expect(stderr).toContain("example.com/a@v1.1.0 needs Go 1.25.0");
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.1.0", "b@v1.1.0", "c@v1.0.0?"], { go: "1.25.0" }));
  await project.ok("check", "--strict");
});

test("without a go.mod, warns when a module needs a newer Go than any so far", async () => {
  const project = await listing([library("a@v1.0.0"), library("a@v1.1.0", { go: "1.25.0" })], entry("a"));
  expect((await project.ok("update")).stderr).toContain("example.com/a@v1.1.0 needs Go 1.25.0");
});

test("--dry-run reports and changes nothing, and --patch stays within the minor version", async () => {
  const project = await listing(plain("a@v1.0.0", "a@v1.0.1", "a@v1.1.0"), entry("a"));
  const before = project.snapshot();
  expect((await project.ok("update", "--dry-run")).stdout).toBe(
    "~ example.com/a v1.0.0 -> v1.1.0 (latest)\nWould edit deps.bzl.\n",
  );
  expect(await project.json("update", "--dry-run", "--patch")).toMatchObject({
    dryRun: true,
    changes: [{ to: "v1.0.1" }],
  });
  expect(project.snapshot()).toEqual(before);
});

test("looks all modules up at the same time", async () => {
  const names = ["a", "b", "c", "d"];
  const project = await listing(plain(...names.map((name) => `${name}@v1.0.0`)), ...names.map((name) => entry(name)));
  const waiting = [];
  project.proxy.intercept = async (request) => {
    if (!/^\/example\.com\/.\/@v\/list$/.test(request.url)) return;
    await new Promise((resume) => {
      if (waiting.push(resume) === names.length) for (const release of waiting) release();
    });
  };
  await project.ok("update");
  expect(waiting).toHaveLength(names.length);
});

test("--min-age takes the newest version that is old enough, and names what it held back", async () => {
  const daysAgo = (days) => ({ time: new Date(Date.now() - days * 86_400_000).toISOString() });
  const project = await listing(
    [
      ...plain("a@v1.0.0", "b@v1.0.0"),
      library("a@v1.1.0", daysAgo(8)),
      library("a@v1.2.0", daysAgo(6)),
      library("b@v1.1.0", { time: null }),
      library("b@v1.1.0-rc.1"),
    ],
    entry("a"),
    entry("b"),
  );
  const { stdout } = await project.ok("update", "--min-age", "7d");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.0.0"]);
  expect(stdout).toMatch(
    /Held back example\.com\/a v1\.2\.0: it dates from .*\nHeld back example\.com\/b v1\.1\.0: it has no date/,
  );
});

test("hold keeps a module, and keeps others at the newest version that can live with it", async () => {
  const modules = [
    ...plain("a@v1.0.0", "a@v1.1.0", "b@v1.0.0", "b@v1.1.0"),
    library("a@v1.2.0", { requires: ["b@v1.1.0"] }),
  ];
  const project = await listing(modules, entry("a"), entry("b", { hold: true }));
  expect((await project.json("update")).heldBack).toEqual([
    {
      kind: "go",
      module: "example.com/a",
      version: "v1.2.0",
      reason: expect.stringContaining("example.com/b is held at v1.0.0"),
    },
    { kind: "go", module: "example.com/b", version: "v1.1.0", reason: "it has hold = True" },
  ]);
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.0.0"]);
  await project.ok("update", "example.com/b@v1.1.0");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.1.0"]);
});

test("mentions a newer major version, a deprecation and a retraction, and acts on none", async () => {
  const goMod = "module example.com/a // Deprecated: see v3.\n\nretract [v1.0.0, v1.0.1] // Broken.\n";
  const modules = [
    ...plain("a@v1.0.0", "a/v2@v2.0.0", "a/v3@v3.1.0"),
    library("a@v1.0.1", { files: { "go.mod": goMod } }),
  ];
  const project = await listing(modules, entry("a"));
  const { stdout, stderr } = await project.ok("update");
  expect(stdout).toContain("example.com/a has a newer major version, example.com/a/v3@v3.1.0");
  expect(stderr).toMatch(/v1\.0\.0 is retracted: Broken\..*example\.com\/a is deprecated: see v3\./s);
  expect(versionsIn(project)).toEqual(["a@v1.0.0"]);
});

test("a module that has changed its path stops at its last version, and the others still move", async () => {
  const renamed = library("a@v1.2.0", { files: { "go.mod": goModText("new") } });
  const project = await listing(
    [...plain("a@v1.0.0", "a@v1.1.0", "b@v1.0.0", "b@v1.1.0"), renamed],
    entry("a"),
    entry("b"),
  );
  const { stdout } = await project.ok("update");
  expect(stdout).toContain("Held back example.com/a v1.2.0: its path is now example.com/new.");
  expect(versionsIn(project)).toEqual(["a@v1.1.0", "b@v1.1.0"]);
});

test("mentions no newer major version of an indirect requirement, unless it is named", async () => {
  const modules = [
    library("a@v1.0.0", { imports: ["b"], requires: ["b@v1.0.0"] }),
    ...plain("b@v1.0.0", "b/v2@v2.0.0"),
  ];
  const project = await initialized(modules, appFiles(["a"]));
  expect((await project.json("update")).advice).toEqual([]);
  expect((await project.json("update", "example.com/b")).advice).toMatchObject([{ type: "newer-major" }]);
});

test("a fork moves only when it is named, in deps.bzl and go.mod alike", async () => {
  const rest = "replace example.com/a => example.com/fork v1.0.0 // Ours.";
  const project = await initialized(
    plain("a@v1.1.0", "fork@v1.0.0", "fork@v1.2.0"),
    appFiles(["a"], ["a@v1.0.0"], { rest }),
  );
  expect((await project.json("update")).changes).toEqual([]);
  expect((await project.ok("update", "example.com/a")).stdout).toContain(
    "v1.0.0 -> v1.2.0 => example.com/fork@v1.2.0 (latest)",
  );
  expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0"], { rest: rest.replace("v1.0.0", "v1.2.0") }));
  await project.ok("check");
});

test("in a go.work, raises each member that requires the module", async () => {
  const member = (name, version) => ({
    [`${name}/go.mod`]: goModText(name, [`a@${version}`]),
    [`${name}/x.go`]: importing(name, "a"),
  });
  const latest = library("a@v1.2.0", { imports: ["b"], requires: ["b@v1.0.0"] });
  const project = await initialized([...plain("a@v1.0.0", "a@v1.1.0", "b@v1.0.0"), latest], {
    "go.work": "go 1.22\n\nuse ./one\nuse ./two\n",
    ...member("one", "v1.0.0"),
    ...member("two", "v1.1.0"),
  });
  await project.ok("update");
  for (const name of ["one", "two"]) {
    expect(project.read(`${name}/go.mod`)).toBe(goModText(name, ["a@v1.2.0", "b@v1.0.0?"]));
    expect(project.read(`${name}/go.sum`)).toContain(latest.goSum);
  }
  await project.ok("check");
});

test("in a go.work, a member whose go line must rise lists all that it needs, with the hashes", async () => {
  const [old, latest] = [
    ["v1.0.0", "1.12"],
    ["v1.1.0", "1.21"],
  ].map(([version, go]) => library(`a@${version}`, { imports: ["b"], requires: ["b@v1.0.0"], go }));
  const [b, c] = [library("b@v1.0.0", { go: "1.12" }), library("c@v1.0.0")];
  const project = await initialized([old, latest, b, c], {
    "go.work": "go 1.22\n\nuse ./one\nuse ./two\n",
    "one/go.mod": goModText("one", ["a@v1.0.0"], { go: "1.16" }),
    "one/x.go": importing("one", "a"),
    "two/go.mod": goModText("two", ["b@v1.0.0", "c@v1.0.0"]),
    "two/go.sum": b.goSum + c.goSum,
    "two/x.go": importing("two", "b", "c"),
  });
  expect((await project.ok("update")).stderr).toContain("one/go.mod: example.com/a@v1.1.0 needs Go 1.21");
  expect(project.read("one/go.mod")).toBe(goModText("one", ["a@v1.1.0", "b@v1.0.0?"], { go: "1.21" }));
  expect(project.read("one/go.sum")).toBe(latest.goSum + b.goSum);
  await project.ok("check");
});

describe("a package that was split off into a module of its own", () => {
  const modules = [
    library("parent@v1.0.0", { packages: { rpc: [] } }),
    ...plain("parent@v1.1.0", "parent/rpc@v1.0.0"),
    library("a@v1.0.0", { imports: ["parent/rpc"], requires: ["parent@v1.0.0"] }),
    library("a@v1.1.0", { imports: ["parent/rpc"], requires: ["parent/rpc@v1.0.0"] }),
  ];
  const parent = entry("parent", {
    packages: ["example.com/parent", { name: "example.com/parent/rpc", test_size: "large" }],
  });

  test("is an error that names both modules while the parent still has it", async () => {
    const project = await listing(modules, entry("a"), parent);
    const { code, stderr } = await project.run("update", "example.com/a");
    expect(code).toBe(2);
    expect(stderr).toMatch(
      /example\.com\/parent@v1\.0\.0 and example\.com\/parent\/rpc@v1\.0\.0\n.*vendeps update example\.com\/parent/,
    );
  });

  test("moves with its fields once the parent is raised", async () => {
    const project = await listing(modules, entry("a"), parent);
    await project.ok("update", "example.com/parent");
    expect(versionsIn(project)).toEqual(["a@v1.0.0", "parent@v1.1.0", "parent/rpc@v1.0.0"]);
    expect(packagesIn(project)).toEqual(["a", "parent", "parent/rpc"]);
    expect(project.read("deps.bzl")).toContain('test_size = "large"');
  });
});

test.each([
  [["example.com/patched"], /a\.patch/],
  [
    ["example.com/shrunk"],
    /main\.go: example\.com\/shrunk@v1\.1\.0 has no package example\.com\/shrunk\/sub, which this file uses/,
  ],
  [["example.com/moved"], /declares its path as example\.com\/elsewhere/],
  [["example.com/moved@v2.0.0"], /has no version v2\.0\.0\n.*example\.com\/moved\/v2.*v1\.0\.0, v1\.1\.0/],
  [["example.com/mvoed"], /Did you mean example\.com\/moved/],
  [["--min-age", "7"], /"7" is not an age/],
])("%j is refused, and nothing changes", async (args, message) => {
  const project = await listing(
    [
      ...plain("patched@v1.0.0", "moved@v1.0.0", "shrunk@v1.1.0"),
      library("patched@v1.1.0", { files: { "lib.go": "package changed\n" } }),
      library("shrunk@v1.0.0", { packages: { sub: [] } }),
      library("moved@v1.1.0", { files: { "go.mod": goModText("elsewhere") } }),
    ],
    entry("moved"),
    entry("patched", { patches: ["a.patch"] }),
    entry("shrunk", { packages: ["example.com/shrunk/sub"] }),
  );
  project.write({
    "a.patch": "--- a/lib.go\n+++ b/lib.go\n@@ -1 +1 @@\n-package lib\n+package lib // Patched.\n",
    "main.go": importing("main", "shrunk/sub"),
  });
  await project.ok("sync");
  const before = project.snapshot();
  expect(await project.run("update", ...args)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  expect(project.snapshot()).toEqual(before);
});
