import { describe, expect, test } from "vitest";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { refusals } from "../support/problems.js";

const SUM = `h1:${"A".repeat(43)}=`;
const SETTINGS = '[kinds.proto]\ndir = "third_party/proto"\n';

function load(deps) {
  const files = Object.entries({ "deps.bzl": deps, "vendeps.toml": SETTINGS });
  return loadWorkspace(scratchFolder(), new Map(files.map(([path, text]) => [path, Buffer.from(text)]))).modules;
}
const module = (fields, name = "a.com/m", version = "v1.0.0") =>
  `module(name = "${name}", version = "${version}", ${fields})`;
const go = (...modules) => `go = [\n${modules.join(",\n")}]`;
const withPackage = (fields) => go(module(`packages = [package(name = "a.com/m/p", ${fields})]`));

test("reads every field", () => {
  const [read, proto] = load(`go = [
    module(
        name = "a.com/m", version = "v1.2.3", sum = "${SUM}", replace = "f.com/m/v2@v2.0.0", hold = True,
        patches = ["./b.patch", "a.patch"], patch_args = ["-p1"], include = ["i/**"], exclude = ["e/*"],
        executables = ["*.sh"], go_version = "1.21", license = "MIT",
        packages = [
            "a.com/m",
            package(
                name = "a.com/m/p", build_file = "p.BUILD", deps = ["d.com/1"], embed = ["../e"], embed_globs = ["e*"],
                binary = True, binary_deps = ["d.com/2"], no_tests = True, test_size = "large", test_data = ["//t:t"],
                test_data_globs = ["t*"], test_deps = ["d.com/3"], test_env = {"K": "v"}, cdeps = ["@z"],
                copts = ["-O2"], clinkopts = ["-lz"],
            ),
        ],
        directories = [files(name = "a.com/m/my data", exports_files = ["x.txt"])],
    ),
]
proto = [module(name = "a.com/m", version = "v1.0.0")]`);
  expect(read).toEqual({
    ...{ kind: "go", name: "a.com/m", version: "v1.2.3", at: { file: "deps.bzl", line: 2, column: 5 }, keep: false },
    ...{ sum: SUM, replace: { type: "fork", path: "f.com/m/v2", version: "v2.0.0" }, link: false, hold: true },
    ...{ patches: ["b.patch", "a.patch"], patchArgs: ["-p1"], include: ["i/**"], exclude: ["e/*"] },
    ...{ executables: ["*.sh"], goVersion: "1.21", license: "MIT" },
    packages: [
      expect.objectContaining({ name: "a.com/m", at: { file: "deps.bzl", line: 7, column: 13 }, binary: false }),
      {
        ...{ name: "a.com/m/p", at: { file: "deps.bzl", line: 8, column: 13 }, keep: false, buildFile: "p.BUILD" },
        ...{ deps: ["d.com/1"], embed: ["../e"], embedGlobs: ["e*"], binary: true, binaryDeps: ["d.com/2"] },
        ...{ noTests: true, testSize: "large", testData: ["//t:t"], testDataGlobs: ["t*"], testDeps: ["d.com/3"] },
        ...{ testEnv: { K: "v" }, cdeps: ["@z"], copts: ["-O2"], clinkopts: ["-lz"] },
      },
    ],
    directories: [{ name: "a.com/m/my data", at: expect.anything(), exportsFiles: ["x.txt"] }],
  });
  expect(proto).toMatchObject({ kind: "proto", name: "a.com/m", packages: [] });
});

test("a package's name alone is short for package(name = ...)", () => {
  const [[short], [long]] = ['"a.com/m"', 'package(name = "a.com/m")'].map((entry) =>
    load(go(module(`packages = [${entry}]`))),
  );
  expect(short).toEqual(long);
});

test.each([
  ["an empty file", ""],
  ["the digests that the original tool ignored", go(module('digest = "sha256:0", patch_digest = ""'))],
  ["empty strings for fields that are not set", withPackage('build_file = "", test_size = ""')],
  ["a dotless local module with a placeholder version", go(module('replace = "../m", link = True', "m/v2", "v0.0.0"))],
  ["a dotless module that a fork replaces", go(module('replace = "f.com/m@v1.0.0"', "m"))],
  ["an incompatible version", go(module("", "a.com/m", "v3.0.0+incompatible"))],
  ["nested modules", go(module('packages = ["a.com/m/s/p"]'), module('packages = ["a.com/m/s"]', "a.com/m/s"))],
])("accepts %s", (_, text) => {
  expect(refusals(() => load(text))).toEqual([]);
});

