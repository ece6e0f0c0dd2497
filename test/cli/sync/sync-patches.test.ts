import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { goFile } from "../../support/modules.js";
import { text } from "../../support/patches.js";
import { LIB, libScenario, OTHER } from "../../support/scenarios/patch.js";

const VENDORED = `vendor/${LIB}`;
const header = (from, to = from) => text(`--- ${from}`, `+++ ${to}`);
const change = (name, from, to) => header(`a/${name}`, `b/${name}`) + text("@@ -1 +1 @@", `-${from}`, `+${to}`);
const adding = (name, ...lines) =>
  header("/dev/null", `b/${name}`) + text(`@@ -0,0 +1,${lines.length} @@`, ...lines.map((line) => `+${line}`));

/** A workspace, not yet synced, whose module has `files` and the patches p1.patch, p2.patch and so on. */
async function withPatches(files, patches, fields = {}) {
  const named = Object.fromEntries(patches.map((patch, index) => [`p${index + 1}.patch`, patch]));
  const s = await libScenario(files, { patches: Object.keys(named), ...fields });
  s.write(named);
  return s;
}

test("patches apply in the forms that tools and editors give them", async () => {
  const hunk = text("@@ -1,3 +1,3 @@", " one", "", "-old", "+new");
  const mail = text(`From ${"0".repeat(40)} Mon Sep 17 00:00:00 2001`, "Subject: [PATCH] Renew", "", "---");
  const forms = {
    offset: header("a/offset", "b/offset") + hunk.replace("-1,3 +1,3", "-9,3 +9,3"),
    dated: header("a/dated\t2024-01-02 03:04:05.0 +0100", "b/dated\t2024-01-02 03:04:06.0 +0100") + hunk,
    crlf: (header("a/crlf", "b/crlf") + hunk).replaceAll("\n", "\r\n"),
    unended: (header("a/unended", "b/unended") + hunk).trimEnd(),
    mail: `${mail}diff --git a/mail b/mail\n${header("a/mail", "b/mail")}${hunk}-- \n2.39.5\n`,
    marked: `\ufeff${header("a/marked", "b/marked")}${hunk}`,
    wide: Buffer.from(`\ufeff${header("a/wide", "b/wide")}${hunk}`, "utf16le"),
    unprefixed: header("unprefixed") + hunk,
  };
  const all = (content) => Object.fromEntries(Object.keys(forms).map((name) => [name, content]));
  const s = await withPatches(all("one\n\nold\n"), Object.values(forms));
  expect((await s.ok("sync")).stderr).toBe("");
  expect(s.snapshot(VENDORED)).toMatchObject(all("one\n\nnew\n"));
  await s.ok("check");
});

test("the BUILD file follows added, deleted and renamed files, imports and embeds", async () => {
  const s = await withPatches({ "gone.go": goFile("lib"), "before.go": goFile("lib"), "data/x.txt": "x\n" }, [
    adding(
      "new.go",
      "package lib",
      `import _ "${OTHER}"`,
      'import _ "embed"',
      "//go:embed data/x.txt",
      "var x string",
    ) +
      header("a/gone.go", "/dev/null") +
      text("@@ -1 +0,0 @@", "-package lib") +
      text("diff --git a/before.go b/after.go", "rename from before.go", "rename to after.go") +
      text("diff --git a/run.sh b/run.sh", "new file mode 100755") +
      adding("run.sh", "true"),
  ]);
  await s.ok("sync");
  expect(s.list(VENDORED)).toEqual(["BUILD.bazel", "LICENSE", "after.go", "data/x.txt", "lib.go", "new.go", "run.sh"]);
  expect(s.snapshot(VENDORED)["run.sh"]).toBe("(executable) true\n");
  const build = s.read(`${VENDORED}/BUILD.bazel`).replace(/\s/g, "");
  for (const attribute of [
    'srcs=["after.go","lib.go","new.go",]',
    'embedsrcs=["data/x.txt"]',
    `deps=["//vendor/${OTHER}"]`,
  ]) {
    expect(build).toContain(attribute);
  }
});

test("a patch may touch files that pruning drops", async () => {
  const s = await withPatches({ "docs/x.md": "old\n", "BUILD.bazel": "old\n" }, [
    change("docs/x.md", "old", "new") + change("BUILD.bazel", "old", "new") + adding("docs/y.md", "new"),
  ]);
  await s.ok("sync");
  expect(s.list(VENDORED)).toEqual(["BUILD.bazel", "LICENSE", "lib.go"]);
  expect(s.read(`${VENDORED}/BUILD.bazel`)).toContain("go_library(");
});

test("a patch that fails is named with its file and hunk, and nothing changes", async () => {
  const s = await withPatches({ x: "a\n" }, [change("x", "a", "b"), change("x", "b", "c")]);
  await s.ok("sync");
  for (const [patch, words] of [
    [change("x", "z", "c"), `${LIB} > patch 2: p2.patch:3: hunk 1 of 1 does not apply to x: the lines`],
    [change("x", "a", "b"), "does not apply to x: it looks already applied"],
    ["<html>\n", "p2.patch: the patch is malformed"],
    [adding("../../../escaped", "x"), "not a path inside the module"],
    [adding("x", "x").replace("b/x", join(s.home, "escaped")), "not a path inside the module"],
    [text("diff --git a/l b/l", "new file mode 120000") + adding("l", s.home), "symbolic link"],
    [change("\x1b[2Jx", "a", "b"), "would change \\u001b[2Jx"],
  ]) {
    s.write({ "p2.patch": patch });
    const before = s.snapshot();
    expect(await s.run("sync")).toMatchObject({ code: 2, stdout: "", stderr: expect.stringContaining(words) });
    expect(s.snapshot()).toEqual(before);
  }
  expect(existsSync(join(s.home, "escaped"))).toBe(false);
  s.remove("p2.patch");
  expect((await s.run("sync")).stderr).toContain("the patch p2.patch does not exist");
});

test("only patch_args other than -pN need the patch program", async () => {
  const s = await withPatches({ x: "a\n" }, [change("x", "a", "b")], { patch_args: ["-p1"] });
  s.env.PATH = s.path("no-programs");
  await s.ok("sync");
  s.write({ "deps.bzl": s.read("deps.bzl").replace('"-p1"', '"-p1", "-l"') });
  expect(await s.run("sync")).toMatchObject({ code: 2, stderr: expect.stringContaining("VENDEPS_PATCH") });
});
