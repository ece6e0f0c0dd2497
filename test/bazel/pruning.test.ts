// Which files of a module are vendored.
import { expect, test } from "vitest";
import { goFile, MIT_LICENSE } from "../support/modules.js";
import { syncedModule } from "../support/vendored.js";

const filled = (...paths) => Object.fromEntries(paths.map((path) => [path, "text\n"]));
const NO_TESTS = { "vendeps.toml": "tests = false\n" };
const WITH_TESTS = { "m.go": goFile("m"), "m_test.go": goFile("m"), ...filled("testdata/a/b.txt", "testdata/.hidden") };

test("a listed package keeps its own files of any kind, and nothing of other folders", async () => {
  const { kept } = await syncedModule(
    {
      "m.go": goFile("m"),
      "a/a.go": goFile("a"),
      "a/gen.go": `//go:build ignore\n\n${goFile("main")}`,
      "a/b/b.go": goFile("b"),
      ...filled("README.md", "a/README.md", "a/.editorconfig", "a/_notes", "a/table.bin", "a/docs/index.md"),
    },
    { packages: ["a"] },
  );
  expect(kept("m")).toEqual(["a/.editorconfig", "a/README.md", "a/_notes", "a/a.go", "a/gen.go", "a/table.bin"]);
});

test("tests and testdata are kept while tests are on", async () => {
  const { kept, rule } = await syncedModule(WITH_TESTS);
  expect(kept("m")).toEqual(["m.go", "m_test.go", "testdata/.hidden", "testdata/a/b.txt"]);
  expect(rule("go_test", "m").data).toEqual(["LICENSE", "m.go", "m_test.go", "testdata/.hidden", "testdata/a/b.txt"]);
});

test.each([
  ["the setting", {}, NO_TESTS],
  ["no_tests", { packages: [{ name: "", no_tests: true }] }, {}],
])("%s drops tests and testdata", async (_, fields, files) => {
  const { kept, rule } = await syncedModule(WITH_TESTS, fields, files);
  expect(kept("m")).toEqual(["m.go"]);
  expect(rule("go_test", "m")).toBeUndefined();
});

test("what deps.bzl names is kept", async () => {
  const named = ["dir/deep/a", "dir/b", "e/one", "e/two.css", "extra/deep/x", "t/one", "t/two.golden"];
  const { kept, library, rule } = await syncedModule(
    { "m.go": goFile("m"), "m_test.go": goFile("m"), ...filled(...named, "e/other", "t/other", "extra/skip.md") },
    {
      packages: [
        {
          name: "",
          embed: ["e/one", "//assets:logo"],
          embed_globs: ["e/*.css"],
          test_data: ["t/one", "@tools//:rustc"],
          test_data_globs: ["**/*.golden"],
        },
      ],
      directories: [{ name: "dir", exports_files: ["b"] }],
      include: ["extra/**"],
      exclude: ["**/*.md"],
    },
  );
  expect(kept("m")).toEqual([...named, "m.go", "m_test.go"].toSorted());
  expect(library("m").embedsrcs).toEqual(["e/one", "e/two.css", "//assets:logo"]);
  expect(rule("go_test", "m").data).toEqual([
    "LICENSE",
    "m.go",
    "m_test.go",
    "t/one",
    "t/two.golden",
    "@tools//:rustc",
  ]);
  expect(rule("exports_files", "m/dir")).toMatchObject({ args: [["b"]], visibility: ["//visibility:public"] });
});

test("a package with a build_file keeps its subfolders, and its imports are not questioned", async () => {
  const project = await syncedModule(
    {
      "a/a.go": goFile("a", "example.com/absent"),
      "a/a_test.go": goFile("a"),
      ...filled("a/c/x.c", "a/c/BUILD", "b/y"),
    },
    { packages: [{ name: "a", build_file: "a.BUILD" }] },
    { "a.BUILD": "# By hand.\n", ...NO_TESTS },
  );
  expect(project.kept("m")).toEqual(["a/a.go", "a/c/x.c"]);
  expect(project.read("vendor/example.com/m/a/BUILD.bazel")).toBe("# By hand.\n");
});

test("licence, notice and patent files are kept from the package up to the root, in any case", async () => {
  const notices = { "a/license.md": MIT_LICENSE, ...filled("NOTICE.txt", "a/Patents") };
  const { kept } = await syncedModule(
    { "a/b/b.go": goFile("b"), ...notices, "c/LICENSE": MIT_LICENSE },
    { packages: ["a/b"] },
  );
  expect(kept("m")).toEqual([...Object.keys(notices), "a/b/b.go"].toSorted());
});

test("upstream's Bazel, Git and module files are dropped everywhere, and a folder named build stays", async () => {
  const names = "BUILD BUILD.bazel WORKSPACE WORKSPACE.bzlmod MODULE.bazel REPO.bazel .gitignore .gitattributes go.sum";
  const dropped = ["", "testdata/", "dir/sub/", "extra/"].flatMap((folder) =>
    names.split(" ").map((name) => folder + name),
  );
  const { list } = await syncedModule(
    { ...WITH_TESTS, ...filled(...dropped, "dir/build/keep", "extra/keep") },
    { directories: [{ name: "dir" }], include: ["extra/**"] },
  );
  expect(list("vendor/example.com/m")).toEqual([
    "BUILD.bazel",
    "LICENSE",
    "dir/BUILD.bazel",
    "dir/build/keep",
    "extra/keep",
    "m.go",
    "m_test.go",
    "testdata/.hidden",
    "testdata/a/b.txt",
  ]);
});

test("such a file stays when it is embedded", async () => {
  const source = `${goFile("m", "embed")}\n//go:embed go.mod start/WORKSPACE\nvar files embed.FS\n`;
  const { kept } = await syncedModule({ "m.go": source, ...filled("start/WORKSPACE", "start/MODULE.bazel") });
  expect(kept("m")).toEqual(["go.mod", "m.go", "start/WORKSPACE"]);
});

test("includes are followed through cycles, macros and .incbin, and never out of the module", async () => {
  const { kept } = await syncedModule({
    "m.go": 'package m\n\n// #include "c/a.h"\n// #include "../outside.h"\n// #include "/etc/passwd"\nimport "C"\n',
    "blob.S": '.incbin "c/blob.bin"\n',
    "c/a.h": '# include "b.h"\n#define CONFIG "config.h"\n#include CONFIG\n',
    "c/b.h": '#include "a.h"\n',
    "c/blob.bin": '#include "unused.h"\n',
    ...filled("c/config.h", "c/unused.h", "outside.h/x", "etc/passwd"),
  });
  expect(kept("m")).toEqual(["blob.S", "c/a.h", "c/b.h", "c/blob.bin", "c/config.h", "m.go"]);
});

test("Gazelle is told to pass over Go files that are mere data", async () => {
  const { read } = await syncedModule(
    { "m.go": goFile("m"), "testdata/p/p.go": goFile("p"), "a/a.go": goFile("a") },
    { packages: ["", "a"] },
  );
  expect(read("vendor/example.com/m/BUILD.bazel")).toContain("# gazelle:ignore\n# gazelle:exclude **/*.go\n");
  expect(read("vendor/example.com/m/a/BUILD.bazel")).toContain("# gazelle:ignore\n\n");
});