test.each([
  [go(module("", "a.com/m", "1.2.3")), 'version "1.2.3" lacks its "v" | Write "v1.2.3".'],
  [go(module("", "a.com/m", "v1.2")), 'is not a full version | Write "v1.2.0".'],
  [go(module("", "a.com/m", "main")), "run `vendeps add a.com/m@main`"],
  [go(module("", "a.com/m", "v2.0.0")), 'name the module "a.com/m/v2"'],
  [go(module("", "a.com/m/v2", "v1.0.0")), 'name the module "a.com/m"'],
  [go(module("", "https://github.com/a/b.git")), 'is a URL, not a module path | Write "github.com/a/b".'],
  [go(module("", "https://pkg.go.dev/a.com/m@v1.0.0#section-readme")), 'Write "a.com/m".'],
  [go(module("", "git@github.com:a/b.git")), 'Write "github.com/a/b".'],
  [go(module("", "modules.txt/m")), "would take the place of modules.txt"],
  [go(module("", "m")), "its first element has no dot"],
  [go(module('replace = "./m"', "a/.git")), "it names a reserved folder"],
  [go('module(name = "a.com/m", version = v1.0.0)'), 'must be a string, not v1.0.0 | Put it in quotes: "v1.0.0".'],
  [go('module(name = "a.com/m")'), "module() has no version"],
  [go('module(name = "a.com/m", verison = "v1.0.0")'), "module() has no field verison | Did you mean version?"],
  [go(module("no_tests = True")), "It is a field of package()."],
  [go(module("hold = true")), "hold must be True or False, not true | Write hold = True."],
  [go(module("hold = True, hold = False")), "hold is set twice"],
  [go(module('patches = "a.patch"')), 'Write patches = ["a.patch"].'],
  [go(module('patches = ["../a.patch"]')), "leaves the workspace"],
  [go(module('patches = ["C:/a.patch"]')), "leaves the workspace"],
  [go(module('patches = ["p\\\\a.patch"]')), 'holds a backslash | Separate folders with "/"'],
  [go(module('patches = ["vendor/a.patch"]')), "lies in vendor, which sync rewrites"],
  [go(module('patches = ["a.patch", "./a.patch"]')), "is listed twice"],
  [go(module('sum = "h1:short="')), "is not a module hash"],
  [go(module('go_version = "go1.21"')), 'Write it as in go.mod: "1.21".'],
  [go(module('include = ["[a"]')), "is not a valid glob"],
  [go(module('exclude = ["../a"]')), "leaves the folder that it starts from"],
  [go(module('include = ["docs/"]')), 'Write "docs/**"'],
  [go(module('replace = "f.com/m"')), "is neither a fork nor a folder"],
  [go(module('replace = "f.com/m@1.0.0"')), 'Write "f.com/m@v1.0.0".'],
  [go(module('replace = "/src/m"')), "is an absolute path"],
  [go(module('replace = "./third_party/proto/m"')), "which sync rewrites"],
  [go(module("link = True")), "link needs a local folder"],
  [go(module('link = True, replace = "./m", patches = ["a.patch"]')), "a linked module cannot have patches"],
  [go(module('packages = ["a.com/mm"]')), "is outside the module a.com/m | Move it"],
  [go(module('packages = ["p"]')), 'Write the full path, "a.com/m/p".'],
  [go(module('packages = ["a.com/m/../x"]')), "is not an import path"],
  [go(module('packages = ["a.com/m", package(name = "a.com/m")]')), "package a.com/m is listed twice"],
  [go(module('directories = [files(name = "a.com/m/../x")]')), '".." element'],
  [go(module('directories = [files(name = "a.com/m", exports_files = ["../x"])]')), "leaves the module"],
  [
    go(module(""), module("")),
    "3:15: module a.com/m is listed twice | Merge it with line 2. `vendeps tidy` does that for you.",
  ],
  [
    go(module('packages = ["a.com/m/s"]'), module('packages = ["a.com/m/s"]', "a.com/m/s")),
    "by both a.com/m and a.com/m/s",
  ],
  [withPackage('embed = ["../../x"]'), "leaves the module"],
  [withPackage('test_data = ["/etc/x"]'), "leaves the module"],
  [withPackage('build_file = "../BUILD"'), "leaves the workspace"],
  [withPackage('test_size = "meduim"'), 'Did you mean "medium"?'],
  [withPackage('deps = ["//vendor/b.com/n"]'), 'Write "b.com/n".'],
  [withPackage('cdeps = ["zlib"]'), "is not a Bazel label"],
  [withPackage('test_env = {"K": 1}'), 'Put it in quotes: "1".'],
  [go('"a.com/m"'), "an entry of go must be module(...), not a string"],
  [`proto = [${module('packages = ["a.com/m"]')}]`, "a module of kind proto has no packages"],
  ["protos = []", "unknown list protos | Did you mean proto?"],
  ["rust = []", "needs [kinds.rust] in vendeps.toml"],
  ["go = []\ngo = []", "2:1: go is set twice"],
  ["go = {}", "go must be a list, not a dict"],
])("refuses %s", (text, message) => {
  expect(refusals(() => load(text))).toEqual([expect.stringContaining(message)]);
});

