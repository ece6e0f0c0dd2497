import { describe, expect, test } from "vitest";
import { loadWorkspace } from "../../../src/manifest/load-workspace.js";
import { goFile, goModule } from "../../support/modules.js";
import {
  COLOR,
  COMMAND,
  color,
  FROM_FILE,
  findingsOf,
  GO_DEPS,
  moduleWith,
  onGoDeps,
  PATCH,
  RULES,
  rule,
  VENDORED,
} from "../../support/scenarios/go-deps.js";

const entryOf = (project, name = COLOR) => loadWorkspace(project.root).modules.find((module) => module.name === name);
const places = (problems) => problems.map(({ at }) => `${at.file}:${at.line}`);
const USE_REPO = 'use_repo(go_deps, "test_lib_color")\n';
const patched = (label, variable = "go_deps") =>
  `${variable}.module_override(path = "${COLOR}", patches = ["${label}"], patch_strip = 1)\n`;

test("is one step that can be previewed, repeated and undone, and leaves the workspace's own files alone", async () => {
  const project = await onGoDeps({
    tags: `\n# Upstream is too pale.\n${patched("//fixes:tint.diff")}use_repo(\n    go_deps,\n    "test_lib_color",  # Ours.\n)\n`,
    build: rule("go_library", "app", ["@test_lib_color//:go_default_library"]),
    files: { "fixes/tint.diff": PATCH },
  });
  const before = project.snapshot();
  expect((await project.ok("migrate", "--dry-run")).stdout).toMatch(
    /Would edit MODULE.bazel.*Carried over:.*fixes\/tint.diff/s,
  );
  expect(project.snapshot()).toEqual(before);

  const { carried, left } = await project.json("migrate");
  expect([places(carried), left]).toEqual([["MODULE.bazel:5", "MODULE.bazel:8"], []]);
  expect(project.read("MODULE.bazel")).toBe(
    `${RULES}\n# Upstream is too pale.\n\n${VENDORED}use_repo(\n    vendored,\n    "test_lib_color",  # Ours.\n)\n`,
  );
  expect(project.read(`vendor/${COLOR}/color.go`)).toContain("// tinted");
  expect(project.read("vendor/repos.bzl")).toContain(
    `"test_lib_color": ("//vendor/${COLOR}", {\n        "": {"color": ":color", "go_default_library": ":color"},`,
  );
  const after = project.snapshot();
  expect({ ...after, "MODULE.bazel": before["MODULE.bazel"] }).toMatchObject(before);
  expect(await findingsOf(project)).toEqual([]);
  await project.ok("migrate");
  expect(project.snapshot()).toEqual(after);
  await project.ok("undo");
  expect(project.snapshot()).toEqual(before);
});

test("init carries the overrides over and leaves MODULE.bazel to migrate, which ends where it alone would", async () => {
  const setup = { tags: patched("//:tint.diff") + USE_REPO, files: { "tint.diff": PATCH } };
  const [stepwise, direct] = [await onGoDeps(setup), await onGoDeps(setup)];
  const module = stepwise.read("MODULE.bazel");
  expect((await stepwise.ok("init")).stdout).toContain("Run `vendeps migrate`");
  expect(stepwise.read(`vendor/${COLOR}/color.go`)).toContain("// tinted");
  expect([stepwise.read("MODULE.bazel"), stepwise.exists("vendor/repos.bzl")]).toEqual([module, false]);
  await Promise.all([stepwise.ok("migrate"), direct.ok("migrate")]);
  expect(stepwise.snapshot()).toEqual(direct.snapshot());
});

test("reads included files, any variable, constants, renames and every spelling of its own labels", async () => {
  const included = `FIXES = ["@shop//:tint.diff"]
third = use_extension("@bazel_gazelle//:extensions.bzl", "go_deps", dev_dependency = True)
third.from_file(go_mod = "@@//server:go.mod")
third.module_override(path = "${COLOR}", patches = FIXES, patch_strip = 1, repo_name = "paint")
use_repo(third, "paint", "bazel_gazelle_go_repository_config")
`;
  const project = await onGoDeps({
    folder: "server/",
    build: rule("go_library", "app", ["@paint//:color"]),
    files: {
      "MODULE.bazel": `module(name = "shop")\n${RULES}include("//bazel:go.MODULE.bazel")\n`,
      "bazel/go.MODULE.bazel": included.replaceAll("\n", "\r\n"),
      "tint.diff": PATCH,
    },
  });
  expect((await project.json("migrate")).left).toEqual([]);
  expect(project.read("bazel/go.MODULE.bazel").split("\r\n").slice(2)).toEqual([
    'use_repo(third, "bazel_gazelle_go_repository_config")',
    "",
    VENDORED.trim(),
    'use_repo(vendored, paint = "test_lib_color")',
    "",
  ]);
  expect(project.read("vendeps.toml")).toContain('go_mod = "server/go.mod"');
  expect([entryOf(project).patches, project.exists("vendor/modules.txt")]).toEqual([["tint.diff"], false]);
  expect(await findingsOf(project)).toEqual([]);
});

