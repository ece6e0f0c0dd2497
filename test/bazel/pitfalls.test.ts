// The rules that `init` gives for the pitfall modules. test/real/bazel-pitfalls.test.ts builds and runs the same ones.
import { expect, test } from "vitest";
import { buildifier } from "../support/buildifier.js";
import { depsBzl } from "../support/scenario.js";
import { PITFALLS, pitfallModules, pitfallProject } from "../support/scenarios/pitfall-modules.js";
import { vendorScenario } from "../support/vendored.js";

const modules = pitfallModules();
const label = (path) => `//vendor/example.com/${path}`;

async function initialized(...names) {
  const project = await vendorScenario({ modules: Object.values(modules), files: pitfallProject(modules, names) });
  expect((await project.ok("init")).stderr).not.toMatch(/warning: (?!these build tags)/);
  return project;
}

async function listing(name, packages, files = {}) {
  const deps = depsBzl({ name: `example.com/${name}`, version: "v1.0.0", packages });
  return vendorScenario({ modules: [modules[name]], files: { "deps.bzl": deps, ...files } });
}

test("C in other folders is kept and declared, and an included C file is not compiled again", async () => {
  const { kept, library, rule } = await initialized("cfolders");
  expect(kept("cfolders").filter((path) => path.includes("unused"))).toEqual([]);
  expect(library("cfolders/wrap")).toMatchObject({
    cgo: true,
    srcs: ["beside.c", "plus.cc", "wrap.go"],
    embedsrcs: [":wrap_includes"],
    cppopts: ["-Ivendor/example.com/cfolders/wrap"],
    copts: [
      "-Ivendor/example.com/cfolders/include",
      "-Ivendor/example.com/cfolders/wrap/lib/private",
      "-include",
      "vendor/example.com/cfolders/wrap/lib/forced.h",
    ],
    cxxopts: ["-DSIX=6"],
  });
  expect(rule("filegroup", "cfolders/wrap").srcs).toEqual([
    "lib/forced.h",
    "lib/included.c",
    "lib/private/four.h",
    "lib/time.h",
    label("cfolders:include/api.h"),
    label("cfolders:include/detail/value.inc"),
    label("cfolders:root.h"),
    label("cfolders/other:other.h"),
  ]);
  expect(rule("exports_files", "cfolders")).toMatchObject({
    args: [["include/api.h", "include/detail/value.inc", "root.h"]],
    visibility: [label("cfolders:__subpackages__")],
  });
});

test("a header that assembly includes from another package is exported there and listed here", async () => {
  const { library, rule } = await initialized("assembly");
  const header = label("assembly/field:field.h");
  expect(rule("exports_files", "assembly/field").args).toEqual([["field.h"]]);
  expect(library("assembly/curve").srcs).toEqual(["curve.go", "curve.s", header]);
  // Beside //go:embed, rules_go wants all of srcs in one folder.
  expect(library("assembly/noted").srcs).toEqual(["noted.go", "noted.s"]);
  expect(rule("filegroup", "assembly/noted").srcs).toEqual([header]);
});

test("bundled libraries and #cgo lines follow the platform", async () => {
  const { kept, library, rules } = await initialized("linked");
  const folder = "vendor/example.com/linked/lib";
  expect(kept("linked")).toEqual(["lib/darwin/libfirst.a", "lib/linux/libfirst.a", "lib/second.a", "linked.go"]);
  expect(library("linked", "linux/amd64")).toMatchObject({
    cdeps: [":prebuilt/lib/second.a", ":prebuilt/lib/linux/libfirst.a"],
    clinkopts: [`-L${folder}/linux`, "-lfirst", `${folder}/second.a`],
    copts: ["-DWORDS=two\\ words", "-DPRICE=$$5", "-DKIND=posix"],
  });
  expect(library("linked", "darwin/arm64")).toMatchObject({
    cdeps: [":prebuilt/lib/second.a", ":prebuilt/lib/darwin/libfirst.a"],
    clinkopts: [`-L${folder}/darwin`, "-lfirst", "-framework", "Security", `${folder}/second.a`],
  });
  expect(library("linked", "darwin/amd64").clinkopts).toEqual([`${folder}/second.a`]);
  expect(library("linked", "windows/amd64").copts.at(-1)).toBe("-DKIND=windows");
  expect(rules("linked")).toContainEqual({ kind: "load", args: ["@rules_cc//cc:defs.bzl", "cc_import"] });
  expect(rules("linked").at(-1)).toMatchObject({ name: "prebuilt/lib/second.a", static_library: "lib/second.a" });
});

