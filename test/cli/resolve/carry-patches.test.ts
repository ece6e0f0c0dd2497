import { expect, test } from "vitest";
import { diffOf, numbered } from "../../support/merges.js";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { LIB, libScenario, OTHER } from "../../support/scenarios/patch.js";

const USER = "example.com/user";
const FILE = `vendor/${LIB}/lib.go`;
const source = (changes, ...imports) => `${goFile("lib", ...imports)}/*\n${numbered(changes)}*/\n`;
const FIX = `Why we need it.\n\n${diffOf({ "lib.go": source() }, { "lib.go": source({ 10: "fixed" }) })}`;

/** LIB is synced at v1.0.0 with `patch`, and has the files `next` at v1.1.0. USER v1.1.0 needs that version. */
async function synced(next, { patch = FIX, old = {}, fields = {}, files = {} } = {}) {
  const needsLib = `module ${USER}\n\ngo 1.22\n\nrequire ${LIB} v1.1.0\n`;
  const s = await scenario({
    modules: [
      goModule(`${LIB}@v1.0.0`, { "lib.go": source(), ...old }),
      goModule(`${LIB}@v1.1.0`, next),
      ...["v1.0.0", "v1.1.0"].map((version) => goModule(`${OTHER}@${version}`, { "other.go": goFile("other") })),
      goModule(`${USER}@v1.0.0`, { "user.go": goFile("user") }),
      goModule(`${USER}@v1.1.0`, { "user.go": goFile("user", LIB), "go.mod": needsLib }),
    ],
    files: {
      "deps.bzl": depsBzl(
        { name: LIB, version: "v1.0.0", patches: ["fix.patch"], packages: [LIB], ...fields },
        ...[OTHER, USER].map((name) => ({ name, version: "v1.0.0", packages: [name] })),
      ),
      "fix.patch": patch,
      "main.go": goFile("main", LIB, OTHER, USER),
      ...files,
    },
  });
  await s.ok("sync");
  return s;
}

const NEARBY = { "lib.go": source({ 8: "new", 12: "new" }) };
const MERGED = source({ 8: "new", 10: "fixed", 12: "new" });
const CLASHING = { "lib.go": source({ 10: "clash" }) };
const firstCommand = (output) => /`vendeps ([^`]+)`/.exec(output)[1].split(" ");

test.each([[["update"]], [["add", `${USER}@v1.1.0`]]])(
  "%j merges a patch into the new version, and undo takes that back",
  async (command) => {
    const s = await synced(NEARBY);
    const before = s.snapshot();
    expect((await s.json(...command, "--dry-run")).patches).toEqual([
      {
        kind: "go",
        module: LIB,
        version: "v1.1.0",
        patch: "fix.patch",
        change: "merged",
        files: [{ path: "lib.go", outcome: "merged" }],
      },
    ]);
    expect(s.snapshot()).toEqual(before);
    expect(await s.ok(...command)).toMatchObject({
      stdout: expect.stringContaining(`Merged fix.patch into ${LIB} v1.1.0`),
      stderr: "",
    });
    expect(s.read(FILE)).toBe(MERGED);
    expect(s.read("fix.patch")).toBe(`Why we need it.\n\n${diffOf(NEARBY, { "lib.go": MERGED })}`);
    await s.ok("undo");
    expect(s.snapshot()).toEqual(before);
  },
);

test("tidy merges a patch after a bump in go.mod", async () => {
  const goMod = (version) =>
    `module example.com/app\n\ngo 1.22\n\nrequire (\n\t${LIB} ${version}\n\t${OTHER} v1.0.0\n\t${USER} v1.0.0\n)\n`;
  const s = await synced(NEARBY, { files: { "go.mod": goMod("v1.0.0") } });
  s.write({ "go.mod": goMod("v1.1.0") });
  await s.ok("tidy");
  expect(s.read(FILE)).toBe(MERGED);
});

test("after a version is changed by hand, sync names the command that merges", async () => {
  const s = await synced({ "core.go": source() });
  s.write({ "deps.bzl": s.read("deps.bzl").replace("v1.0.0", "v1.1.0") });
  await s.ok(...firstCommand((await s.run("sync")).stderr));
  expect(s.read(`vendor/${LIB}/core.go`)).toBe(source({ 10: "fixed" }));
});

test("a patch that upstream has taken in leaves deps.bzl, and its file stays", async () => {
  const s = await synced({ "lib.go": MERGED });
  expect((await s.ok("update", "--quiet")).stderr).toContain("fix.patch: upstream has taken this patch in");
  expect([s.read(FILE), s.read("fix.patch")]).toEqual([MERGED, FIX]);
  expect(s.read("deps.bzl")).not.toContain("patches");
});

test("a conflict holds back the module and those that need it, and the hints lead to a resolved patch", async () => {
  const s = await synced(CLASHING);
  const { stdout, stderr } = await s.ok("update");
  expect(stdout).toContain(`~ ${OTHER} v1.0.0 -> v1.1.0`);
  expect(stdout).toContain(`Held back ${LIB} v1.1.0: fix.patch conflicts with it.`);
  expect(stdout).toContain(`Held back ${USER} v1.1.0`);
  expect([s.read("fix.patch"), s.read("deps.bzl").includes("hold")]).toEqual([FIX, false]);

  expect((await s.ok(...firstCommand(stderr))).stderr).toContain(`${FILE}: fix.patch conflicts`);
  await s.ok("sync", "--no-cache");
  expect(s.read(FILE)).toBe(source({ 10: "<<<<<<< upstream v1.1.0\nclash\n=======\nfixed\n>>>>>>> your patches" }));
  expect(await s.json("check")).toMatchObject({ ok: false, findings: [{ type: "patch-conflict", module: LIB }] });
  expect(await s.run("patch", LIB)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`${FILE}:12: this line is a merge-conflict marker`),
  });

  s.write({ [FILE]: source({ 10: "both" }), [`vendor/${LIB}/more.go`]: goFile("lib") });
  expect(await s.json("patch", LIB, "--name", "more")).toMatchObject({
    patch: "patches/more.patch",
    resolved: ["fix.patch"],
    warnings: [],
  });
  expect(s.read("fix.patch")).toBe(`Why we need it.\n\n${diffOf(CLASHING, { "lib.go": source({ 10: "both" }) })}`);
  await s.ok("check", "--strict");
});

test.each([[["update", LIB]], [["add", `${USER}@v1.1.0`]]])(
  "%j stops at a conflict, and its hint works",
  async (command) => {
    const s = await synced(CLASHING);
    const before = s.snapshot();
    const { code, stderr } = await s.run(...command);
    expect([code, s.snapshot()]).toEqual([2, before]);
    await s.ok(...firstCommand(stderr));
    s.write({ [FILE]: CLASHING["lib.go"] });
    expect((await s.ok("patch", LIB)).stderr).toContain("nothing is left of this patch");
    expect(s.read("deps.bzl")).not.toContain("patches");
  },
);

test("a conflict among the imports loses neither side's packages", async () => {
  const patch = diffOf({ "lib.go": source() }, { "lib.go": source({}, `${LIB}/ours`), "ours/ours.go": goFile("ours") });
  const next = { "lib.go": source({}, `${LIB}/theirs`), "theirs/theirs.go": goFile("theirs") };
  const s = await synced(next, { patch, fields: { packages: [LIB, `${LIB}/ours`] } });
  await s.ok("update", LIB, "--leave-conflicts");
  expect(s.list(`vendor/${LIB}`)).toEqual(expect.arrayContaining(["ours/ours.go", "theirs/theirs.go"]));
});

test("a conflict in a file that is not vendored is given up, with a warning", async () => {
  const patch = FIX + diffOf({ "docs/NEWS": "old\n" }, { "docs/NEWS": "ours\n" });
  const s = await synced({ "lib.go": source(), "docs/NEWS": "theirs\n" }, { patch, old: { "docs/NEWS": "old\n" } });
  expect((await s.ok("update")).stderr).toContain("gave up the change to docs/NEWS");
  expect(s.read("fix.patch")).toBe(FIX);
});

test("a conflict holds the module back if only the patch's side of the file is vendored", async () => {
  const ignored = (tags) => ({ "gen.go": `//go:build ${tags}\n\n${goFile("lib")}` });
  const patch = diffOf(ignored("ignore"), ignored("linux"));
  const s = await synced({ "lib.go": source(), ...ignored("ignore && linux") }, { patch, old: ignored("ignore") });
  expect((await s.ok("update")).stdout).toContain(`Held back ${LIB}`);
});

