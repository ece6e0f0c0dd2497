import { readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { scanFolders } from "../../../src/manifest/own-code/scan-folders.js";
import { scratchFolder, writeFiles } from "../../support/folders.js";
import { appFiles, importing, initialized, library, packagesIn } from "../../support/scenarios/go-project.js";

const MODULES = [
  library("a@v1.0.0", {
    packages: { one: [], two: [], tagged: [], tested: [], extra: [] },
    files: {
      "more.go": importing("lib", "a/extra"),
      "tagged.go": `//go:build mine\n\n${importing("lib", "a/tagged")}`,
      "lib_test.go": importing("lib", "a/tested"),
    },
  }),
];
const labelling = (name) => `filegroup(name = "f", srcs = ["//vendor/example.com/a/${name}"])\n`;
const FILES = { ...appFiles(["a"], ["a@v1.0.0"]), "own/own.go": importing("own", "a/one") };

/** The second command finds every file older than its lock, and so remembers them all. */
async function remembering(files = FILES) {
  const w = await initialized(MODULES, files);
  await w.ok("tidy");
  expect(w.exists(".vendeps/scans")).toBe(true);
  return w;
}

function editUnseen(w, path, content) {
  const { atime, mtime } = statSync(w.path(path));
  w.write({ [path]: content });
  utimesSync(w.path(path), atime, mtime);
}

const addField = (w, field) => w.write({ "deps.bzl": w.read("deps.bzl").replace(/ +packages =/, `${field},\n$&`) });
const setting = (w, line) => w.write({ "vendeps.toml": `${line}\n` });
const PATCH = '--- a/more.go\n+++ b/more.go\n@@ -1 +1,2 @@\n package lib\n+import _ "example.com/a/two"\n';

test("a module that has been scanned is not needed again, and nothing is written", async () => {
  const w = await remembering();
  const { mtimeMs } = statSync(w.path(".vendeps/scans"));
  rmSync(w.env.VENDEPS_CACHE, { recursive: true });
  const zips = () => w.proxy.requests.filter((path) => path.endsWith(".zip"));
  await w.ok("tidy");
  expect(zips()).toEqual([]);
  expect(statSync(w.path(".vendeps/scans")).mtimeMs).toBe(mtimeMs);
  w.remove(".vendeps/scans");
  await w.ok("tidy", "--dry-run");
  expect(zips()).toHaveLength(1);
  expect(w.exists(".vendeps/scans")).toBe(false);
});

test.each([
  ["an edit that keeps size and mtime", (w) => editUnseen(w, "own/own.go", importing("own", "a/two")), ["a/two"]],
  ["a new file", (w) => w.write({ "own/new.go": importing("own", "a/two") }), ["a/one", "a/two"]],
  ["a new BUILD file", (w) => w.write({ "own/BUILD": labelling("two") }), ["a/one", "a/two"]],
  ["a missing file", (w) => w.remove("own/own.go"), []],
  ["tags", (w) => setting(w, 'tests = false\ntags = ["mine"]'), ["a/one", "a/tagged"]],
  ["tests", (w) => setting(w, "tests = true"), ["a/one", "a/tested"]],
  ["a patch", (w) => [w.write({ "a.patch": PATCH }), addField(w, 'patches = ["a.patch"]')], ["a/one", "a/two"]],
])("tidy sees %s", async (_name, change, packages) => {
  const w = await remembering();
  change(w);
  await w.ok("tidy");
  expect(packagesIn(w)).toEqual(["a", "a/extra", ...packages]);
});

test("tidy sees an edited BUILD file and an exclusion", async () => {
  const w = await remembering({ ...appFiles(["a"], ["a@v1.0.0"]), "own/BUILD": labelling("one") });
  editUnseen(w, "own/BUILD", labelling("two"));
  addField(w, 'exclude = ["more.go"]');
  await w.ok("tidy");
  expect(packagesIn(w)).toEqual(["a", "a/two"]);
});

test("a wrong hash in go.sum still stops tidy", async () => {
  const w = await remembering();
  w.write({ "go.sum": w.read("go.sum").replace(/v1\.0\.0 h1:.*/, `v1.0.0 h1:${"A".repeat(43)}=`) });
  const { code, stderr } = await w.run("tidy", "--no-sync");
  expect([code, stderr]).toEqual([2, expect.stringContaining("go.sum")]);
});

test("a damaged file counts for nothing", async () => {
  const w = await remembering();
  const stored = readFileSync(w.path(".vendeps/scans"), "latin1");
  expect(stored).toContain("example.com/a/one");
  for (const damaged of [stored.replaceAll("example.com/a/one", "example.com/a/two"), stored.slice(0, 99), ""]) {
    w.write({ ".vendeps/scans": Buffer.from(damaged, "latin1") });
    expect((await w.json("tidy")).changes).toEqual([]);
  }
});

test("a folder is spared only if its files had settled when it was read", () => {
  const root = scratchFolder();
  writeFiles(root, { "own/own.go": importing("own", "a") });
  const { ctimeMs } = statSync(`${root}/own/own.go`);
  const scan = (settledBy, knownStamp = undefined, salt = "") => {
    const folders = [{ path: "own", goFiles: ["own.go"], starlarkFiles: [], knownStamp }];
    return scanFolders({ root, folders, stamping: { salt, settledBy } })[0];
  };
  expect(scan(ctimeMs).stamp).toBeUndefined();
  const settled = scan(ctimeMs + 1);
  expect(settled.go.imports).toMatchObject([{ path: "example.com/a", file: "own/own.go" }]);
  expect(scan(ctimeMs + 1, settled.stamp)).toBeUndefined();
  expect(scan(ctimeMs + 1, settled.stamp, "another start of the machine").go).toEqual(settled.go);
});

test("threads find what one thread finds", async () => {
  const w = await remembering();
  const many = Array.from({ length: 9000 }, (_, n) => [`p${n % 90}/f${n}.go`, importing("p", `a/new${n % 90}`)]);
  w.write(Object.fromEntries(many));
  const [alone, shared] = [await w.run("check", "--json", "--jobs=1"), await w.run("check", "--json", "--jobs=2")];
  expect(new Set(alone.stdout.match(/example\.com\/a\/new\d+/g)).size).toBe(90);
  expect(shared).toEqual(alone);
});
