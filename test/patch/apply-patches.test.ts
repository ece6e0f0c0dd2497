import { describe, expect, test } from "vitest";
import { applyPatches } from "../../src/patch/apply-patches.js";
import { testHost } from "../support/host.js";
import { patched, text, treeOf } from "../support/patches.js";

const apply = (files, patches, args = []) => patched(testHost(), files, patches, args);
const failure = (files, patches, args = []) =>
  apply(files, patches, args).then(
    () => expect.unreachable("the patch applied"),
    (error) => error,
  );

const BEFORE = text("one", "two", "three", "four", "five", "six", "seven");
const AFTER = BEFORE.replace("four", "FOUR");
const HUNK = text("@@ -1,7 +1,7 @@", " one", " two", " three", "-four", "+FOUR", " five", " six", " seven");
const header = (from, to = from) => text(`--- ${from}`, `+++ ${to}`);
const PATCH = header("a/x.go", "b/x.go") + HUNK;
const GIT_PATCH = text("diff --git a/x.go b/x.go", "index 1234567..89abcde 100644") + PATCH;
const adding = (name) => header("/dev/null", `b/${name}`) + text("@@ -0,0 +1 @@", "+new");
const deleting = (name) => header(`a/${name}`, "/dev/null") + text("@@ -1 +0,0 @@", "-old");
const moving = (verb, from, to) => text(`diff --git a/${from} b/${to}`, `${verb} from ${from}`, `${verb} to ${to}`);
const crlf = (lines) => lines.replaceAll("\n", "\r\n");
const utf8 = (words) => Buffer.from(words).toString("latin1");
const mail = (body) =>
  text(
    `From ${"0".repeat(40)} Mon Sep 17 00:00:00 2001`,
    "Subject: [PATCH] Shout",
    "",
    "--- a line of the message that looks like a header",
    "- and a list",
    "---",
    " x.go | 2 +-",
    "",
  ) +
  body +
  text("-- ", "2.39.5", "");

describe("forms of one patch", () => {
  const utf16 = (patch) => Buffer.from(`\ufeff${patch}`, "utf16le");
  test.each([
    ["unified", PATCH],
    ["git", GIT_PATCH],
    ["timestamps", header("a/x.go\t2024-01-02 03:04:05.0 +0100", "b/x.go\t2024-01-02 03:04:06.0 +0100") + HUNK],
    ["timestamps after spaces", header("a/x.go   2024-01-02 03:04:05", "b/x.go Tue Jan  2 03:04:06 2024") + HUNK],
    ["mail", mail(GIT_PATCH)],
    ["mail with a trimmed signature", `${GIT_PATCH}--\n2.39.5\n`],
    ["svn", text("Index: x.go", "=".repeat(67)) + header("x.go\t(revision 1)", "x.go\t(working copy)") + HUNK],
    ["diff -ru", `${text("Only in b: y", "diff -ru a/x.go b/x.go") + PATCH}Only in a: z\n`],
    ["a backup's name", header("x.go.orig", "x.go") + HUNK],
    ["a copy outside the module", header("/tmp/x.go", "./x.go") + HUNK],
    ["CRLF", crlf(mail(GIT_PATCH))],
    ["no final newline", PATCH.trimEnd()],
    ["CRLF and no final newline", crlf(PATCH).trimEnd()],
    ["a byte-order mark", utf8(`\ufeff${PATCH}`)],
    ["UTF-16LE", utf16(crlf(GIT_PATCH))],
    ["UTF-16 that starts outside Latin-1", utf16(`修正\n${PATCH}`)],
    ["UTF-16BE", utf16(GIT_PATCH).swap16()],
  ])("%s", async (_, patch) => {
    expect(await apply({ "x.go": BEFORE }, patch)).toEqual({ "x.go": AFTER });
  });

  test("context lines that lost their leading space, or were cut off the end", async () => {
    const patch = header("x") + text("@@ -1,5 +1,5 @@", "", "\tindented", "-old", "+new");
    expect(await apply({ x: "\n\tindented\nold\n\n\n" }, patch)).toEqual({ x: "\n\tindented\nnew\n\n\n" });
  });

  test("changed lines that look like headers", async () => {
    const patch = header("x") + text("@@ -1,2 +1,2 @@", "--- a/y", "+++ b/y", " @@ -1 +1 @@");
    expect(await apply({ x: text("-- a/y", "@@ -1 +1 @@") }, patch)).toEqual({ x: text("++ b/y", "@@ -1 +1 @@") });
  });
});