test(".S and .syso files are sources", async () => {
  const { library, rule } = await initialized("gas", "syso");
  expect(library("gas").srcs).toEqual(["answer.S", "gas.go"]);
  expect(rule("filegroup", "gas").srcs).toEqual(["asm/answer.h"]);
  expect(library("syso").srcs).toEqual(["syso.go", "third_linux.syso", "third_windows.syso"]);
});

test("pkg-config gets a warning that names cdeps, until that is set", async () => {
  const bare = await listing("system", ["example.com/system"]);
  expect((await bare.ok("sync")).stderr).toMatch(/system\/system\.go asks pkg-config for sound.*\n.*`cdeps`/);

  const additions = { cdeps: ["//sound"], copts: ["-DVOLUME=11", "-I$(GENDIR)"], clinkopts: ["-lm"] };
  const helped = await listing("system", [{ name: "example.com/system", ...additions }]);
  expect((await helped.ok("sync")).stderr).not.toContain("warning");
  expect(helped.library("system")).toMatchObject(additions);
});

test("embedded files follow Go's rules, also into a child package", async () => {
  const { kept, library, rule } = await initialized("embeds", "embedall");
  expect(kept("embeds").toSorted()).toEqual([...PITFALLS.embeds.split("|"), "embeds.go"].toSorted());
  expect(library("embeds").embedsrcs).toEqual([
    "a b.txt",
    label("embeds/child:@at.txt"),
    label("embeds/child:child.go"),
    label("embeds/child:data.txt"),
    "no. #1 (100%) $x.txt",
    // An embedded BUILD file makes its folder a Bazel package.
    label("embeds/plain:BUILD"),
    label("embeds/plain:shown.txt"),
    "star/.dot",
    "star/sub/shown.txt",
    "é.txt",
  ]);
  expect(rule("exports_files", "embeds/child").args).toEqual([["@at.txt", "child.go", "data.txt"]]);
  expect(library("embedall").embedsrcs).toEqual(["site/.gitignore", "site/_under/deep.txt"]);
});

test("srcs is whole on every platform, and deps follow the platform", async () => {
  const { kept, library } = await initialized("tags");
  const anywhere = ["future", "nocgo", "slow"];
  const expected = {
    "linux/amd64": ["posix"],
    "linux/arm64": ["posix", "neon"],
    "linux/loong64": ["posix"],
    "darwin/arm64": ["posix", "neon", "metal"],
    "ios/arm64": ["posix", "neon", "metal"],
    "darwin/amd64": ["posix"],
    "windows/amd64": ["win"],
    "plan9/386": [],
    "wasip1/wasm": [],
  };
  for (const [platform, names] of Object.entries(expected)) {
    const { srcs, deps } = library("tags", platform);
    expect(srcs).toEqual(kept("tags").filter((path) => !path.includes("/")));
    expect(deps.toSorted(), platform).toEqual([...anywhere, ...names].map((name) => label(`tags/${name}`)).toSorted());
  }
});

test("a custom tag adds its imports once it is in `tags`", async () => {
  const project = await initialized("tags");
  project.write({ "vendeps.toml": 'tests = false\ntags = ["spicy"]\n' });
  expect((await project.ok("sync")).stderr).toMatch(/spicy\.go imports example\.com\/tags\/chilli.*will fail/);
  await project.ok("tidy");
  expect(project.library("tags").deps).toContain(label("tags/chilli"));
});