test("reports all problems together, in the order of the file", () => {
  const text = 'go = [\n  module(\n    hold = true,\n    name = “a.com/m”\n    version = "1.0.0",\n  ),\n]\nx = []\n';
  const places = refusals(() => load(text)).map((problem) => problem.split(": ")[0]);
  expect(places).toEqual(["deps.bzl:3:12", "deps.bzl:4:12", "deps.bzl:4:21", "deps.bzl:5:15", "deps.bzl:8:1"]);
});

describe("a keep comment", () => {
  const kept = (text) =>
    load(text)
      .flatMap((one) => [one, ...one.packages])
      .flatMap(({ keep, name }) => (keep ? name : []));
  const TEXT = `go = [
    module(@opening
        name = "a.com/m",@name
        version = "v1.0.0",
        packages = [@list
            "a.com/m/p",@after
            @above
            # Another remark.
            package(name = "a.com/m/q"),@call
        ],
    ),@closing
]`;

  test.each([
    ["@opening", ["a.com/m"]],
    ["@name", ["a.com/m"]],
    ["@closing", ["a.com/m"]],
    ["@list", ["a.com/m/p", "a.com/m/q"]],
    ["@after", ["a.com/m/p"]],
    ["@above", ["a.com/m/q"]],
    ["@call", ["a.com/m/q"]],
  ])("at %s marks %j", (place, names) => {
    const put = (comment) => TEXT.replace(place, comment).replace(/@\w+/g, "");
    expect(kept(put("  # keep"))).toEqual(names);
    expect(kept(put("#keep: a script needs it"))).toEqual(names);
    expect(kept(put("  # keep this sorted"))).toEqual([]);
  });
});

test("edits stand in for the files on disk", () => {
  const root = scratchFolder();
  expect(refusals(() => loadWorkspace(root))).toEqual([expect.stringContaining("Run `vendeps init`")]);
  writeFiles(root, { "deps.bzl": "broken [", other: "text" });
  const workspace = loadWorkspace(root, new Map([["deps.bzl", Buffer.from(go(module("")))]]));
  expect(workspace.modules).toHaveLength(1);
  expect([workspace.read("other").toString(), workspace.read("absent")]).toEqual(["text", undefined]);
});

test("a variable is called one, where it is set and where it is used", () => {
  const deps = `V = "v1.0.0"\nP = ["a.com/m"]\n${go('module(name = "a.com/m", version = V, packages = P, sum = SUM)')}`;
  expect(refusals(() => load(deps))).toEqual([
    expect.stringMatching(/:1:1: V is a variable.*Write its value where it is used/),
    expect.stringMatching(/:2:1: P is a variable/),
    expect.stringMatching(/version is the variable V.*Write "v1.0.0" here/),
    expect.stringMatching(/packages is the variable P.*Write the value from line 2 here/),
    expect.stringMatching(/sum must be a string.*variables are not read/),
  ]);
});
