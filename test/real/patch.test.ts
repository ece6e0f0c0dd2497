import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyPatches } from "../../src/patch/apply-patches.js";
import { writePatch } from "../../src/patch/write-patch.js";
import { scratchFolder, snapshot } from "../support/folders.js";
import { testHost } from "../support/host.js";
import { editsBetween, moduleFiles, patched, text, treeOf, withoutModes, writeSnapshot } from "../support/patches.js";
import { editedInRounds, editHistory, LIB, libScenario } from "../support/scenarios/patch.js";

const GIT_ENV = { GIT_CONFIG_GLOBAL: "/dev/null", GIT_CONFIG_NOSYSTEM: "1" };

function run(cwd, [program, ...args], input = undefined) {
  const env = { PATH: process.env.PATH, LC_ALL: "C", ...GIT_ENV };
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, input, env, encoding: "latin1" });
  if (error) throw error;
  return { status, stdout, stderr };
}

function fill(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const name of readdirSync(folder)) if (name !== ".git") rmSync(join(folder, name), { recursive: true });
  writeSnapshot(folder, files);
}

function hasHunks({ before, after }) {
  return String(before?.content ?? "") !== String(after?.content ?? "");
}

test("offsets, fuzz and failures are those of GNU patch", async () => {
  const folder = scratchFolder();
  const host = testHost();
  const line = fc.oneof(fc.constantFrom("}", "", "return"), fc.nat(40).map(String), fc.nat(40).map(String));
  const lines = (maxLength) => fc.array(line, { maxLength, size: "max" });
  const splices = fc.array(fc.tuple(fc.nat(), fc.nat(2), lines(3)), { minLength: 1, maxLength: 4 });
  const edited = (original, changes) =>
    changes.reduce((now, [place, count, added]) => now.toSpliced(place % (now.length + 1), count, ...added), original);
  const seen = { exact: 0, offset: 0, fuzz: 0, failed: 0, stricter: 0 };
  const property = fc.asyncProperty(lines(40), splices, splices, fc.nat(4), async (base, ours, upstream, context) => {
    const [before, after, target] = [base, edited(base, ours), edited(base, upstream)].map((all) => text(...all));
    fc.pre(before !== after && before !== "");
    const patch = createTwoFilesPatch("x", "x", before, after, "", "", { context, headerOptions: FILE_HEADERS_ONLY });
    writeFileSync(join(folder, "x"), target);
    const gnu = run(folder, ["patch", "-p0", "--batch", "--forward", "--no-backup-if-mismatch", "-r-"], patch);
    const result = await patched(host, { x: target }, patch).catch((error) => error);
    if (gnu.status !== 0) {
      expect(result.code, gnu.stdout).toBe("patch");
      seen.failed++;
    } else if (result instanceof Error && /^hunk (?!1 ).*already applied/.test(result.message)) {
      // GNU patch asks whether a patch is applied already only at its first hunk, and forces later ones in with fuzz.
      expect(gnu.stdout).toContain("fuzz");
      seen.stricter++;
    } else {
      expect(result, gnu.stdout).toEqual({ x: readFileSync(join(folder, "x"), "latin1") });
      seen[/fuzz/.exec(gnu.stdout)?.[0] ?? /offset/.exec(gnu.stdout)?.[0] ?? "exact"]++;
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 2000 });
  for (const outcome of ["exact", "offset", "fuzz", "failed"]) expect(seen[outcome]).toBeGreaterThan(100);
});

test.each([
  ["git apply", ["git", "apply", "--whitespace=nowarn"], () => true],
  // It cannot read a name with spaces from the `diff --git` line, where git leaves it unquoted too.
  ["GNU patch", ["patch", "-p1", "--batch", "--binary"], (edit) => !edit.path.includes(" ") || hasHunks(edit)],
])("%s accepts the patches that vendeps writes", (_, command, canRead) => {
  const folder = scratchFolder();
  const property = fc.property(moduleFiles, moduleFiles, (before, after) => {
    const edits = editsBetween(before, after);
    fc.pre(edits.length > 0 && edits.every(canRead));
    fill(folder, before);
    const { status, stdout, stderr } = run(folder, command, writePatch(edits, 1));
    expect(status, stdout + stderr).toBe(0);
    expect(snapshot(folder)).toEqual(after);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test.each([
  ["diff -C", ["show", "--format=", "-C", "-C"]],
  ["diff --no-prefix", ["show", "--format=", "--no-prefix", "--no-renames"]],
  ["format-patch", ["format-patch", "-1", "--stdout", "-M"]],
])("what git %s writes applies", async (_, args) => {
  const folder = scratchFolder();
  const host = testHost();
  const git = (...words) =>
    run(folder, ["git", "-c", "user.name=n", "-c", "user.email=n@example.com", ...words]).stdout;
  const commit = (files) => {
    fill(folder, files);
    git("add", "--all");
    git("commit", "--allow-empty", "--message=Change");
  };
  git("init");
  const property = fc.asyncProperty(moduleFiles, moduleFiles, async (old, changed) => {
    const before = withoutModes(old);
    const [moved = "x"] = Object.values(before);
    const after = { ...changed, "moved/to here": moved };
    commit(before);
    commit(after);
    fc.pre(editsBetween(before, after).length > 0);
    expect(await patched(host, before, git(...args))).toEqual(after);
  });
  await fc.assert(property, { seed: 9, numRuns: 50 });
});

test("what diff -Nru writes applies", async () => {
  const folder = scratchFolder();
  const host = testHost();
  // It has no way to show a mode or an empty file.
  const plain = moduleFiles.map((files) =>
    Object.fromEntries(Object.entries(withoutModes(files)).filter(([, x]) => x)),
  );
  const property = fc.asyncProperty(plain, plain, async (before, after) => {
    fc.pre(editsBetween(before, after).length > 0);
    fill(join(folder, "old"), before);
    fill(join(folder, "new"), after);
    expect(await patched(host, before, run(folder, ["diff", "-Nru", "old", "new"]).stdout, ["-p1"])).toEqual(after);
  });
  await fc.assert(property, { seed: 10, numRuns: 200 });
});

test("git apply takes the patches of `vendeps patch`, one after another", async () => {
  const property = fc.asyncProperty(editHistory, async ([upstream, ...rounds]) => {
    const s = await editedInRounds(upstream, rounds);
    const folder = scratchFolder();
    fill(folder, upstream);
    for (const name of s.patches) {
      const { status, stderr } = run(folder, ["git", "apply", "--whitespace=nowarn", s.path(name)]);
      expect(status, stderr).toBe(0);
    }
    expect(snapshot(folder)).toEqual(rounds.at(-1));
  });
  await fc.assert(property, { seed: 11, numRuns: 10, endOnFailure: true });
});

describe("patch_args for the patch program", () => {
  const change = (name, from, to) => text(`--- a/${name}`, `+++ b/${name}`, "@@ -1 +1 @@", `-${from}`, `+${to}`);

  test.each([
    [["-l"], { x: "a   b\n" }, change("x", "a b", "c"), { x: "c\n" }],
    [["-Rp1"], { x: "new\n" }, change("x", "old", "new"), { x: "old\n" }],
    [["-d", "sub"], { "sub/x": "old\n", x: "old\n" }, change("x", "old", "new"), { "sub/x": "new\n", x: "old\n" }],
    [["-E"], { x: "old\n" }, text("--- x", "+++ x", "@@ -1 +0,0 @@", "-old"), {}],
    [["-F0"], { x: "old\n" }, `\xef\xbb\xbf${change("x", "old", "new").trimEnd()}`, { x: "new\n" }],
    [["-N"], { x: "x\n" }, text("diff --git a/x b/x", "old mode 100644", "new mode 100755"), { x: "(executable) x\n" }],
    [
      ["-c"],
      { x: "old\n" },
      text("*** a/x", "--- b/x", "***************", "*** 1 ****", "! old", "--- 1 ----", "! new"),
      { x: "new\n" },
    ],
  ])("%j", async (args, before, patch, after) => {
    expect(await patched(testHost(), before, patch, args)).toEqual(after);
  });

  test("a failure names the patch and quotes the program, and nothing stays in the scratch folder", async () => {
    const scratch = scratchFolder();
    const patches = [change("x", "a", "b"), change("x", "other", "c")].map((patch, index) => ({
      name: `${index}.patch`,
      content: Buffer.from(patch),
    }));
    await expect(applyPatches(testHost(), treeOf({ x: "a\n" }), patches, ["-l"], () => scratch)).rejects.toMatchObject({
      steps: ["patch 2"],
      at: { file: "1.patch" },
      message: expect.stringMatching(/patch exited with code 1.*patching file x.*Hunk #1 FAILED/s),
    });
    expect(readdirSync(scratch)).toEqual([]);
  });

  const inContext = (name, from, to) =>
    text(`*** a/${name}`, `--- b/${name}`, "***************", "*** 1 ****", `! ${from}`, "--- 1 ----", `! ${to}`);
  const CDEPS = '    cdeps = ["@zlib"],';

  test.each([
    [["-l"], change("BUILD.bazel", "#", CDEPS) + change("x", "old", "new")],
    [["-R"], change("x", "new", "old") + change("BUILD.bazel", CDEPS, "#")],
    [["-c"], inContext("BUILD.bazel", "#", CDEPS) + inContext("x", "old", "new")],
  ])("hunks for a generated BUILD file are skipped under %j", async (patch_args, patch) => {
    const s = await libScenario({ x: "old\n" }, { patch_args, patches: ["p.patch"], include: ["x"] });
    s.write({ "p.patch": patch });
    expect((await s.ok("sync")).stderr).toContain(`package(name = "${LIB}", cdeps = ["@zlib"])`);
    expect(s.read(`vendor/${LIB}/x`)).toBe("new\n");
  });

  test("a patch that is applied already is not taken back", async () => {
    await expect(patched(testHost(), { x: "new\n" }, change("x", "old", "new"), ["-t"])).rejects.toThrow(
      "previously applied",
    );
  });

  test("the rules for names hold there too", async () => {
    const adding = (name) => text("--- /dev/null", `+++ b/${name}`, "@@ -0,0 +1 @@", "+new");
    await expect(patched(testHost(), {}, adding("../y"), ["-l"])).rejects.toThrow("not a path inside the module");
    await expect(patched(testHost(), {}, adding("aux"), ["-l"])).rejects.toThrow("Windows reserves");
  });

  test("sync and `vendeps patch` work through the program", async () => {
    const s = await libScenario({ "x.txt": "a   b\n" }, { patch_args: ["-l", "-p1"], patches: ["p.patch"] });
    s.write({ "p.patch": change("x.txt", "a b", "c") });
    await s.ok("sync");
    expect(s.read(`vendor/${LIB}/x.txt`)).toBe("c\n");
    s.write({ [`vendor/${LIB}/x.txt`]: "d\n", [`vendor/${LIB}/new.txt`]: "new\n" });
    await s.ok("patch", LIB);
    await s.ok("verify");
    expect(s.snapshot(`vendor/${LIB}`)).toMatchObject({ "x.txt": "d\n", "new.txt": "new\n" });
  });

  test("`vendeps patch` refuses when patch_args would misread its patch", async () => {
    const s = await libScenario({ "x.txt": "new\n" }, { patch_args: ["-R"], patches: ["p.patch"] });
    s.write({ "p.patch": change("x.txt", "old", "new") });
    await s.ok("sync");
    s.write({ [`vendor/${LIB}/x.txt`]: "mine\n" });
    const before = s.snapshot();
    expect(await s.run("patch", LIB)).toMatchObject({ code: 2, stderr: expect.stringContaining("(--reverse)") });
    expect(s.snapshot()).toEqual(before);
  });
});
