import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scanFirstParty } from "../../src/inspect/first-party/first-party.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { goFile } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";

const goMod = (path, rest = "") => `module ${path}\n\ngo 1.25\n${rest}`;
const importing = (...names) => goFile("p", ...names.map((name) => (name.includes(".") ? name : `dep.io/${name}`)));

function scan(files, prepare = (_root) => {}) {
  const root = join(scratchFolder(), "root");
  writeFiles(root, { "deps.bzl": "go = []\n", ...files });
  prepare(root);
  return scanFirstParty(loadWorkspace(root));
}

const used = (files, prepare) => scan(files, prepare).uses.map(({ path }) => path.replace("dep.io/", ""));

describe("Go files", () => {
  test("each use has its file, and tests and platforms are told apart", () => {
    const { uses } = scan({
      "go.mod": goMod("my.io/app", "tool dep.io/tool\ntool my.io/app/cmd\n"),
      "main.go": goFile("main", "fmt", "my.io/app/lib", "dep.io/a"),
      "lib/lib_windows.go": importing("b"),
      "lib/lib_test.go": importing("c"),
    });
    const plain = { kind: "go", via: "import", testOnly: false, everyPlatform: true };
    expect(uses).toEqual([
      { ...plain, path: "dep.io/tool", file: "go.mod", via: "tool" },
      { ...plain, path: "dep.io/a", file: "main.go" },
      { ...plain, path: "dep.io/b", file: "lib/lib_windows.go", everyPlatform: false },
      { ...plain, path: "dep.io/c", file: "lib/lib_test.go", testOnly: true },
    ]);
  });

  test("any tag counts but ignore, and a file in mid-edit does no harm", () => {
    expect(
      used({
        "tools.go": `//go:build tools\n\n${importing("tool")}`,
        "slow_test.go": `//go:build integration\n\n${importing("slow")}`,
        "gen.go": `//go:build ignore\n\n${importing("ignored")}`,
        "broken.go": 'package p\n\nimport (\n\t"dep.io/unfinished',
        "relative.go": importing("./sibling", "../up.x"),
      }),
    ).toEqual(["tool", "slow"]);
  });

  test("folders that are not the workspace's own are skipped", () => {
    const skipped = [
      ...["testdata", "a/testdata/b", "_old", ".cache", "node_modules/x", "vendor/x", "a/vendor/x", "third_party/go/x"],
      ...["third_party/proto/x", "forks/one", "forks/two/sub", "nested/sub", "moved/x", "module/sub"],
      ...["docs/site", "a/scratch", "../outside"],
    ];
    const files = {
      ...Object.fromEntries(skipped.map((folder) => [`${folder}/x.go`, importing(folder.replace(/\W/g, "-"))])),
      "go.mod": goMod("my.io/app", "replace dep.io/one => ./forks/one\nignore ./docs\nignore scratch\n"),
      "deps.bzl": depsBzl({ name: "dep.io/two", version: "v1.0.0", replace: "./forks/two/", packages: ["dep.io/two"] }),
      "vendeps.toml": 'vendor_dir = "third_party/go"\n[kinds.proto]\ndir = "third_party/proto"\n',
      "nested/deps.bzl": "go = []\n",
      "moved/manifest.bzl": 'go = [module(digest = "sha256:00")]\n',
      "module/go.mod": goMod("my.io/other"),
      "macros/deps.bzl": "def deps():\n    pass\n",
      "macros/x.go": importing("beside-macros"),
      "a/docs/x.go": importing("not-at-the-root"),
      "_x.go": importing("hidden-file"),
    };
    const link = (root) => symlinkSync(join(root, "../outside"), join(root, "bazel-out"));
    expect(used(files, link)).toEqual(["not-at-the-root", "beside-macros"]);
  });

  test(".bazelignore hides a folder, but not its imports from a Go module", () => {
    const files = {
      ".bazelignore": "# Comment\r\nignored/\r\n",
      "ignored/sub/x.go": importing("imported"),
      "ignored/sub/BUILD": 'alias(actual = "//vendor/dep.io/labelled")\n',
    };
    expect(used(files)).toEqual([]);
    expect(used({ ...files, "go.mod": goMod("my.io/app") })).toEqual(["imported"]);
  });

  test("a link counts when it leads to a file", () => {
    const link = (root) => {
      for (const name of ["shared.txt", "absent", "to-loop.go"]) symlinkSync(name, join(root, `to-${name}.go`));
      symlinkSync("to-loop.go", join(root, "to-loop.go"));
    };
    expect(used({ "shared.txt": importing("a") }, link)).toEqual(["a"]);
  });

  test("an import reaches into a folder that patterns skip", () => {
    const files = { "go.mod": goMod("my.io/app"), "x.go": importing("my.io/app/_gen"), "_gen/x.go": importing("a") };
    expect(used(files)).toEqual(["a"]);
  });

  test("go.work decides which modules count, outside the root too", () => {
    const module = (folder, name, ...imports) => ({
      [`${folder}/go.mod`]: goMod(`my.io/${name}`),
      [`${folder}/x.go`]: importing(name, ...imports),
    });
    const files = { ...module("a", "a", "my.io/b"), ...module("_b", "b"), ...module("c", "c"), ...module("../d", "d") };
    expect(used({ ...files, "go.work": "go 1.25\nuse (\n./a\n./_b\n../d\n)\n" }).sort()).toEqual(["a", "b", "d"]);
  });

  test("without a root go.mod, nested modules and Gazelle's prefix say what is ours", () => {
    const firstParty = scan({
      "BUILD.bazel": "# gazelle:prefix my.io/repo\n",
      "x.go": importing("my.io/repo/lib", "my.io/service/api", "a"),
      "service/go.mod": goMod("my.io/service"),
      "service/x.go": importing("b"),
    });
    expect(firstParty.uses.map(({ path }) => path)).toEqual(["dep.io/a", "dep.io/b"]);
    expect(["my.io/service/api", "my.io/services"].map(firstParty.isOwn)).toEqual([true, false]);
  });

  test("a required module whose path extends ours has the packages that we lack", () => {
    const files = {
      "go.mod": goMod("my.io/app", "require my.io/app/api v1.0.0\n"),
      "x.go": importing("my.io/app/api/theirs", "my.io/app/api/ours"),
      "api/ours/x.go": importing(),
    };
    expect(used(files)).toEqual(["my.io/app/api/theirs"]);
  });

  test("declared and resolved import paths are not for vendoring", () => {
    const { uses, outsideUses } = scan({
      "vendeps.toml": '[resolve]\n"dep.io/resolved" = "@other//:lib"\n',
      "x.go": importing("declared", "resolved", "commented", "tested"),
      "api/BUILD": [
        'go_proto_library(name = "api", importpath = "dep.io/declared")',
        '# go_library(importpath = "dep.io/commented")',
        'go_test(importpath = "dep.io/tested")',
      ].join("\n"),
    });
    expect(uses.map(({ path }) => path)).toEqual(["dep.io/commented", "dep.io/tested"]);
    expect(outsideUses.map(({ path }) => path)).toEqual(["dep.io/declared", "dep.io/resolved"]);
  });
});