test("hand edits that a merge replaces are named", async () => {
  const s = await synced(NEARBY);
  s.write({ [FILE]: source({ 1: "by hand" }) });
  expect((await s.ok("update")).stderr).toContain("replaced hand edits");
});

test("a package with a build_file is named when it gains or loses sources", async () => {
  const next = { "lib.go": source(), "new.go": goFile("lib"), "README.md": "", "sub/sub.go": goFile("sub") };
  const s = await synced(next, {
    old: { "gone.s": "" },
    fields: { packages: [{ name: LIB, build_file: "lib.BUILD" }] },
    files: { "lib.BUILD": 'go_library(name = "lib", srcs = ["lib.go", "gone.s"])\n' },
  });
  expect((await s.ok("update")).stderr).toContain(`lib.BUILD: ${LIB} gains new.go and loses gone.s at v1.1.0`);
});

test("patch leaves out editors' files, unless the module has them or include names them", async () => {
  const s = await libScenario({ "own.orig": "a\n" }, { include: ["own.orig", "wanted.bak"] });
  await s.ok("sync");
  const names = [
    "lib.go~",
    ".lib.go.swp",
    "#lib.go#",
    "lib.go.orig",
    "lib.go.rej",
    "lib_BASE_123.go",
    "own.orig",
    "wanted.bak",
  ];
  s.write(Object.fromEntries(names.map((name) => [`vendor/${LIB}/${name}`, name.endsWith("swp") ? "\0" : "b\n"])));
  const { files, warnings } = await s.json("patch", LIB);
  expect(files.map(({ path }) => path)).toEqual(["own.orig", "wanted.bak"]);
  expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining("lib.go~")]);
});

test("patch refuses new conflict markers, but not a file's own", async () => {
  const markers = "<<<<<<< a\nx\n=======\ny\n>>>>>>> b\n";
  const s = await libScenario({ "sample.txt": markers }, { include: ["*.txt"] });
  await s.ok("sync");
  s.write({ [`vendor/${LIB}/sample.txt`]: markers + markers });
  expect(await s.run("patch", LIB)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("sample.txt:6: this line"),
  });
  s.write({ [`vendor/${LIB}/sample.txt`]: `Heading\n=======\n${markers}` });
  await s.ok("patch", LIB);
});