describe("line ends and encodings", () => {
  const exact = header("a/x.go", "b/x.go") + crlf(HUNK).replace("\r", "");
  test.each([
    ["as git wrote it", exact],
    ["saved with LF", PATCH],
    ["saved with CRLF", crlf(PATCH)],
    ["converted to CRLF a second time", crlf(exact)],
  ])("a patch for a CRLF file, %s", async (_, patch) => {
    expect(await apply({ "x.go": crlf(BEFORE) }, patch)).toEqual({ "x.go": crlf(AFTER) });
  });

  test("a patch can change line ends, and keeps mixed ones", async () => {
    const patch = header("x") + text("@@ -1,2 +1,2 @@", " a\r", "-b", "+b\r");
    expect(await apply({ x: "a\r\nb\nc\n" }, patch)).toEqual({ x: "a\r\nb\r\nc\n" });
  });

  test("a new file gets LF from a patch saved with CRLF", async () => {
    expect(await apply({}, crlf(adding("y")))).toEqual({ y: "new\n" });
  });

  test.each([
    ["a\nb", ["-b", "\\ No newline at end of file", "+b"], "a\nb\n"],
    ["a\nb\n", ["-b", "+b", "\\ No newline at end of file"], "a\nb"],
    ["a\nb", ["-b", "\\ Kein Zeilenumbruch", "+c", "\\ Kein Zeilenumbruch"], "a\nc"],
  ])("a last line without a newline: %j", async (before, lines, after) => {
    expect(await apply({ x: before }, header("x") + text("@@ -1,2 +1,2 @@", " a", ...lines))).toEqual({ x: after });
  });

  test("bytes that are not UTF-8 pass through", async () => {
    const patch = header("x") + text("@@ -1,2 +1,2 @@", " caf\xe9\x85", "-\xff\xfe", "+\x80\xa0");
    expect(await apply({ x: "caf\xe9\x85\n\xff\xfe\n\xc3\n" }, patch)).toEqual({ x: "caf\xe9\x85\n\x80\xa0\n\xc3\n" });
  });

  test("a patch saved in a legacy code page is refused by name", async () => {
    const adds = await failure({ "x.go": BEFORE }, PATCH.replace("FOUR", "f\xfcnf"));
    const expects = await failure({ x: utf8("fünf\n") }, header("x") + text("@@ -1 +1 @@", "-f\xfcnf", "+five"));
    for (const error of [adds, expects]) expect(error.message).toContain("Windows-1252");
  });

  test("UTF-16 without a mark is refused by name", async () => {
    expect((await failure({ "x.go": BEFORE }, Buffer.from(PATCH, "utf16le"))).message).toContain("UTF-16LE");
  });
});

