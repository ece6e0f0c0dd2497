// What cannot be expressed is said, with the file at fault and the field that mends it.
import { expect, test } from "vitest";
import { goFile } from "../support/modules.js";
import { oneModule } from "../support/vendored.js";

const PLAIN = { "m.go": goFile("m") };
const withC = (...lines) => `package m\n\n/*\n${lines.join("\n")}\n*/\nimport "C"\n`;
const embedding = (pattern) => `${goFile("m", "embed")}\n//go:embed ${pattern}\nvar files embed.FS\n`;
const root = (fields) => ({ packages: [{ name: "", ...fields }] });

/** One message, and the hint on the line below it. */
function expectProblem(stderr, message, hint) {
  const lines = stderr.split("\n");
  const index = lines.findIndex((line) => line.includes(message));
  expect(lines[index], stderr).toMatch(/deps\.bzl:\d+:\d+/);
  expect(lines[index + 1]).toContain(hint);
}

test.each([
  [
    "m/m.go imports example.com/absent, which no package",
    "vendeps add example.com/absent",
    { "m.go": goFile("m", "example.com/absent") },
  ],
  ["`deps` of example.com/m lists example.com/absent", "[resolve]", PLAIN, root({ deps: ["example.com/absent"] })],
  ["m/m.go embeds absent/*, which matches no file", "`exclude`", { "m.go": embedding("absent/*") }],
  ["m/m.go embeds ../up, which is not a valid pattern", "`patches`", { "m.go": embedding("../up") }],
  ["m/z.go is in package z, but m.go beside it is in package m", "`exclude`", { ...PLAIN, "z.go": goFile("z") }],
  ["has no package example.com/m/docs", "`directories`", { "docs/a.md": "" }, { packages: ["docs"] }],
  ["example.com/m is marked `binary`, but is not a main package", "`binary`", PLAIN, root({ binary: true })],
  ["`embed` of example.com/m names absent.txt", "`embed`", PLAIN, root({ embed: ["absent.txt"] })],
  ["`test_data` of example.com/m names absent/in.txt", "`test_data`", PLAIN, root({ test_data: ["absent/in.txt"] })],
  ["has no files to vendor in example.com/m/absent", "`exclude`", PLAIN, { directories: [{ name: "absent" }] }],
])("error: %s", async (message, hint, files, fields) => {
  const project = await oneModule(files, fields);
  const { code, stderr } = await project.run("sync");
  expectProblem(stderr, message, hint);
  expect(code).toBe(2);
  expect(project.list()).toEqual(["deps.bzl"]);
});

test.each([
  [
    "m/m_plan9.go imports example.com/absent",
    "vendeps add",
    { ...PLAIN, "m_plan9.go": goFile("m", "example.com/absent") },
  ],
  ["m/m.go imports newstd/thing", "[resolve]", { "m.go": goFile("m", "newstd/thing") }],
  [
    "m/bad.go does not compile: its //go:build line is malformed",
    "`patches`",
    { ...PLAIN, "bad.go": "//go:build a b\npackage m\n" },
  ],
  ["m/m.go has a malformed line: #cgo NOFLAGS: -x", "`patches`", { "m.go": withC("#cgo NOFLAGS: -x") }],
  ['m/m.go has the linker option "-L/opt/my libs"', "`clinkopts`", { "m.go": withC('#cgo LDFLAGS: "-L/opt/my libs"') }],
  ["m/m.go gives the linker obj/x.o", "`cdeps`", { "m.go": withC("#cgo LDFLAGS: ${SRCDIR}/obj/x.o"), "obj/x.o": "" }],
  ["m/sum.f90 is a kind of source that rules_go does not build", "`cdeps`", { "m.go": withC(), "sum.f90": "" }],
  [
    "m/fast.s is Go assembly in a package that also imports",
    "`exclude`",
    { "m_darwin.go": withC(), "fast.s": "TEXT ·f(SB),0,$0\n" },
  ],
  ["`copts` of example.com/m has no effect", "`tags`", PLAIN, root({ copts: ["-O3"] })],
  ["`embed_globs` of example.com/m has the glob *.css", "Correct", PLAIN, root({ embed_globs: ["*.css"] })],
  [
    "m/start/BUILD.bazel is embedded, but Bazel takes it for a package",
    "`exclude`",
    { "m.go": embedding("start"), "start/BUILD.bazel": "" },
  ],
  ["m/BUILD.bazel is needed, but is left out of the rules", "`exclude`", { "m.go": embedding("*"), "BUILD.bazel": "" }],
  [
    "use files of example.com/m/a, which has a `build_file`: a.go",
    "exports_files",
    { "m.go": embedding("a"), "a/a.go": goFile("a") },
    { packages: ["", { name: "a", build_file: "a.BUILD" }] },
  ],
  ["m/m_plan9.go embeds absent.bin", "`patches`", { ...PLAIN, "m_plan9.go": embedding("absent.bin") }],
  [
    "m/m.go has the CFLAGS -fplugin=x.so, which the go command refuses",
    "run code",
    { "m.go": withC("#cgo CFLAGS: -O2 -fplugin=x.so") },
  ],
])("warning: %s", async (message, hint, files, fields) => {
  const project = await oneModule(files, fields, { "a.BUILD": "" });
  expectProblem((await project.ok("sync")).stderr, message, hint);
  expect(project.library("m").importpath).toBe("example.com/m");
});

