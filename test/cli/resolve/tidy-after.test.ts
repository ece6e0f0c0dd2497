// `tidy` after other people's and other programs' edits.
import { describe, expect, test } from "vitest";
import { conflict, conflictedFiles } from "../../support/conflict.js";
import { refused } from "../../support/scenarios/basic.js";
import {
  appFiles,
  goModText,
  importing,
  initialized,
  library,
  versionsIn,
} from "../../support/scenarios/go-project.js";

const source = (version) =>
  `package lib\n\nconst Version = "${version}"\nconst Limit = 1\n\n// Filler.\n\nconst Size = 1\n`;
const MODULES = ["a", "b", "c", "d"].flatMap((name) =>
  ["v1.0.0", "v1.1.0", "v1.2.0"].map((version) =>
    library(`${name}@${version}`, { files: { "lib.go": source(version) } }),
  ),
);
const A_FILE = "vendor/example.com/a/lib.go";

const team = () => initialized(MODULES, appFiles(["a", "b"], ["a@v1.1.0", "b@v1.0.0"]));
const edit = (project, file, from, to) => project.write({ [file]: project.read(file).replace(from, to) });

async function patchA(project, from, to) {
  edit(project, A_FILE, from, to);
  await project.ok("patch", "example.com/a");
}

describe("a bot", () => {
  test.each(["v1.2.0", "v1.0.0"])("moves go.mod to %s: every sync names tidy, which takes it", async (version) => {
    const project = await team();
    edit(project, "go.mod", "a v1.1.0", `a ${version}`);
    // The third sync would be the first to take the fast path.
    for (let run = 0; run < 3; run++) {
      expect((await project.ok("sync")).stderr).toContain("Run `vendeps tidy` to take the version of go.mod");
    }
    await project.ok("tidy");
    expect(project.read(A_FILE)).toBe(source(version));
    expect((await project.ok("sync")).stderr).toBe("");
  });

  test("runs `go mod vendor`: tidy brings back the BUILD files, and merges the patch into the new version", async () => {
    const project = await team();
    await patchA(project, "Size = 1", "Size = 2");
    edit(project, "go.mod", "a v1.1.0", "a v1.2.0");
    project.remove("vendor");
    project.write({ [A_FILE]: source("v1.2.0"), "vendor/modules.txt": "# example.com/a v1.2.0\n## explicit\n" });
    expect(await refused(project, "sync")).toContain("`vendeps tidy`");
    expect((await project.ok("tidy")).stderr).toBe("");
    expect(project.read(A_FILE)).toBe(source("v1.2.0").replace("Size = 1", "Size = 2"));
    await project.ok("check", "--strict");
  });

  test("moves a module that is on hold, which tidy says", async () => {
    const project = await team();
    edit(project, "deps.bzl", 'version = "v1.1.0",', "$& hold = True,");
    edit(project, "go.mod", "a v1.1.0", "a v1.2.0");
    expect((await project.ok("tidy", "--quiet")).stderr).toContain("on hold, but moves from v1.1.0 to v1.2.0");
  });
});