test("commands go on editing a go.work below the root", async () => {
  const project = await onGoDeps({
    folder: "go/app/",
    others: [color({}, "v1.1.0")],
    files: {
      "MODULE.bazel": `${RULES}${GO_DEPS}go_deps.from_file(go_work = "//go:go.work")\n`,
      "go/go.work": "go 1.22\n\nuse ./app\n",
    },
  });
  await project.ok("migrate");
  await project.ok("update", COLOR);
  expect(project.read("go/app/go.mod")).toContain(`${COLOR} v1.1.0`);
  expect(project.list().filter((file) => /^go\./.test(file))).toEqual([]);
  expect(await findingsOf(project)).toEqual([]);
});

test("carries tags, excludes and resolves over, from directives, flags and the default attributes", async () => {
  const plain = moduleWith("lib.test/plain@v1.0.0", [""]);
  const project = await onGoDeps({
    required: [
      color({
        "simd.go": `//go:build simd\n\n${goFile("color", `${COLOR}/simd`)}`,
        "simd/s.go": goFile("simd"),
        "old.go": goFile("color"),
        "spare.go": goFile("color"),
      }),
      plain,
    ],
    imports: [COLOR, plain.path],
    tags: `go_deps.gazelle_default_attributes(build_extra_args = ["-exclude=spare.go"])
go_deps.gazelle_override(
    path = "${COLOR}",
    build_file_generation = "on",
    directives = ["gazelle:build_tags simd", "gazelle:exclude old.go", "gazelle:proto disable", "gazelle:resolve go lib.test/own @//own:lib"],
)
`,
  });
  const { needless, left } = await project.json("migrate");
  expect([needless.length, left]).toEqual([2, []]);
  expect(project.list(`vendor/${COLOR}`).filter((file) => file.endsWith(".go"))).toEqual([
    "color.go",
    "simd.go",
    "simd/s.go",
    "spare.go",
  ]);
  expect(entryOf(project, plain.path).exclude).toEqual(["spare.go"]);
  expect(loadWorkspace(project.root).settings.resolve.get("lib.test/own")).toBe("//own:lib");
  expect(project.read("MODULE.bazel")).toBe(`${RULES}\n${VENDORED}`);
});

test("takes the highest version among go.mod and the module tags, and keeps go.mod's unused requirements", async () => {
  const [tool, newerTool] = ["v1.0.0", "v1.5.0"].map((version) =>
    moduleWith(`lib.test/tool@${version}`, [], ["cmd/gen"]),
  );
  const [idle, newer] = [moduleWith("lib.test/idle@v1.0.0", [""]), color({}, "v1.2.0")];
  const pin = ({ path, version, sum }) => `go_deps.module(path = "${path}", version = "${version}", sum = "${sum}")\n`;
  const project = await onGoDeps({
    required: [color(), idle],
    others: [tool, newerTool, newer],
    tags: `${pin(tool)}${pin(newer)}${pin(idle)}use_repo(go_deps, "test_lib_idle", "test_lib_tool")\n`,
    files: { "defs.bzl": 'GENERATOR = "@test_lib_tool//cmd/gen"\n' },
  });
  await project.ok("migrate");
  expect(entryOf(project, tool.path)).toMatchObject({ version: "v1.0.0", sum: tool.sum, packages: [{ binary: true }] });
  expect(entryOf(project).version).toBe("v1.2.0");
  expect(project.read("MODULE.bazel")).toBe(`${RULES}\n${VENDORED}use_repo(vendored, "test_lib_tool")\n`);
  expect(await findingsOf(project)).toEqual([]);
});