describe("labels", () => {
  test.each([
    ["go_library(deps = [\"//vendor/dep.io/a\", '//vendor/dep.io/b:b_lib'])", ["a", "b"]],
    ['alias(actual = "@//vendor/dep.io/a")\nalias(actual = "@@//vendor/dep.io/b")', ["a", "b"]],
    ['X = ["@mine//vendor/dep.io/a", "@other//vendor/dep.io/b", "@@other+//vendor/dep.io/c"]', ["a"]],
    ['genrule(cmd = """\n$(location //vendor/dep.io/a:a) --in=$(location //vendor/dep.io/b)\n""")', ["a", "b"]],
    ['# "//vendor/dep.io/a"\nX = "#" + "//vendor/dep.io/b"  # //vendor/dep.io/c', ["b"]],
    ['"""Use //vendor/dep.io/a."""\ndef f():\n    """See //vendor/dep.io/b"""\n    g("//vendor/dep.io/c")', ["c"]],
    ['r = rule(doc = "Like //vendor/dep.io/a", attrs = {"_x": attr.label(default = "//vendor/dep.io/b")})', ["b"]],
    ['x(visibility = ["//vendor/dep.io/a:__pkg__", "//vendor/dep.io:__subpackages__", "//vendor/dep.io/..."])', []],
    ['X = ["//vendor/dep.io/%s" % x, "//vendor/dep.io/a{}".format(x), "//vendor/dep.io/" + x]', []],
    ['X = ["//vendor:manifest.bzl", "//vendored/dep.io/a", "https://vendor/dep.io/a", "//x//vendor/dep.io/a"]', []],
  ])("%s", (text, expected) => {
    expect(used({ "MODULE.bazel": 'module(name = "mine")\n', "pkg/rules.bzl": text })).toEqual(expected);
  });

  test("those of test rules are for tests", () => {
    const rules = [
      'go_test(deps = ["//vendor/dep.io/a"])',
      'go_library(deps = ["//vendor/dep.io/b"], testonly = True)',
    ];
    const { uses } = scan({ "BUILD.bazel": [...rules, 'go_library(deps = ["//vendor/dep.io/c"])'].join("\n") });
    expect(uses.map(({ testOnly }) => testOnly)).toEqual([true, true, false]);
  });

  test("they count in the files that Bazel reads for this workspace", () => {
    const label = (name) => `x(y = "//third_party/go/dep.io/${name}")\n`;
    const files = {
      "vendeps.toml": 'vendor_dir = "third_party/go"\n[templates]\n"all.bzl" = "all.tmpl.bzl"\n',
      "go.mod": goMod("my.io/app"),
      "MODULE.bazel": label("module"),
      "all.bzl": label("rendered"),
      "all.tmpl.bzl": label("template"),
      "_tools/BUILD": label("underscore"),
      "both/BUILD": label("overruled"),
      "both/BUILD.bazel": label("preferred"),
      "other-module/go.mod": goMod("my.io/other"),
      "other-module/BUILD": label("other-module"),
      "other-repo/MODULE.bazel": "",
      "other-repo/BUILD": label("other-repo"),
      "notes.txt": label("notes"),
    };
    expect(used(files)).toEqual(["module", "underscore", "preferred", "other-module"]);
  });

  test("those in a build_file or cdeps belong to their package", () => {
    const packages = [{ name: "dep.io/m", build_file: "third_party/BUILD.bazel", cdeps: ["//vendor/dep.io/c:lib"] }];
    const { uses, packageUses } = scan({
      "deps.bzl": depsBzl({ name: "dep.io/m", version: "v1.0.0", packages }),
      "third_party/BUILD.bazel": 'go_library(importpath = "dep.io/m", deps = ["//vendor/dep.io/a"])\n',
      "x.go": importing("m"),
    });
    expect(uses.map(({ path }) => path)).toEqual(["dep.io/m"]);
    expect(packageUses.get("dep.io/m").map(({ path }) => path)).toEqual(["dep.io/a", "dep.io/c"]);
  });
});

test("a custom kind's patterns are tried on files named like its own", () => {
  const { uses } = scan({
    "vendeps.toml": `[kinds.proto]\ndir = "protos"\ninclude = ["api/**/*.proto"]\nimports = ['^import "([^"]+)";$']\n`,
    "x/a.proto": '\ufeffimport "dep.io/m/a.proto";\r\n// import "no.proto";\r\nimport "google/b.proto";\r\n',
    "x/a.txt": 'import "text.proto";\n',
    "x/BUILD": 'x(srcs = ["//protos/dep.io/n"])\n',
  });
  expect(uses.map(({ kind, path, via }) => [kind, path, via])).toEqual([
    ["proto", "dep.io/n", "label"],
    ["proto", "dep.io/m/a.proto", "pattern"],
    ["proto", "google/b.proto", "pattern"],
  ]);
});
