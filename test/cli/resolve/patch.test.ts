import { symlinkSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { digestDirectory } from "../../../src/plan/digest.js";
import { listFiles, scratchFolder } from "../../support/folders.js";
import { goFile, goModule, MIT_LICENSE } from "../../support/modules.js";
import { text } from "../../support/patches.js";
import { depsBzl, listBzl, scenario } from "../../support/scenario.js";
import { editedInRounds, editHistory, LIB, libScenario, makeExecutable, OTHER } from "../../support/scenarios/patch.js";

const VENDORED = `vendor/${LIB}`;
const PATCH = "patches/example.com_lib.patch";
const EDITED = `${goFile("lib")}\nconst Edited = true\n`;
const FILES = {
  "old.go": goFile("lib"),
  "run.sh": "true\n",
  "logo.png": "\0png",
  "lib_test.go": goFile("lib"),
  "docs/guide.md": "guide\n",
  "sub/sub.go": goFile("sub"),
};

async function synced(fields = {}) {
  const s = await libScenario(FILES, fields);
  await s.ok("sync");
  return s;
}

function edit(s, files) {
  for (const [path, content] of Object.entries(files)) {
    if (content === null) s.remove(`${VENDORED}/${path}`);
    else s.write({ [`${VENDORED}/${path}`]: content });
  }
}

function editDeps(s, from, to) {
  s.write({ "deps.bzl": s.read("deps.bzl").replace(from, to) });
}

async function expectRefusal(s, args, ...words) {
  const before = s.snapshot();
  const { code, stdout, stderr } = await s.run("patch", ...args);
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  for (const word of words) expect(stderr).toContain(word);
  expect(s.snapshot()).toEqual(before);
}

test("keeps changed, added and deleted files and modes, and undo takes it all back", async () => {
  const s = await synced();
  edit(s, { "lib.go": EDITED, "new.go": goFile("lib", OTHER), "old.go": null });
  makeExecutable(s, "run.sh");
  const edited = s.snapshot();
  s.env.GOPROXY = "off";
  expect(await s.ok("patch", LIB)).toMatchObject({
    stdout: text(
      ...["~ lib.go", "+ new.go", "- old.go", "~ run.sh"],
      ...[`Wrote ${PATCH}, deps.bzl.`, "Synced 2 modules: 2 files written, 0 removed."],
    ),
    stderr: "",
  });
  expect(s.read(PATCH).replace(/^index \w{12}\.\.\w{12}\n/gm, "")).toBe(
    text(
      ...["diff --git a/lib.go b/lib.go", "--- a/lib.go", "+++ b/lib.go"],
      ...["@@ -1,1 +1,3 @@", " package lib", "+", "+const Edited = true"],
      ...["diff --git a/new.go b/new.go", "new file mode 100644", "--- /dev/null", "+++ b/new.go"],
      ...["@@ -0,0 +1,3 @@", "+package lib", "+", `+import _ "${OTHER}"`],
      ...["diff --git a/old.go b/old.go", "deleted file mode 100644", "--- a/old.go", "+++ /dev/null"],
      ...["@@ -1,1 +0,0 @@", "-package lib"],
      ...["diff --git a/run.sh b/run.sh", "old mode 100644", "new mode 100755"],
    ),
  );
  expect(s.read("deps.bzl")).toContain(text("        patches = [", `            "${PATCH}",`, "        ],"));
  expect(s.read(`${VENDORED}/BUILD.bazel`)).toMatch(/"new.go".*"\/\/vendor\/example.com\/other"/s);
  await s.ok("check", "--strict");
  await s.ok("undo");
  expect(s.snapshot()).toEqual(edited);
});

test("random edits come back from the patches alone", async () => {
  const property = fc.asyncProperty(editHistory, async ([upstream, ...rounds]) => {
    const s = await editedInRounds(upstream, rounds);
    const patched = s.snapshot("vendor");
    s.remove("vendor");
    await s.ok("sync");
    const { "lib.go": _source, "BUILD.bazel": _build, LICENSE: _license, ...others } = s.snapshot(VENDORED);
    expect(others).toEqual(rounds.at(-1));
    expect(s.snapshot("vendor")).toEqual(patched);
  });
  await fc.assert(property, { seed: 6, numRuns: 8, endOnFailure: true });
});

test("a second patch holds only the later edits, under a name of its own", async () => {
  const s = await synced({ patch_args: ["-p0"] });
  edit(s, { "lib.go": EDITED });
  await s.ok("patch", `${VENDORED}/lib.go`);
  edit(s, { "run.sh": "false\n" });
  expect(await s.json("patch", LIB)).toMatchObject({
    module: LIB,
    patch: "patches/example.com_lib-2.patch",
    files: [{ path: "run.sh", change: "changed" }],
    warnings: [],
  });
  expect(s.read("patches/example.com_lib-2.patch")).toContain("--- run.sh\n");
  edit(s, { "run.sh": "exit\n" });
  await expectRefusal(s, [LIB, "--name", "example.com_lib"], `${PATCH} exists already`);
  for (const name of ["../out", "", "a:b"]) await expectRefusal(s, [LIB, "--name", name], "cannot name a patch");
  expect((await s.json("patch", LIB, "--name", "exit early.patch")).patch).toBe("patches/exit early.patch");
  await s.ok("verify");
});

test("--dry-run prints the patch that would be written", async () => {
  const s = await synced();
  edit(s, { "lib.go": EDITED });
  const before = s.snapshot();
  const { stdout } = await s.ok("patch", LIB, "--dry-run");
  expect(s.snapshot()).toEqual(before);
  await s.ok("patch", LIB);
  expect(stdout).toBe(s.read(PATCH));
});

test("edits in another module stay until it is their turn", async () => {
  const s = await synced();
  edit(s, { "lib.go": EDITED });
  s.write({ [`vendor/${OTHER}/other.go`]: "package other // mine\n" });
  expect((await s.ok("patch", LIB)).stderr).toContain(`Run \`vendeps patch ${OTHER}\` next.`);
  expect((await s.run("check")).code).toBe(1);
  expect((await s.ok("patch", OTHER)).stderr).toBe("");
  await s.ok("verify");
  expect(s.read(`vendor/${OTHER}/other.go`)).toBe("package other // mine\n");
});

test("a module inside another is not part of it", async () => {
  const inner = `${LIB}/v2`;
  const s = await scenario({
    modules: [
      goModule(`${LIB}@v1.0.0`, { "lib.go": goFile("lib") }),
      goModule(`${inner}@v2.0.0`, { "lib.go": EDITED }),
    ],
    files: {
      "deps.bzl": depsBzl(
        { name: LIB, version: "v1.0.0", packages: [LIB] },
        { name: inner, version: "v2.0.0", packages: [inner] },
      ),
    },
  });
  await s.ok("sync");
  edit(s, { "lib.go": EDITED, "v2/new.go": EDITED });
  expect((await s.json("patch", LIB)).files).toEqual([{ path: "lib.go", change: "changed" }]);
  expect((await s.json("patch", inner)).files).toEqual([{ path: "new.go", change: "added" }]);
});

test("a new import is vendored by the advice in the hint", async () => {
  const s = await synced();
  const importing = goFile("lib", `${OTHER}/more`, `${LIB}/mine`);
  edit(s, { "lib.go": goFile("lib", `${OTHER}/more`) });
  await expectRefusal(s, [LIB], `${OTHER}/more`, `\`vendeps patch ${LIB} --no-sync\`, then \`vendeps tidy\``);
  edit(s, { "lib.go": importing, "mine/mine.go": goFile("mine") });
  await expectRefusal(s, [LIB], "mine/mine.go: pruning would drop this file", "list its package");
  editDeps(s, `    "${LIB}",`, `    "${LIB}", "${LIB}/mine",`);
  await s.ok("patch", LIB, "--no-sync");
  expect((await s.ok("tidy")).stderr).toBe("");
  await s.ok("check", "--strict");
  expect(s.read(`${VENDORED}/lib.go`)).toBe(importing);
});

test("an edited BUILD file is left out of the patch, and generated again with a warning", async () => {
  const s = await synced();
  const generated = s.read(`${VENDORED}/BUILD.bazel`);
  edit(s, { "BUILD.bazel": "# mine\n" });
  await expectRefusal(s, [LIB], "only generated BUILD files were edited", "`build_file`");
  edit(s, { "lib.go": EDITED });
  expect((await s.ok("patch", LIB)).stderr).toContain("`build_file`");
  expect(s.read(PATCH)).not.toContain("BUILD");
  expect(s.read(`${VENDORED}/BUILD.bazel`)).toBe(generated);
});

test("converted line ends are kept, with a warning", async () => {
  const s = await synced();
  edit(s, { "lib.go": "package lib\r\n" });
  expect((await s.ok("patch", LIB)).stderr).toContain("puts CRLF line ends into lib.go");
  await s.ok("verify");
  expect(s.read(`${VENDORED}/lib.go`)).toBe("package lib\r\n");
});

test("files that deps.bzl has only now come to ask for do not count as deleted", async () => {
  const s = await synced();
  edit(s, { "docs/mine.md": "mine\n", "old.go": null });
  editDeps(s, "packages =", 'include = ["docs/**"], packages =');
  await expectRefusal(s, [LIB], "deleted ones cannot be told from new ones");
  edit(s, { "old.go": FILES["old.go"] });
  expect((await s.json("patch", LIB)).files).toEqual([{ path: "docs/mine.md", change: "added" }]);
  expect(s.list(`${VENDORED}/docs`)).toEqual(["guide.md", "mine.md"]);
});

test("works on a custom kind, and on a local folder", async () => {
  const s = await scenario({
    modules: [goModule(`${LIB}@v1.0.0`, { "a.proto": "old\n" })],
    files: {
      "vendeps.toml": text("[kinds.proto]", 'dir = "protos"', 'include = ["**/*.proto"]'),
      "deps.bzl":
        depsBzl({ name: LIB, version: "v1.0.0", replace: "./local", packages: [LIB] }) +
        listBzl("proto", { name: LIB, version: "v1.0.0" }),
      "local/lib.go": goFile("lib"),
    },
  });
  await s.ok("sync");
  s.write({ [`protos/${LIB}/a.proto`]: "new\n", [`${VENDORED}/lib.go`]: EDITED });
  await expectRefusal(s, [LIB], "is in the lists go and proto", `protos/${LIB}`);
  await s.ok("patch", `protos/${LIB}`);
  await s.ok("patch", VENDORED);
  await s.ok("verify");
  expect(s.snapshot()).toMatchObject({
    [`protos/${LIB}/a.proto`]: "new\n",
    [`${VENDORED}/lib.go`]: EDITED,
    "local/lib.go": goFile("lib"),
  });
  s.write({ "local/lib.go": `${goFile("lib")}// later\n` });
  await expectRefusal(s, [VENDORED], "./local changed");
});

test("edits in a tree of the original tool are kept as it is taken over", async () => {
  const s = await libScenario(FILES);
  edit(s, { ...FILES, "lib.go": goFile("lib"), LICENSE: MIT_LICENSE, "go.mod": `module ${LIB}\n\ngo 1.22\n` });
  const digest = await digestDirectory(s.root, VENDORED);
  s.write({ "vendor/manifest.bzl": depsBzl({ name: LIB, version: "v1.0.0", digest }) });
  edit(s, { "lib.go": EDITED, "BUILD.bazel": "# The original's.\n" });
  expect(await s.json("patch", LIB)).toMatchObject({ files: [{ path: "lib.go", change: "changed" }], warnings: [] });
  await s.ok("verify");
  expect(s.read(`${VENDORED}/lib.go`)).toBe(EDITED);
});

describe("refuses, and leaves the edits in place", () => {
  test.each([
    ["no edit", {}, "no file in vendor/example.com/lib differs"],
    ["a changed binary file", { "logo.png": "\0gif" }, "logo.png: it is a binary file"],
    ["a deleted binary file", { "logo.png": null }, 'Add "logo.png" to the module\'s `exclude`'],
    ["a test, while tests are off", { "new_test.go": EDITED }, "new_test.go: pruning would drop this file"],
    ["a change to a pruned file", { "docs/guide.md": "mine\n" }, 'add "docs/guide.md" to the module\'s `include`'],
    ["a file that is always dropped", { "go.mod": "module mine\n" }, "never vendored"],
    ["a name that Go forbids", { "aux.go": EDITED }, "Windows reserves"],
    ["Go source in a code page", { "lib.go": Buffer.from("package lib // caf\xe9\n", "latin1") }, "must be UTF-8"],
  ])("%s", async (_, files, words) => {
    const s = await synced();
    edit(s, files);
    await expectRefusal(s, [LIB], words);
  });

  test("a patches folder that leads out of the workspace", async () => {
    const s = await synced();
    const outside = scratchFolder();
    symlinkSync(outside, s.path("patches"));
    edit(s, { "lib.go": EDITED });
    await expectRefusal(s, [LIB], "patches");
    expect(listFiles(outside)).toEqual([]);
  });

  test("a link", async () => {
    const s = await synced();
    symlinkSync(s.path("main.go"), s.path(`${VENDORED}/link.go`));
    await expectRefusal(s, [LIB], "link.go: a module can have only plain files");
  });

  test("a module that is unknown, out of date or not vendored", async () => {
    const s = await synced();
    edit(s, { "lib.go": EDITED });
    await expectRefusal(s, ["example.com/lob"], `Did you mean ${LIB}?`);
    editDeps(s, "v1.0.0", "v1.1.0");
    await expectRefusal(s, [LIB], "its version changed from v1.0.0 to v1.1.0");
    s.remove(`vendor/${OTHER}`);
    await expectRefusal(s, [OTHER], "is not vendored");
  });
});