test("an unused module with an override stays in go.mod", async () => {
  const project = await onGoDeps({ imports: [], tags: patched("//:tint.diff"), files: { "tint.diff": PATCH } });
  const goMod = project.read("go.mod");
  expect((await project.json("migrate")).needless[0].message).toContain("nothing in the workspace uses the module");
  expect(project.read("go.mod")).toBe(goMod);
});

test("turns an archive of a fork into a replacement", async () => {
  const files = { "go.mod": `module ${COLOR}\n`, "color.go": "package color // forked\n" };
  const project = await onGoDeps({
    others: [goModule("github.com/us/color@v1.0.1", files)],
    tags: `go_deps.archive_override(path = "${COLOR}", strip_prefix = "color-1.0.1", urls = ["https://github.com/us/color/archive/refs/tags/v1.0.1.tar.gz"])\n`,
  });
  expect((await project.json("migrate")).left).toEqual([]);
  expect(project.read(`vendor/${COLOR}/color.go`)).toContain("forked");
  expect(await findingsOf(project)).toEqual([]);
});

test("go_env's proxy is used and recorded, and its other variables are named", async () => {
  const project = await onGoDeps();
  const tag = `go_deps.config(go_env = {"GOPROXY": "${project.proxy.url}", "GONOSUMDB": "lib.test"})\n`;
  project.write({ "MODULE.bazel": project.read("MODULE.bazel") + tag });
  project.env.GOPROXY = "off";
  const { left } = await project.json("migrate");
  expect(left.map(({ hint }) => hint)).toEqual([expect.stringContaining("go env -w 'GONOSUMDB=lib.test'")]);
  expect(project.exists(`vendor/${COLOR}/color.go`)).toBe(true);
  expect(project.read("MODULE.bazel")).toContain(tag);
});