describe("placing hunks", () => {
  test("an offset applies without a warning", async () => {
    const host = testHost();
    expect(await patched(host, { "x.go": `0\n0\n${BEFORE}8\n` }, PATCH)).toEqual({ "x.go": `0\n0\n${AFTER}8\n` });
    expect(host.events).toEqual([]);
  });

  test("fuzz keeps the file's own context, and warns", async () => {
    const host = testHost();
    const result = await patched(host, { "x.go": BEFORE.replace("two", "2") }, PATCH);
    expect(result).toEqual({ "x.go": AFTER.replace("two", "2") });
    expect(host.events[0].problem.message).toBe("hunk 1 of 1 fits x.go only with fuzz 2, at line 1");
  });

  test("the context next to a change must match", async () => {
    expect((await failure({ "x.go": BEFORE.replace("three", "3") }, PATCH)).message).toContain("does not apply");
  });

  test("a line number far past the end costs nothing", async () => {
    const patch = PATCH.replace("-1,7 +1,7", "-999999999,7 +999999999,7");
    expect(await apply({ "x.go": BEFORE }, patch)).toEqual({ "x.go": AFTER });
  });

  test("a failure names step, patch, line, file and hunk", async () => {
    const second = header("a/x.go", "b/x.go") + text("@@ -1 +1 @@", "-one", "+1", "@@ -6 +6 @@", "-sechs", "+6");
    expect(await failure({ "x.go": BEFORE }, [PATCH, second])).toMatchObject({
      code: "patch",
      steps: ["patch 2"],
      at: { file: "p2.patch", line: 6 },
      message: "hunk 2 of 2 does not apply to x.go: the lines that it expects near line 6 are not there",
    });
  });

  test.each([
    ["white space", BEFORE.replace("four", "four ")],
    ["line ends", BEFORE.replace("four", "four\r")],
  ])("a failure says when only %s is at fault", async (cause, content) => {
    expect((await failure({ "x.go": content }, PATCH)).message).toContain(cause);
  });

  test.each([
    ["a change", { "x.go": AFTER }, PATCH],
    [
      "an insertion that would fit again with fuzz",
      { x: "a\nb\nc\nd\n" },
      `${header("x")}@@ -1,3 +1,4 @@\n a\n b\n c\n+d\n`,
    ],
    ["a new file", { y: "new\n" }, adding("y")],
    ["a deletion", { x: "" }, deleting("y")],
    ["a rename", { z: "old\n" }, moving("rename", "y", "z")],
  ])("%s that upstream has looks already applied", async (_, files, patch) => {
    expect((await failure(files, patch)).message).toContain("looks already applied");
  });
});

