import { expect, test } from "vitest";
import { overlayTree } from "../../src/base/file-tree.js";
import { idlePatchWarnings } from "../../src/execute/stage/idle-patches.js";
import { applyPatches } from "../../src/patch/apply-patches.js";
import { scratchFolder } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { patched, text, treeOf } from "../support/patches.js";
import { LIB, libScenario } from "../support/scenarios/patch.js";

/** A diff of one hunk, with the counts that its lines give. */
function diff(path, ...lines) {
  const count = (other) => lines.filter((line) => !line.startsWith(other)).length;
  return text(`--- a/${path}`, `+++ b/${path}`, `@@ -1,${count("+")} +1,${count("-")} @@`, ...lines);
}

const SOURCE = diff("lib.go", " package lib", "+// Mended.");
const CDEPS = diff("BUILD.bazel", " go_library(", '+    cdeps = ["@zlib"],', '     name = "lib",');
const NO_OPTIONS = { cdeps: [], copts: [], clinkopts: [] };

async function warningsOf(patch, { files = {}, kept = ["lib.go"], fields = {} } = {}) {
  const tree = treeOf({ "lib.go": "package lib\n", ...files });
  const patches = [{ name: "p.patch", content: Buffer.from(patch) }];
  const result = await applyPatches(testHost(), tree, patches, [], scratchFolder, { skipBazelFiles: true });
  const module = { kind: "go", name: LIB, packages: [{ name: LIB, ...NO_OPTIONS, ...fields }] };
  return idlePatchWarnings(result, overlayTree(result.changes, tree), kept, module);
}

test.each([
  [[" go_library(", '+    cdeps = ["@zlib"],'], "cdeps", `package(name = "${LIB}", cdeps = ["@zlib"]).`],
  [["     copts = [", '         "-O2",', '+        "-DX=\\"y\\"",', "     ],"], "copts", 'copts = ["-DX=\\"y\\""]'],
  [['-    clinkopts = ["-lm"],', '+    clinkopts = ["-lm", "-lz"],'], "clinkopts", 'clinkopts = ["-lz"]'],
  [['+    cppopts = ["-Ia"], cxxopts = ["-Ib"],'], "cppopts, cxxopts", 'copts = ["-Ia", "-Ib"]'],
  [['-    copts = ["-msse4"],'], "copts", "If you need copts, give the package a `build_file`."],
  [["+    clinkopts = select({", '+        "//os:linux": ["-ldl"],', "+    }),"], "clinkopts", "`build_file`"],
  [
    ["+cc_library(", '+    copts = ["-w"],', "+)", " go_library(", '+    cdeps = [":c"],'],
    "cdeps, a cc_library rule",
    "need the cc_library rule, cdeps,",
  ],
  [['+    srcs = ["more.go"],', "+    cgo = True,"], "srcs, cgo", "has all that already"],
  [['         "a.go",', '+        "b.go",'], '"b.go"', "the other lines"],
])("skipped hunks are named, with what to write: %j", async (lines, held, hint) => {
  const [warning, ...others] = await warningsOf(SOURCE + diff("BUILD.bazel", ...lines));
  expect(others).toEqual([]);
  expect(warning.at).toEqual({ file: "p.patch", line: 6 });
  expect(warning.message.split("; they held ")[1]).toBe(held);
  expect(warning.hint).toContain(hint);
});

test("the advice takes the package's entry into account", async () => {
  const hintWith = async (fields) => (await warningsOf(CDEPS, { fields }))[0].hint;
  expect(await hintWith({ cdeps: ["@png"] })).toContain('cdeps = ["@png", "@zlib"]');
  expect(await hintWith({ cdeps: ["@zlib"] })).toContain("has all that already");
  expect(await hintWith({ buildFile: "lib.BUILD" })).toContain("Make the change in lib.BUILD");
});

test("a Bazel file that is vendored must take its hunks", async () => {
  const embedding = (content) => ({ files: { "BUILD.bazel": content }, kept: ["lib.go", "BUILD.bazel"] });
  expect(await warningsOf(CDEPS, embedding('go_library(\n    name = "lib",\n'))).toEqual([]);
  const failing = diff("BUILD.bazel", "-old", "+new");
  await expect(warningsOf(failing, embedding("other\n"))).rejects.toThrow("which the module embeds");
});

test("a new BUILD file does not clash with a folder named build", async () => {
  const adding = text("--- /dev/null", "+++ b/BUILD", "@@ -0,0 +1 @@", "+filegroup()");
  expect(await warningsOf(adding, { files: { "build/x": "" } })).toHaveLength(1);
});

test("other files that are patched and then dropped are named", async () => {
  const files = { "go.mod": "a\n", "lib_test.go": "a\n", "gone.md": "a\n" };
  const gone = text("--- a/gone.md", "+++ /dev/null", "@@ -1 +0,0 @@", "-a");
  const warnings = await warningsOf(SOURCE + diff("go.mod", "-a", "+b") + diff("lib_test.go", "-a", "+b") + gone, {
    files,
  });
  expect(warnings.map(({ message }) => message)).toEqual([
    `the patch changes go.mod of ${LIB}, which is not vendored, so only its \`go\` line counts`,
    `the patch changes lib_test.go of ${LIB}, which is not vendored, so that change has no effect`,
  ]);
});

test("nothing is skipped unless the caller asks for it", async () => {
  await expect(patched(testHost(), {}, CDEPS)).rejects.toThrow("which the module does not have");
});

test("sync applies the source hunks of a patch that was made for Gazelle's BUILD files", async () => {
  const s = await libScenario({}, { patches: ["p.patch"] });
  s.write({ "p.patch": CDEPS + SOURCE });
  expect((await s.ok("sync")).stderr).toContain(`p.patch:1: skipped the hunks for BUILD.bazel of ${LIB}`);
  expect(s.read(`vendor/${LIB}/lib.go`)).toBe("package lib\n// Mended.\n");
  await s.ok("verify");
});