describe("a tag that cannot be carried over", () => {
  test("stays with a version for go_deps, is a finding, and goes once the hint is followed", async () => {
    const project = await onGoDeps({ tags: patched("@elsewhere//:tint.diff") });
    expect(places((await project.json("migrate")).left)).toEqual(["MODULE.bazel:6"]);
    const module = project.read("MODULE.bazel");
    expect(module).toContain(
      `${patched("@elsewhere//:tint.diff")}go_deps.module(\n    indirect = True,\n    path = "${COLOR}",`,
    );
    expect(module).not.toContain(FROM_FILE);
    expect(await findingsOf(project)).toEqual([expect.stringContaining("reach only go_deps's copy")]);
    await project.ok("migrate");
    expect(project.read("MODULE.bazel")).toBe(module);

    project.write({ "tint.diff": PATCH, "MODULE.bazel": module.replace("@elsewhere", "") });
    await project.ok("migrate");
    expect([project.read("MODULE.bazel"), entryOf(project).patches]).toEqual([`${RULES}\n${VENDORED}`, ["tint.diff"]]);
  });

  test.each([
    ["a loop", `[go_deps.module_override(path = p, patches = f) for p, f in FIXES.items()]\n`],
    ["a computed value", `go_deps.module_override(path = "${COLOR}", patches = ["//:%s.diff" % NAME])\n`],
    ["an unknown attribute", `go_deps.module_override(path = "${COLOR}", pre_patches = ["//:a.diff"])\n`],
    ["an unknown directive", `go_deps.gazelle_override(path = "${COLOR}", directives = ["gazelle:map_kind a b c"])\n`],
    ["an archive on some server", `go_deps.archive_override(path = "${COLOR}", urls = ["https://files.test/c.zip"])\n`],
  ])("is named and stays: %s", async (_, tags) => {
    const project = await onGoDeps({ tags });
    expect(places((await project.json("migrate")).left)).toContain("MODULE.bazel:6");
    expect(project.read("MODULE.bazel")).toContain(tags);
    expect(project.read("MODULE.bazel")).toMatch(/go_deps\.(from_file|module)\(/);
  });
});

test("serves programs, data files and a module's own target names, and keeps what scripts run", async () => {
  const project = await onGoDeps({
    required: [
      color({ "themes/dark.json": "{}", "v.1/v.go": goFile("v"), "cmd/show/m.go": COMMAND, "cmd/lint/m.go": COMMAND }),
    ],
    tags: USE_REPO,
    build: `${rule(
      "go_test",
      "t",
      ["@test_lib_color//:palette", "@test_lib_color//v.1:v_1"],
      'data = ["@test_lib_color//themes:dark.json"], ',
    )}genrule(name = "g", cmd = "$(location @test_lib_color//cmd/show) > $@")\n`,
    files: {
      "lint.sh": "bazel run @test_lib_color//cmd/lint -- .\n",
      "path.go": 'package app\n\nconst p = "test_lib_color/themes/dark.json"\n',
    },
  });
  const { left } = await project.json("migrate");
  expect(left.map(({ hint }) => hint)).toEqual([expect.stringContaining(`_main/vendor/${COLOR}/themes/dark.json`)]);
  expect(project.read("vendor/repos.bzl")).toContain(`
        "": {"color": ":color", "go_default_library": ":color", "palette": ":color"},
        "cmd/lint": {"go_default_library": "cmd/lint:lint_lib", "lint": "cmd/lint:lint", "lint_lib": "cmd/lint:lint_lib"},
        "cmd/show": {"go_default_library": "cmd/show:show_lib", "show": "cmd/show:show", "show_lib": "cmd/show:show_lib"},
        "themes": {"dark.json": "themes:dark.json"},
        "v.1": {"go_default_library": "v.1:v.1", "v.1": "v.1:v.1", "v_1": "v.1:v.1"},
`);
  const migrated = project.snapshot();
  await project.ok("tidy");
  expect(project.snapshot()).toEqual(migrated);
  expect(await findingsOf(project)).toEqual([]);
});

test("takes over a tree of `go mod vendor`, with Gazelle's names for its libraries", async () => {
  const project = await onGoDeps({
    build: rule("go_library", "go_default_library", [`//vendor/${COLOR}:go_default_library`]),
    files: {
      "MODULE.bazel": RULES,
      "vendor/modules.txt": `# ${COLOR} v1.0.0\n`,
      [`vendor/${COLOR}/color.go`]: "package color\n",
    },
  });
  await project.ok("migrate");
  expect(project.read(`vendor/${COLOR}/BUILD.bazel`)).toContain('name = "go_default_library"');
  expect([project.read("MODULE.bazel"), await findingsOf(project)]).toEqual([RULES, []]);
});

test("mends the ignore files that hide vendor/, and names a gazelle:exclude", async () => {
  const project = await onGoDeps({
    build: "# gazelle:exclude vendor/**\n",
    files: { ".bazelignore": "web\nvendor/\n", ".gitignore": "vendor/\n*.log\n" },
  });
  expect(places((await project.json("migrate")).left)).toEqual(["BUILD.bazel:1"]);
  expect([project.read(".bazelignore"), project.read(".gitignore")]).toEqual(["web\n", "vendor/\n!/vendor/\n*.log\n"]);
});

test("adds rules_cc for a module that ships a C library", async () => {
  const cgo = 'package color\n\n// #cgo LDFLAGS: ${SRCDIR}/libtint.a\nimport "C"\n';
  const project = await onGoDeps({ required: [color({ "cgo.go": cgo, "libtint.a": "!<arch>\n" })] });
  await project.ok("migrate");
  expect(project.read("MODULE.bazel")).toContain('bazel_dep(name = "rules_cc"');
  expect(await findingsOf(project)).toEqual([]);
});

test("takes versions and patches from go_repository calls, and moves a deps.bzl of macros aside", async () => {
  const { sum } = color();
  const macros = `def go_dependencies():
    go_repository(name = "paint", importpath = "${COLOR}", version = "v1.0.0", sum = "${sum}", patches = ["//:tint.diff"], patch_args = ["-p1"])
    go_repository(name = "idle", importpath = "lib.test/idle", version = "v1.0.0", sum = "${sum}")
`;
  const project = await onGoDeps({
    others: [color({}, "v1.9.0")],
    build: `# gazelle:prefix example.com/app\n${rule("go_library", "app", ["@paint//:color"])}`,
    files: {
      WORKSPACE: 'load("//:deps.bzl", "go_dependencies")\n\ngo_dependencies()\n',
      "deps.bzl": macros,
      "tint.diff": PATCH,
    },
  });
  for (const file of ["MODULE.bazel", "go.mod", "go.sum"]) project.remove(file);
  expect(places((await project.json("migrate")).left)).toEqual(["go_repositories.bzl:2"]);
  expect(loadWorkspace(project.root).modules).toMatchObject([
    { name: COLOR, version: "v1.0.0", sum, patches: ["tint.diff"] },
  ]);
  expect(project.read("go_repositories.bzl")).toBe(macros);
  expect(project.read("WORKSPACE")).toContain('load("//:go_repositories.bzl"');
});