describe("files", () => {
  test("adds and deletes, empty files too", async () => {
    const empties = text(
      "diff --git a/made b/made",
      "new file mode 100644",
      "diff --git a/gone b/gone",
      "deleted file mode 100644",
    );
    const result = await apply({ old: "old\n", gone: "" }, adding("sub/y") + deleting("old") + empties);
    expect(result).toEqual({ "sub/y": "new\n", made: "" });
  });

  test("diff -N marks absent files by their date", async () => {
    const [epoch, now] = ["\t1969-12-31 19:00:00.0 -0500", "\t2024-01-02 03:04:05.0 -0500"];
    const patch = [
      header(`a/new${epoch}`, `b/new${now}`) + text("@@ -0,0 +1 @@", "+new"),
      header(`a/gone${now}`, `b/gone${epoch}`) + text("@@ -1 +0,0 @@", "-old"),
      header(`a/emptied${now}`, `b/emptied${now}`) + text("@@ -1 +0,0 @@", "-old"),
    ].join("");
    expect(await apply({ gone: "old\n", emptied: "old\n" }, patch)).toEqual({ new: "new\n", emptied: "" });
  });

  test("renames, with a change", async () => {
    const patch = moving("rename", "x.go", "sub/y.go") + header("a/x.go", "b/sub/y.go") + HUNK;
    expect(await apply({ "x.go": BEFORE }, patch)).toEqual({ "sub/y.go": AFTER });
  });

  test("a copy is of the file as it was before its commit", async () => {
    const copy = moving("copy", "x.go", "y.go");
    expect(await apply({ "x.go": BEFORE }, GIT_PATCH + copy)).toEqual({ "x.go": AFTER, "y.go": BEFORE });
    expect(await apply({ "x.go": BEFORE }, mail(GIT_PATCH) + mail(copy))).toEqual({ "x.go": AFTER, "y.go": AFTER });
  });

  test("a copy has the mode from before its commit", async () => {
    const patch = text("diff --git a/x b/x", "old mode 100644", "new mode 100755") + moving("copy", "x", "y");
    expect(await apply({ x: "" }, patch)).toEqual({ x: "(executable) ", y: "" });
  });

  test("modes are set, cleared and carried over a rename", async () => {
    const chmod = (name, from, to) =>
      text(`diff --git a/${name} b/${name}`, `old mode 100${from}`, `new mode 100${to}`);
    const create = (name, mode) => text(`diff --git a/${name} b/${name}`, `new file mode 100${mode}`) + adding(name);
    const patches = [
      chmod("a", 644, 755) + chmod("b", 755, 644) + create("c", 755) + create("d", 644),
      moving("rename", "a", "e"),
    ].map((patch) => ({ name: "p", content: Buffer.from(patch) }));
    const { executable } = await applyPatches(testHost(), treeOf({ a: "", b: "" }), patches, [], expect.unreachable);
    expect(Object.fromEntries(executable)).toEqual({ b: false, c: true, e: true });
  });

  test("a file takes the place of a folder", async () => {
    expect(await apply({ "x/y": "old\n" }, adding("x") + deleting("x/y"))).toEqual({ x: "new\n" });
  });

  test.each([
    ["with spaces", "my file.go", header("a/my file.go\t", "b/my file.go\t")],
    ["with spaces and no tab", "my file.go", header("a/my file.go", "b/my file.go")],
    ["quoted", "é.go", header('"a/\\303\\251.go"', '"b/\\303\\251.go"')],
    ["in plain UTF-8", "à.go", utf8(header("a/à.go", "b/à.go"))],
  ])("a name %s", async (_, name, lines) => {
    expect(await apply({ [name]: BEFORE }, lines + HUNK)).toEqual({ [name]: AFTER });
  });

  test("later patches see the work of earlier ones", async () => {
    const again = header("a/y", "b/y") + text("@@ -1 +1 @@", "-new", "+newer");
    expect(await apply({}, [adding("y"), again])).toEqual({ y: "newer\n" });
  });
});

describe("-p", () => {
  test.each([[["-p2"]], [["-p", "2"]], [["-p 2"]], [["--strip=2"]], [["--strip", "2"]], [["-p1", "-p2"]]])(
    "%j",
    async (args) => {
      expect(await apply({ "x.go": BEFORE }, header("old//m/x.go", "new/m/x.go") + HUNK, args)).toEqual({
        "x.go": AFTER,
      });
    },
  );

  test("is 0 without a/ and b/, also for a folder named a", async () => {
    expect(await apply({ "a/x.go": BEFORE }, header("a/x.go") + HUNK)).toEqual({ "a/x.go": AFTER });
  });

  test("git diff --no-prefix", async () => {
    const patch = text(
      ...["diff --git d/run me d/run me", "old mode 100644", "new mode 100755"],
      ...["diff --git d/x d/y", "rename from d/x", "rename to d/y"],
    );
    expect(await apply({ "d/run me": "", "d/x": "x" }, patch)).toEqual({ "d/run me": "(executable) ", "d/y": "x" });
  });

  test("a wrong one gets the right one as a hint", async () => {
    const patch = header("a/vendor/example.com/m/x.go", "b/vendor/example.com/m/x.go") + HUNK;
    expect((await failure({ "x.go": BEFORE }, patch)).hint).toContain('["-p4"]');
  });

  test.each([
    [["-p3"], "-p3 leaves nothing of the name a/x.go"],
    [["-p"], "needs a number"],
    [["-pone"], "needs a number"],
    [["-d", "../elsewhere"], "needs a folder inside the module"],
    [["--directory=/tmp"], "needs a folder inside the module"],
    ...["-o", "--output=x", "--out=x", "-r", "-lix", "-B", "-e", "--dry-run", "x.go", "--", "--binary=1"].map(
      (argument) => [[argument], "is not allowed in patch_args"],
    ),
  ])("%j is refused", async (args, message) => {
    expect((await failure({ "x.go": BEFORE }, PATCH, args)).message).toContain(message);
  });
});