test.each([
  ["m/m_test.go imports example.com/absent", goFile("m", "example.com/absent")],
  ["m/m_test.go embeds absent.txt", embedding("absent.txt")],
])("no go_test: %s", async (message, source) => {
  const project = await oneModule({ ...PLAIN, "m_test.go": source });
  expectProblem((await project.ok("sync")).stderr, message, "`no_tests = True`");
  expect(project.rules("m").map(({ kind }) => kind)).toEqual(["load", "go_library"]);
});

test("a package that a newer Go may have is not sent to `add`", async () => {
  const project = await oneModule({ "m.go": goFile("m", "crypto/later") });
  expectProblem((await project.ok("sync")).stderr, "it is taken to be a standard package", "If your Go lacks it");
});

test("a bundled library needs rules_cc in MODULE.bazel", async () => {
  const rulesGo = 'bazel_dep(name = "rules_go")\n';
  const files = { "m.go": withC("#cgo LDFLAGS: -Llib -lx"), "lib/libx.a": "" };
  const project = await oneModule(files, {}, { "MODULE.bazel": rulesGo });
  expectProblem((await project.ok("sync")).stderr, "links example.com/m/lib/libx.a", 'bazel_dep(name = "rules_cc"');
  expect(await unbuildable(project)).toEqual([expect.stringContaining("through rules_cc")]);
  project.write({ "MODULE.bazel": `${rulesGo}bazel_dep(name = "rules_cc")\n` });
  expect(await unbuildable(project)).toEqual([]);
});

async function unbuildable(project) {
  const { findings } = JSON.parse((await project.run("check", "--json")).stdout);
  return findings.filter(({ type }) => type === "unbuildable").map(({ message }) => message);
}

test("what cannot be built is a finding of check until it is settled", async () => {
  const files = { "m.go": withC("#cgo pkg-config: libusb-1.0"), "m_windows.go": goFile("m", "example.com/absent") };
  const project = await oneModule(files);
  await project.ok("sync");
  expect(await unbuildable(project)).toEqual([
    expect.stringContaining("asks pkg-config for libusb-1.0"),
    expect.stringContaining("imports example.com/absent"),
  ]);
  const settled = 'package(name = "example.com/m", cdeps = ["@usb"]),';
  project.write({
    "deps.bzl": project.read("deps.bzl").replace(/(packages = \[\s*)"example.com\/m",?/, `$1${settled}`),
    "vendeps.toml": '[resolve]\n"example.com/absent" = "//absent"\n',
  });
  await project.ok("sync");
  expect(await unbuildable(project)).toEqual([]);
  expect(project.read("vendor/manifest.bzl")).not.toContain("unbuildable");
});