describe("the file that was edited last wins", () => {
  test.each(["v1.2.0", "v1.0.0"])("deps.bzl at %s, with the old sum left in it", async (version) => {
    const project = await team();
    edit(project, "deps.bzl", "v1.1.0", version);
    expect((await project.ok("tidy")).stdout).toContain(`v1.1.0 -> ${version} (as in deps.bzl)`);
    expect(project.read("go.mod")).toContain(`example.com/a ${version}`);
    expect(project.read("deps.bzl")).toContain(MODULES.find((module) => module.version === version).sum);
  });

  test("deps.bzl, though a sync came between", async () => {
    const project = await team();
    edit(project, "deps.bzl", /v1\.1\.0",\n.*sum.*/, 'v1.0.0",');
    expect((await project.ok("sync")).stderr).toContain("Run `vendeps tidy` to take the version of deps.bzl.");
    await project.ok("tidy");
    expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0", "b@v1.0.0"]));
  });

  test("each file for its own module, and the higher version where both were edited", async () => {
    const project = await team();
    edit(project, "deps.bzl", "v1.1.0", "v1.2.0");
    project.write({ "go.mod": goModText("app", ["a@v1.0.0", "b@v1.1.0"]) });
    expect((await project.ok("tidy")).stderr).toContain("changed to v1.2.0 in deps.bzl, and to v1.0.0 in go.mod");
    expect(versionsIn(project)).toEqual(["a@v1.2.0", "b@v1.1.0"]);
  });

  test.each([
    ["deps.bzl", /.*replace = .*\n/],
    ["go.mod", /\nreplace .*\n/],
  ])("a replacement that was deleted in %s, though a sync came between", async (file, line) => {
    const project = await initialized(MODULES, {
      ...appFiles(["a"], ["a@v1.0.0"], { rest: "replace example.com/a => ./local" }),
      "local/go.mod": goModText("a"),
      "local/lib.go": source("local"),
    });
    edit(project, file, line, "");
    await project.ok("sync");
    await project.ok("tidy");
    expect(project.read("go.mod")).toBe(goModText("app", ["a@v1.0.0"]));
    expect(project.read(A_FILE)).toBe(source("v1.0.0"));
  });
});

describe("a merge", () => {
  test("of two adds, a bump and two patches is finished in one step, which undo takes back", async () => {
    const project = await team();
    const base = project.snapshot();
    project.write({ "c.go": importing("main", "c") });
    await project.ok("tidy");
    await patchA(project, "Size = 1", "Size = 2");
    const ours = project.snapshot();
    for (const path of Object.keys(ours)) project.remove(path);
    project.write({ ...base, "d.go": importing("main", "d") });
    edit(project, "go.mod", "a v1.1.0", "a v1.2.0");
    await project.ok("tidy");
    await patchA(project, "package lib\n", "// Theirs.\npackage lib\n");
    project.write(conflictedFiles(ours, project.snapshot()));
    const conflicted = project.snapshot();

    for (const command of ["sync", "check", "update"]) {
      expect(await refused(project, command)).toContain("Run `vendeps tidy` to merge both sides");
    }
    expect((await project.json("tidy", "--dry-run")).merged).toContainEqual({ file: "go.sum", choices: [] });
    const { stdout, stderr } = await project.ok("tidy");
    expect(stdout).toContain("example.com/a: took v1.2.0 in topic over v1.1.0 in main");
    expect(stderr).not.toContain("hand edits");
    expect(versionsIn(project)).toEqual(["a@v1.2.0", "b@v1.0.0", "c@v1.2.0", "d@v1.2.0"]);
    expect(project.read(A_FILE)).toBe(`// Theirs.\n${source("v1.2.0").replace("Size = 1", "Size = 2")}`);
    await project.ok("check", "--strict");
    await project.ok("undo");
    expect(project.snapshot()).toEqual(conflicted);
  });

  test("of go.work and a member's go.mod keeps their CRLF", async () => {
    const member = (name, requires) => ({
      [`${name}/go.mod`]: goModText(name, requires),
      [`${name}/x.go`]: importing(name, "a"),
    });
    const project = await initialized(MODULES, { "go.work": "go 1.22\n\nuse ./one\n", ...member("one", ["a@v1.0.0"]) });
    const crlf = (text) => text.replaceAll("\n", "\r\n");
    project.write({
      ...member("two", []),
      "go.work": crlf(`go 1.22\n\n${conflict("use ./one\n", "use ./two\n", "")}`),
      "two/go.mod": crlf(conflict(goModText("two", ["a@v1.0.0"]), goModText("two", ["a@v1.1.0"]))),
    });
    await project.ok("tidy");
    expect(project.read("go.work")).toBe(crlf("go 1.22\n\nuse ./one\n\nuse ./two\n"));
    expect(project.read("two/go.mod")).toBe(crlf(goModText("two", ["a@v1.1.0"])));
    expect(versionsIn(project)).toEqual(["a@v1.1.0"]);
  });

  test("with a true clash changes nothing, and names both sides", async () => {
    const project = await team();
    edit(project, "go.mod", /$/, conflict("replace example.com/a => ./one\n", "replace example.com/a => ./two\n"));
    expect(await refused(project, "tidy")).toContain("./one in main, but ./two in topic");
  });
});

describe("nothing is dropped in silence", () => {
  test("a Go file that does not parse keeps every package", async () => {
    const project = await team();
    const before = ["deps.bzl", "go.mod"].map(project.read);
    for (const text of [
      "",
      'package main\n\nimport (\n\t_ "example.com/a\n',
      'package main\n\nimprot "example.com/a"\n',
    ]) {
      project.write({ "main.go": text });
      expect((await project.ok("tidy")).stderr).toMatch(/main\.go: .*keeps the packages that seem unused/);
      expect(["deps.bzl", "go.mod"].map(project.read)).toEqual(before);
    }
  });

  test("an entry's patch, hold and comments are named, even under --quiet", async () => {
    const project = await team();
    await patchA(project, "Size = 1", "Size = 2");
    edit(project, "deps.bzl", 'version = "v1.1.0",', "$& hold = True,  # v1.2 is slow");
    edit(project, "deps.bzl", '"example.com/b",\n        ]', '"example.com/b",  # for the parser\n        ]');
    project.write({ "main.go": importing("main") });
    const { stderr } = await project.ok("tidy", "--quiet");
    expect(stderr).toContain('its patch patches/example.com_a.patch, its hold at v1.1.0, the comment "# v1.2 is slow"');
    expect(stderr).toContain('example.com/b is dropped from deps.bzl with the comment "# for the parser"');
    expect(stderr).toContain("deps.bzl is now empty");
  });

  test("an emptied deps.bzl is named by sync, and its patches by tidy", async () => {
    const project = await team();
    await patchA(project, "Size = 1", "Size = 2");
    project.write({ "deps.bzl": "" });
    expect((await project.ok("sync", "--quiet")).stderr).toContain("lists no module, so a sync removes all 2");
    await project.ok("undo");
    expect((await project.ok("tidy", "--quiet")).stderr).toContain("comes back without patches/example.com_a.patch");
  });
});