test.each([
  ["", "the patch is empty"],
  [" \r\n", "the patch is empty"],
  [PATCH.replaceAll("\n", "\r"), "lines end in CR alone"],
  ["Just words.\n", "malformed: it holds no unified diff"],
  [HUNK, "malformed: this hunk follows neither"],
  [`${PATCH}words\n@@ -9 +9 @@\n-a\n+b\n`, "malformed: this hunk follows neither"],
  [header("x.go"), "malformed: no hunk follows"],
  [text("diff --git a/x.go b/x.go", "index 1..2"), "malformed: no change follows"],
  [text("diff --git a/x.go b/y.go", "rename to y.go"), "malformed: a rename or copy needs"],
  [`${header("x.go")}@@ one @@\n`, "malformed: a hunk must start with"],
  [PATCH.slice(0, PATCH.indexOf("+FOUR")), "malformed: the file ends in the middle"],
  [PATCH.replace(" two\n", "") + GIT_PATCH, "malformed: the hunk at line 3 has fewer lines"],
  [`${PATCH}+eight\n`, "malformed: the hunk at line 3 has more lines"],
  [`${PATCH} eight\n+nine\n`, "malformed: the hunk at line 3 has more lines"],
  [PATCH.replace("+FOUR", "+FOUR\n+MORE"), "malformed: the hunk at line 3 does not match its header"],
  [PATCH.replace("+FOUR", "<<<<<<< HEAD\n+FOUR"), "merge conflict"],
  [text("*** x.go", "--- x.go", "***************"), "context diff"],
  [text("diff --git a/x.png b/x.png", "index 1..2", "GIT binary patch", "literal 1"), "binary file"],
  [`${PATCH}Binary files a/x.png and b/x.png differ\n`, "binary file"],
  [text("diff --git a/l b/l", "new file mode 120000") + adding("l"), "symbolic link"],
  [text("diff --git a/x.go b/x.go", "index 1..2 120000") + PATCH, "symbolic link"],
  [text("diff --git a/s b/s", "new file mode 160000") + adding("s"), "submodule"],
  [header("a/y.go", "b/y.go") + HUNK, "would change y.go, which the module does not have"],
  [adding("x.go"), "adds x.go, which the module already has"],
  [moving("rename", "x.go", "sub/z.go"), "which the module already has"],
  [deleting("sub/z.go"), "holds more than the patch expects"],
  [adding("../y"), "not a path inside the module"],
  [adding("sub/../../y"), "not a path inside the module"],
  [adding("sub\\y"), "not a path inside the module"],
  [`${header("/dev/null", "/tmp/y")}@@ -0,0 +1 @@\n+new\n`, "not a path inside the module"],
  [moving("rename", "x.go", "../y"), "not a path inside the module"],
  [moving("copy", "../secret", "y"), "not a path inside the module"],
  [adding("aux.go"), "Windows reserves"],
  [adding("a*b"), "is not allowed"],
  [adding("sub/go.mod"), "one go.mod"],
  [adding(".git/config"), "git reserves"],
  [adding("X.go"), "differ only in case"],
  [adding("Sub/y.go"), "differ only in case"],
  [adding("sub"), "both a file and a folder"],
  [adding("x.go/y"), "both a file and a folder"],
])("refusal %#: %j", async (patch, message) => {
  const error = await failure({ "x.go": BEFORE, "sub/z.go": "old\nmore\n" }, patch);
  expect(error).toMatchObject({
    code: "patch",
    at: { file: "p1.patch" },
    steps: ["patch 1"],
    hint: expect.any(String),
  });
  expect(error.message).toContain(message);
});
