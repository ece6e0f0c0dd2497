import { describe, expect, test } from "vitest";
import { goFile, goModule } from "../../support/modules.js";
import {
  COLOR,
  color,
  findingsOf,
  GO_DEPS,
  moduleWith,
  namesIn,
  onGoDeps,
  PATCH,
  RULES,
  rule,
  VENDORED,
} from "../../support/scenarios/go-deps.js";

const overrides = (project) => namesIn(project, "override_repo", "go_deps");
const imported = (project) => namesIn(project, "use_repo", "vendored");

async function migrated(setup) {
  const project = await onGoDeps(setup);
  await project.ok("migrate");
  return project;
}

/** Runs the one command that the findings name, which must mend them all. */
async function followHint(project) {
  const { findings } = await project.json("check", "--strict");
  const commands = new Set(findings.map(({ hint }) => /^Run `vendeps (\w+)`\.$/.exec(hint)?.[1]));
  expect(commands.size).toBe(1);
  await project.ok(...commands);
  expect(await findingsOf(project)).toEqual([]);
  return findings.map(({ type }) => type);
}

describe("one copy of what rules_go links", () => {
  const PROTOBUF = "google.golang.org/protobuf";
  const known = "any api duration empty fieldmask sourcecontext struct timestamp type wrappers".split(" ");
  const runtime = ["proto", "reflect/protoreflect", "reflect/protoregistry", "runtime/protoiface", "runtime/protoimpl"];
  const types = ["descriptor", "gofeatures", "plugin", ...known.map((name) => `known/${name}`)].map(
    (name) => `types/${name}pb`,
  );
  const protobuf = (version) => moduleWith(`${PROTOBUF}@${version}`, [...runtime, ...types], ["cmd/protoc-gen-go"]);
  const OLD_API = moduleWith("github.com/golang/protobuf@v1.5.4", ["proto"]);
  const BOTH = ["com_github_golang_protobuf", "org_golang_google_protobuf"];
  const PROTO_RULE = 'go_proto_library(name = "api", importpath = "example.com/app/api")\n';
  const program = (runtimeLabel) => PROTO_RULE + rule("go_binary", "app", [":api", runtimeLabel]);
  const setup = { required: [protobuf("v1.34.0")], others: [OLD_API], imports: [`${PROTOBUF}/proto`] };

  test("migrate vendors the compilers' packages at versions that are new enough", async () => {
    const plugin = (version) => moduleWith(`google.golang.org/grpc/cmd/protoc-gen-go-grpc@${version}`, [], [""]);
    const grpc = (version) => moduleWith(`google.golang.org/grpc@${version}`, ["", "codes", "status"]);
    const project = await onGoDeps({
      required: [protobuf("v1.34.0"), grpc("v1.50.0")],
      others: [
        OLD_API,
        grpc("v1.64.0"),
        grpc("v1.80.0"),
        plugin("v1.5.1"),
        plugin("v1.9.0"),
        moduleWith("golang.org/x/net@v0.41.0", ["context"]),
      ],
      imports: [`${PROTOBUF}/proto`, "google.golang.org/grpc"],
      build: 'go_grpc_library(name = "api", importpath = "example.com/app/api")\n',
      files: { ".bazelversion": "7.3.1\n" },
    });
    const { changes, left } = await project.json("migrate");
    expect(changes.map(({ to }) => to)).toEqual(["v1.5.4", "v0.41.0", "v1.64.0", "v1.5.1", "v1.34.0"]);
    expect(overrides(project)).toHaveLength(5);
    expect(imported(project)).toEqual(overrides(project));
    expect(project.read(`vendor/${PROTOBUF}/cmd/protoc-gen-go/BUILD.bazel`)).toMatch(
      /go_binary\(\s+name = "protoc-gen-go"/,
    );
    expect(left).toMatchObject([{ at: { file: ".bazelversion" }, hint: expect.stringContaining("7.4") }]);
  });

  test("a repository that only rules_go's go.mod brought in moves over too", async () => {
    const project = await migrated({
      required: [],
      imports: [],
      others: [OLD_API, protobuf("v1.36.10")],
      tags: 'use_repo(go_deps, "org_golang_google_protobuf")\n',
      build: program("@org_golang_google_protobuf//proto"),
    });
    expect([overrides(project), imported(project).sort(), await findingsOf(project)]).toEqual([BOTH, BOTH, []]);
  });

  test("a rule that sets `compiler` still needs the default compiler's plugin", async () => {
    const build = PROTO_RULE.replace('"api", ', '"api", compiler = "@rules_go//proto:go_proto_bootstrap", ');
    const project = await migrated({ ...setup, build });
    expect(project.read("vendor/repos.bzl")).toContain('"protoc-gen-go": "cmd/protoc-gen-go:protoc-gen-go"');
  });

  test("a first go_proto_library is a finding until tidy has run", async () => {
    const project = await migrated({ ...setup, tags: 'use_repo(go_deps, "org_golang_google_protobuf")\n' });
    expect(overrides(project)).toEqual([]);
    project.write({ "BUILD.bazel": program("@org_golang_google_protobuf//proto") });
    expect(await followHint(project)).toEqual(["two-copies"]);
    expect(overrides(project)).toEqual(BOTH);
  });

  test("tidy brings the extension to a workspace that never had go_deps, unless its compilers are its own", async () => {
    const own = program(`//vendor/${PROTOBUF}/proto`).replace('"api", ', '"api", compilers = ["//tools:go"], ');
    const module = 'bazel_dep(name = "rules_go", version = "0.62.0")\n';
    const project = await onGoDeps({ ...setup, build: own, files: { "MODULE.bazel": module } });
    await project.ok("init");
    expect([project.read("MODULE.bazel"), await findingsOf(project)]).toEqual([module, []]);
    project.write({ "BUILD.bazel": program(`//vendor/${PROTOBUF}/proto`) });
    expect(await followHint(project)).toEqual(["two-copies"]);
    expect(project.read("MODULE.bazel")).toContain('bazel_dep(name = "gazelle"');
    expect(overrides(project)).toEqual(BOTH);
  });

  test("copies that no one program links are no finding, and after init the hint is migrate", async () => {
    const vendoredLabel = `//vendor/${PROTOBUF}/proto`;
    const project = await onGoDeps({ ...setup, build: PROTO_RULE + rule("go_binary", "app", [vendoredLabel]) });
    expect((await project.ok("init")).stdout).toContain("go_proto_library");
    expect(await findingsOf(project)).toEqual([]);
    project.write({ "BUILD.bazel": program(vendoredLabel) });
    expect(await followHint(project)).toEqual(["two-copies"]);
    expect(project.read("MODULE.bazel")).not.toContain("from_file");
  });

  test("gomock's default tools and nogo's own imports are vendored and overridden", async () => {
    const passes = ["atomic", "bools", "buildtag", "nilfunc", "printf"].map((name) => `go/analysis/passes/${name}`);
    const tools = moduleWith(
      "golang.org/x/tools@v0.40.0",
      ["go/analysis", "go/gcexportdata", "go/packages", "internal/facts", ...passes],
      ["cmd/goyacc"],
    );
    const project = await migrated({
      required: [tools],
      others: [moduleWith("github.com/golang/mock@v1.7.0-rc.1", ["gomock", "mockgen/model"], ["mockgen"])],
      imports: ["golang.org/x/tools/go/analysis"],
      build: `gomock(name = "mocks")\n${rule("nogo", "nogo", [":app"])}`,
    });
    expect(overrides(project)).toEqual(["com_github_golang_mock", "org_golang_x_tools"]);
    expect(project.read("vendor/repos.bzl")).toContain('"goyacc": "cmd/goyacc:goyacc"');
    expect(project.read("vendor/golang.org/x/tools/internal/facts/BUILD.bazel")).toContain("//visibility:public");
  });
});

describe("a Go module that a bazel_dep supplies", () => {
  test("keeps its sources and gets no library, if it is rules_go", async () => {
    const RUNFILES = "github.com/bazelbuild/rules_go/go/runfiles";
    const project = await onGoDeps({
      required: [moduleWith("github.com/bazelbuild/rules_go@v0.62.0", ["go/runfiles"])],
      imports: [RUNFILES],
    });
    await project.ok("init");
    expect(project.exists(`vendor/${RUNFILES}/p.go`)).toBe(true);
    expect(project.read(`vendor/${RUNFILES}/BUILD.bazel`)).toContain('actual = "@rules_go//go/runfiles"');
  });

  test("may be any repository that the user has put in the place of go_deps's", async () => {
    const override = 'override_repo(go_deps, test_lib_color = "paints")\n';
    const project = await migrated({ tags: `local_repository(name = "paints", path = "../paints")\n${override}` });
    expect(project.read(`vendor/${COLOR}/BUILD.bazel`)).toContain('actual = "@paints//:color"');
    expect(project.read("MODULE.bazel")).toContain(override);
    expect(project.read("MODULE.bazel")).toContain("go_deps.module(");
  });

  test("shares only the modules that both sides link, and may hold the patches", async () => {
    const bazelModule = (name) => `module(name = "${name}")\n${GO_DEPS}go_deps.from_file(go_mod = "//:go.mod")\n`;
    const theirs = moduleWith("lib.test/theirs@v1.0.0", [""]);
    const generated = goModule("lib.test/generated@v1.0.0", {
      "g.go": 'package g\n\nimport _ "embed"\n\n//go:embed made.txt\nvar s string\n',
    });
    const inner = goModule("lib.test/inner@v1.0.0", { "i.go": goFile("i"), "MODULE.bazel": bazelModule("core") });
    const api = goModule("lib.test/api@v1.0.0", {
      "rpc/rpc.go": goFile("rpc", COLOR, theirs.path, generated.path, inner.path),
      "patches/tint.diff": PATCH,
    });
    const override = `go_deps.gazelle_override(path = "${theirs.path}", build_file_generation = "on")\n`;
    const project = await migrated({
      required: [api, color({ "MODULE.bazel": bazelModule("color") }), generated, inner, theirs],
      imports: ["lib.test/api/rpc", COLOR],
      tags: `bazel_dep(name = "apis")\nbazel_dep(name = "core")\n${override}go_deps.module_override(path = "${COLOR}", patches = ["@apis//:patches/tint.diff"], patch_strip = 1)\n`,
      build: rule("go_test", "t", ["@apis//rpc:rpc_go_proto", `//vendor/${COLOR}`]),
    });
    expect(project.read("vendor/lib.test/api/rpc/BUILD.bazel")).toContain('actual = "@apis//rpc:rpc_go_proto"');
    expect(project.read("vendor/lib.test/inner/BUILD.bazel")).toContain('actual = "@core//:inner"');
    expect([project.read("patches/apis/tint.diff"), overrides(project)]).toEqual([PATCH, ["test_lib_color"]]);
    const module = project.read("MODULE.bazel");
    expect(module).toContain(override);
    expect(module).toContain(`go_deps.gazelle_override(path = "${COLOR}")`);
    await project.ok("migrate");
    expect([project.read("MODULE.bazel"), await findingsOf(project)]).toEqual([module, []]);

    project.write({ "MODULE.bazel": project.read("MODULE.bazel").replace(/^override_repo.*/m, "") });
    expect(await followHint(project)).toEqual(["two-copies"]);
  });
});

describe("the lines in MODULE.bazel", () => {
  const extra = moduleWith("lib.test/Extra-Kit@v1.0.0", [""]);

  test("follow add and remove, in the same transaction", async () => {
    const project = await migrated({ others: [extra], tags: 'use_repo(go_deps, "test_lib_color")\n' });
    const before = project.read("MODULE.bazel");
    project.write({ "BUILD.bazel": rule("go_library", "app", ["@test_lib_extra_kit//:Extra-Kit"]) });
    await project.ok("add", extra.path);
    expect(imported(project)).toEqual(["test_lib_color", "test_lib_extra_kit"]);
    expect((await project.run("remove", extra.path)).stderr).toContain("BUILD.bazel names it");
    project.write({ "BUILD.bazel": "" });
    await project.ok("remove", extra.path);
    expect(project.read("MODULE.bazel")).toBe(before);
  });

  test("are findings when they name what is not made, or lack what a label needs", async () => {
    const project = await migrated({ required: [color({ "hue/h.go": goFile("hue"), "NOTICE.txt": "" })] });
    const stale = `${RULES}${GO_DEPS}use_repo(go_deps, "test_lib_color")\n${VENDORED}use_repo(vendored, "test_lib_gone")\n`;
    project.write({ "MODULE.bazel": stale });
    expect(await followHint(project)).toEqual(["repository", "repository"]);
    expect(project.read("MODULE.bazel")).not.toContain("go_deps");

    project.write({
      "MODULE.bazel": RULES + VENDORED,
      "BUILD.bazel": rule("go_test", "t", [
        "@test_lib_color//:color",
        `//vendor/${COLOR}/hue`,
        `//vendor/${COLOR}:NOTICE.txt`,
      ]),
    });
    expect(await followHint(project)).toEqual(["label", "label", "label"]);

    project.write({ "MODULE.bazel": `${project.read("MODULE.bazel")}${GO_DEPS}use_repo(go_deps, "test_lib_color")\n` });
    expect(await followHint(project)).toContain("repository");
    expect(imported(project)).toEqual(["test_lib_color"]);
  });
});

test("after init, a label of a repository that is gone asks for migrate", async () => {
  const project = await onGoDeps({ build: rule("go_library", "app", ["@test_lib_color//:color"]) });
  await project.ok("init");
  project.write({ "MODULE.bazel": RULES });
  expect(await followHint(project)).toEqual(["label"]);
  expect(imported(project)).toEqual(["test_lib_color"]);
});

test("only a label that Bazel would read is judged, and a wrong name gets the right one", async () => {
  const project = await migrated({});
  project.write({
    "BUILD.bazel": `# "//vendor/lib.test/a"
sh_test(name = "s", args = ["see //vendor/lib.test/b"], visibility = ["//vendor/lib.test/c:__pkg__"])
go_library(name = "l", deps = ["//vendor/lib.test/%s" % NAME, "//vendor/lib.test/d" + REST, "@zlib//:z"])
go_library(name = "m", deps = ["//vendor/${COLOR}:colour"])
`,
  });
  expect((await project.json("check")).findings).toMatchObject([
    {
      type: "label",
      at: { file: "BUILD.bazel", line: 4 },
      hint: expect.stringContaining(`Write //vendor/${COLOR} in`),
    },
  ]);
});
