// Packages that the go command builds, and that need more than a list of their files in Bazel.
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { visibilityOf } from "../../src/bazel/visibility.js";
import { refusedFlags } from "../../src/go/source/cgo-flags.js";
import { filesOf } from "../support/build-rules.js";
import { goFile, goModule } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";
import { oneModule, syncedModule, vendorScenario } from "../support/vendored.js";

const withC = (...lines) => `package m\n\n/*\n${lines.join("\n")}\n*/\nimport "C"\n`;
const embedding = (pattern) => `${goFile("m", "embed")}\n//go:embed ${pattern}\nvar files embed.FS\n`;

describe("an input that is named like a target", () => {
  test("is built from a copy, which follows the original", async () => {
    const files = { "q.go/q.go": goFile("q"), "q.go/more.go": goFile("q") };
    const project = await syncedModule(files, { packages: ["q.go"] });
    expect(project.library("m/q.go")).toMatchObject({ name: "q.go", srcs: ["_vendeps/q.go", "more.go"] });

    const edited = `${goFile("q")}// Mended.\n`;
    project.write({ "vendor/example.com/m/q.go/q.go": edited });
    await project.ok("patch", "example.com/m");
    expect(project.read("vendor/example.com/m/q.go/_vendeps/q.go")).toBe(edited);
    expect(project.read(project.list().find((path) => path.endsWith(".patch")))).not.toContain("_vendeps");

    project.write({ "vendor/example.com/m/q.go/_vendeps/q.go": "" });
    expect((await project.run("check")).code).toBe(1);
    await project.ok("sync");
    expect(project.read("vendor/example.com/m/q.go/_vendeps/q.go")).toBe(edited);
  });

  test("takes the sources along when it is embedded, here or from a package below", async () => {
    const files = { "a.go": embedding("m sub/sub"), m: "1", "sub/sub": "2", "sub/s.go": goFile("sub") };
    const project = await syncedModule(files, { packages: ["", "sub"] });
    expect(project.library("m")).toMatchObject({
      srcs: ["_vendeps/a.go"],
      embedsrcs: ["_vendeps/m", "_vendeps/sub/sub"],
    });
  });

  test("is found by the C compiler when it is included", async () => {
    const project = await syncedModule({ "a.go": withC('#include "m"'), m: "" });
    expect(project.rule("filegroup", "m").srcs).toEqual(["_vendeps/m"]);
    expect(project.library("m").cppopts).toContain("-Ivendor/example.com/m/_vendeps");
  });
});

test("the name of a bundled library leads into no other package", async () => {
  const files = {
    "m.go": withC("#cgo LDFLAGS: -Lprebuilt -lx"),
    "prebuilt/libx.a": "",
    "prebuilt/keep.go": goFile("p"),
  };
  const project = await syncedModule(files, { packages: ["", "prebuilt"] });
  expect(project.library("m").cdeps).toEqual([":prebuilt+prebuilt+libx.a"]);
});

test.each([
  [
    "a pasted folder",
    ["#cgo CFLAGS: -Iinc", "#define Q(x) #x", "#define AT(x) Q(x/a.h)", "#include AT(one)"],
    ["inc/one/a.h", "inc/two/b.inc"],
  ],
  [
    "a name from an option",
    ["#cgo CFLAGS: -DTABLE=../data/rows.csv", "#include QUOTE(TABLE)"],
    ["data/rows.csv", "inc/one/a.h", "inc/two/b.inc"],
  ],
  [
    "a pasted source",
    ["#define PART(x) QUOTE(x.c)", "#  include PART(inc/part)"],
    ["inc/one/a.h", "inc/part.c", "inc/two/b.inc"],
  ],
  ["a plain name", ['#define CONFIG "inc/one/a.h"', "#include CONFIG // Ours."], ["inc/one/a.h"]],
])("an include made by a macro keeps what it could mean: %s", async (_, preamble, expected) => {
  const others = ["inc/one/a.h", "inc/two/b.inc", "inc/part.c", "inc/notes.md", "data/rows.csv"];
  const project = await syncedModule({
    "m.go": withC(...preamble),
    ...Object.fromEntries(others.map((path) => [path, ""])),
  });
  const inputs = filesOf(project.rules("m"), project.library("m"), "embedsrcs", "m");
  expect(inputs).toEqual(expected.map((path) => `m/${path}`));
});

