// `vendeps migrate` under real Bazel: the extension in vendor/repos.bzl, and override_repo as another module meets it.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { writeFiles } from "../../support/folders.js";
import { goFile, goModule, proxyFiles } from "../../support/modules.js";
import { bazelIn, MODULE_FILE } from "../support/bazel.js";
import { goDepsModules, rulesNodejs } from "../support/bazel-modules.js";
import { vendepsIn } from "../support/bazel-project.js";
import { BAZEL_VERSIONS } from "../support/conda.js";
import { vendepsDependency } from "../support/package.js";

const KNOWN_TYPES = "any api duration empty fieldmask sourcecontext struct timestamp type wrappers".split(" ");
const RUNTIME = [
  ..."proto reflect/protoreflect reflect/protoregistry runtime/protoiface".split(" "),
  ..."types/descriptorpb types/gofeaturespb types/pluginpb".split(" "),
  ...KNOWN_TYPES.map((name) => `types/known/${name}pb`),
];
const origin = (name, text) => `package ${name}\n\nconst Origin = "${text}"\n`;
const program = (text) => `package main\n\nfunc main() { println("${text}") }\n`;

const MODULES = [
  goModule("example.com/greet.v2@v1.0.0", {
    "greet.go": origin("greet", "vendor"),
    "cmd/wave/main.go": program("waving"),
    "words/list.txt": "hello\n",
  }),
  goModule("github.com/golang/protobuf@v1.5.4", { "proto/proto.go": goFile("proto") }),
  goModule("google.golang.org/protobuf@v1.36.10", {
    ...Object.fromEntries(RUNTIME.map((folder) => [`${folder}/doc.go`, goFile(basename(folder))])),
    "runtime/protoimpl/origin.go": origin("protoimpl", "vendor"),
    "cmd/protoc-gen-go/main.go": program("generating"),
  }),
];

const LOAD =
  'load("@rules_go//go:def.bzl", "go_binary", "go_library")\npackage(default_visibility = ["//visibility:public"])\n';
const library = (name, importpath) => `${LOAD}
go_library(name = "${name}", srcs = ["origin.go"], importpath = "${importpath}")
alias(name = "go_default_library", actual = ":${name}")
`;

const GO_DEPS = {
  com_example_greet_v2: {
    BUILD: library("greet_v2", "example.com/greet.v2"),
    "origin.go": origin("greet", "go_deps"),
  },
  com_github_golang_protobuf: { BUILD: "" },
  org_golang_google_protobuf: {
    "runtime/protoimpl/BUILD": library("protoimpl", "google.golang.org/protobuf/runtime/protoimpl"),
    "runtime/protoimpl/origin.go": origin("protoimpl", "go_deps"),
  },
};

const WORKSPACE = {
  "go.mod": `module example.com/app\n\ngo 1.22\n\n${MODULES.map((m) => `require ${m.path} ${m.version}\n`).join("")}`,
  "go.sum": MODULES.map(({ goSum }) => goSum).join(""),
  "BUILD.bazel": "",
  "api/BUILD.bazel": `load("@rules_go//proto:def.bzl", "go_proto_library")

go_proto_library(name = "api", importpath = "example.com/app/api", visibility = ["//visibility:public"])
`,
  "app/main.go": `package main

import (
	"example.com/app/api"
	"example.com/greet.v2"
	"google.golang.org/protobuf/runtime/protoimpl"
)

func main() { println(api.Runtime, protoimpl.Origin, greet.Origin) }
`,
  "app/BUILD.bazel": `${LOAD}
go_binary(
    name = "app",
    srcs = ["main.go"],
    deps = ["//api", "@com_example_greet_v2//:greet_v2", "@org_golang_google_protobuf//runtime/protoimpl"],
)
`,
  "words/BUILD.bazel": `genrule(
    name = "words",
    srcs = ["@com_example_greet_v2//words:list.txt"],
    outs = ["words.txt"],
    cmd = "$(location @com_example_greet_v2//cmd/wave) 2>$@; cat $< >>$@",
    tools = ["@com_example_greet_v2//cmd/wave"],
)
`,
};

const USE_GO_DEPS = `bazel_dep(name = "gazelle", version = "0.53.0")

go_deps = use_extension("@gazelle//:extensions.bzl", "go_deps")
go_deps.from_file(go_mod = "//:go.mod")
use_repo(go_deps, "com_example_greet_v2", "org_golang_google_protobuf")
`;

describe.each(BAZEL_VERSIONS)("Bazel %s", (version) => {
  const home = mkdtempSync(join(tmpdir(), "vendeps-migrate-"));
  const root = join(home, "app");
  const read = (path) => readFileSync(join(root, path), "utf8");
  const vendeps = vendepsIn(root, home, pathToFileURL(join(home, "proxy")).href);
  let bazel;

  async function origins() {
    await bazel.ok("build", "//app");
    return bazel.output("app");
  }

  beforeAll(async () => {
    const modules = { ...goDepsModules(GO_DEPS), rules_nodejs: rulesNodejs() };
    bazel = await bazelIn(root, home, { version, modules });
    writeFiles(join(home, "proxy"), proxyFiles(MODULES));
    writeFiles(root, { ...WORKSPACE, "MODULE.bazel": MODULE_FILE + (await vendepsDependency(home)) + USE_GO_DEPS });
  });

  afterAll(async () => {
    await bazel?.shutdown();
    rmSync(home, { recursive: true });
  });

  test("the workspace and rules_go both get the vendored copy, with no BUILD file changed", async () => {
    expect(await origins()).toBe("go_deps go_deps go_deps\n");
    await vendeps.ok("migrate");
    expect(read("app/BUILD.bazel")).toBe(WORKSPACE["app/BUILD.bazel"]);
    expect(await origins()).toBe("vendor vendor vendor\n");
    await vendeps.ok("check", "--strict");
  });

  test("the old labels of a program and of a data file still work", async () => {
    await bazel.ok("build", "//words");
    expect(read("bazel-bin/words/words.txt")).toBe("waving\nhello\n");
  });

  test("without override_repo Bazel finds two copies, check says so, and tidy mends it", async () => {
    writeFiles(root, { "MODULE.bazel": read("MODULE.bazel").replace(/override_repo\([^)]*\)\n/, "") });
    expect((await bazel.run("build", "//app")).stderr).toContain("two libraries have the import path");
    expect((await vendeps.json("check")).findings.map(({ type }) => type)).toContain("two-copies");
    await vendeps.ok("tidy");
    expect(await origins()).toBe("vendor vendor vendor\n");
  });

  test("`bazel run @vendeps` brings back the vendor folder that MODULE.bazel loads its extension from", async () => {
    rmSync(join(root, "vendor"), { recursive: true });
    await bazel.from("", vendeps.env).ok("run", "@vendeps", "--", "sync");
    expect(await origins()).toBe("vendor vendor vendor\n");
  });
});