test("generators and imports under appengine or tools neither name the package nor add a dependency", async () => {
  const { library, read, rule } = await initialized("generator");
  expect(library("generator").srcs).toEqual(["appengine.go", "generated.go"]);
  expect(library("generator").deps).toBeUndefined();
  expect(rule("go_binary", "generator")).toBeUndefined();
  expect(read("deps.bzl")).not.toContain("example.com/generator/");
});

test("a package below an _underscore folder is vendored like any other", async () => {
  const { library } = await initialized("underscore");
  expect(library("underscore")).toMatchObject({ srcs: ["root.go"], deps: [label("underscore/_hidden/below")] });
  expect(library("underscore/_hidden/below").srcs).toEqual(["below.go"]);
});

test("the shipped .pb.go is compiled, and there is no proto rule", async () => {
  const { rules } = await initialized("proto");
  expect(rules("proto")).toMatchObject([{ kind: "load" }, { kind: "go_library", srcs: ["message.pb.go"] }]);
});

test("[resolve] gives an import its one label", async () => {
  const settings = { "vendeps.toml": '[resolve]\n"example.com/wire" = "@wire//:go_default_library"\n' };
  const project = await listing("service", ["example.com/service"], settings);
  await project.ok("sync");
  expect(project.library("service").deps).toEqual(["@wire//:go_default_library"]);
});

test("an external test may import what imports the package under test", async () => {
  const project = await listing("tested", ["example.com/tested", "example.com/tested/helper"]);
  await project.ok("sync");
  expect(project.library("tested").deps).toBeUndefined();
  expect(project.rule("go_test", "tested")).toEqual({
    kind: "go_test",
    gc_goopts: [expect.stringMatching(/^-lang=/)],
    tags: ["no-nogo"],
    args: [],
    name: "tested_test",
    size: "small",
    srcs: ["external_test.go", "internal_test.go"],
    data: [
      "LICENSE",
      "beside.txt",
      "external_test.go",
      "internal_test.go",
      "testdata/deep/input.txt",
      "testdata/sample/sample.go",
      "tested.go",
    ],
    embed: [":tested"],
    embedsrcs: ["golden/want.txt"],
    deps: [label("tested/helper")],
  });
});

test("visibility follows the import path's last `internal`, so a child module sees its parent's", async () => {
  const { library } = await initialized("parent/child");
  expect(library("parent/child").visibility).toEqual(["//visibility:public"]);
  expect(library("parent/internal/secret").visibility).toEqual([label("parent:__subpackages__")]);
  expect(library("parent/internal/secret/internal/deeper").visibility).toEqual([
    label("parent/internal/secret:__subpackages__"),
  ]);
});

test("each module is compiled in the language of its own go line", async () => {
  const { library } = await initialized("oldloop", "newloop");
  expect(library("oldloop").gc_goopts).toEqual(["-lang=go1.18"]);
  expect(library("newloop").gc_goopts).toEqual(["-lang=go1.22"]);
});

test.each([true, false])(
  "with tests = %s, buildifier changes nothing, and the pruned tree gives the same rules",
  async (tests) => {
    const project = await initialized(...Object.keys(PITFALLS));
    project.write({ "vendeps.toml": `tests = ${tests}\n` });
    await project.ok("tidy");
    const paths = project.list().filter((path) => path.endsWith("/BUILD.bazel"));
    const fromZips = paths.map(project.read);
    expect(buildifier(fromZips, "build")).toEqual(fromZips);
    expect(fromZips.join("")).not.toContain("glob(");

    // With no zip to be had, new BUILD files can only come from the vendor folder.
    await project.ok("cache", "clean");
    project.write({ "vendeps.toml": `tests = ${tests}\nrules_go = "rules_go2"\n` });
    await project.ok("sync", "--offline");
    expect(paths.map(project.read)).toEqual(fromZips.map((text) => text.replaceAll("@rules_go/", "@rules_go2/")));
  },
);