test.each([
  ["a.io/m/internal/x", "a.io/m/extra", "", ["//:__subpackages__"]],
  ["a.io/m/internal/x", "a.io/m/extra", "go/extra", ["//go/extra:__subpackages__"]],
  ["a.io/m/sub/internal", "a.io/m", "go", ["//go/sub:__subpackages__"]],
  ["a.io/m/internal/x", "a.io/more", "", []],
  ["a.io/m/internal/x/internal/y", "a.io/m/extra", "", []],
])("%s is visible to the module %s in %j as Go allows", (importPath, path, folder, expected) => {
  expect(visibilityOf(importPath, "vendor", [{ path, folder }]).slice(1)).toEqual(expected);
});

test("renaming the workspace's module changes who may import an internal package", async () => {
  const goMod = (path) => ({ "go.mod": `module ${path}\n\ngo 1.22\n\nrequire example.com/m v1.0.0\n` });
  const project = await oneModule({ "internal/i.go": goFile("i") }, { packages: ["internal"] }, goMod("other.io/app"));
  await project.ok("sync");
  project.write(goMod("example.com/m/contrib"));
  await project.ok("sync");
  expect(project.library("m/internal").visibility).toContain("//:__subpackages__");
});

test("a main package without `binary` keeps its library's name, and can run", async () => {
  const project = await syncedModule({ "m.go": goFile("main") });
  expect(project.library("m").name).toBe("m");
  expect(project.rule("go_binary", "m")).toMatchObject({ name: "m_bin", embed: [":m"], tags: ["manual", "no-nogo"] });
});

test.each([
  ["1.20", "_vendeps/x_test.go"],
  ["1.22", "x_test.go"],
])("an external test with a loop gets the language of Go %s", async (version, source) => {
  const loop = `//go:build !plan9\n\npackage m_test\n\nfunc f() { for i := range "ab" { defer func() { _ = i }() } }\n`;
  const project = await syncedModule({ "m.go": goFile("m"), "x_test.go": loop }, { go_version: version });
  expect(project.rule("go_test", "m")).toMatchObject({ srcs: [source], gc_goopts: [`-lang=go${version}`] });
  const pinned = `//go:build (go1.20) && (!plan9)\n\n//line ../x_test.go:1\n${loop.replace(/.*/, "//")}`;
  expect(project.read(`vendor/example.com/m/${source}`)).toBe(version === "1.20" ? pinned : loop);
});

test.skipIf(process.platform === "win32")("a linked module's embedded files are copies", async () => {
  const project = await vendorScenario({
    modules: [goModule("example.com/unused@v1.0.0", {})],
    files: {
      "deps.bzl": depsBzl({
        name: "example.com/m",
        version: "v0.0.0",
        replace: "./m",
        link: true,
        packages: ["example.com/m"],
      }),
      "m/m.go": embedding("a.txt"),
      "m/a.txt": "",
    },
  });
  expect((await project.ok("sync")).stderr).toContain("what it embeds is copied");
  const isLink = (name) => lstatSync(join(project.root, "vendor/example.com/m", name)).isSymbolicLink();
  expect(["m.go", "a.txt"].map(isLink)).toEqual([true, false]);
});

test.each([
  ["-O2 -I /x -DA=1 -Wall -std=c99 -fno-stack-protector -include a.h", false, []],
  ["-fplugin=x -I @y -B/bin -Wp,-MD,z -DA=-1", false, ["-fplugin=x", "-I @y", "-B/bin", "-Wp,-MD,z", "-DA=-1"]],
  ["-lm -L/x /x/a.o -framework Cocoa -Wl,-rpath -Wl,/x -Wl,--push-state,--as-needed", true, []],
  [
    "-lto_library -Wl,-plugin,x -Wl,--push-state,-T @file",
    true,
    ["-lto_library", "-Wl,-plugin,x", "-Wl,--push-state,-T", "@file"],
  ],
])("the go command's verdict on %s", (options, isForLinker, refused) => {
  expect(refusedFlags(options.split(" "), isForLinker)).toEqual(refused);
});
