import { chmodSync, renameSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readStamp, saveStamp } from "../../../src/plan/state/up-to-date-stamp.js";
import { scratchFolder, writeFiles } from "../../support/folders.js";
import { depsBzl } from "../../support/scenario.js";
import { A, B, patchOfB, synced } from "../../support/scenarios/basic.js";

const FILES = {
  "deps.bzl": depsBzl(A, { ...B, patches: ["b.patch"] }),
  "b.patch": patchOfB(1, 2),
  "vendeps.toml": '[templates]\nout = "in"\n',
  in: "text",
};

async function settled(files = FILES) {
  const w = await synced(files);
  const planned = await w.ok("sync", "--json");
  return { ...w, planned };
}

test("a standing verdict gives the same output as a full look, and writes nothing", async () => {
  const w = await settled();
  const { mtimeMs } = statSync(w.path(".vendeps"));
  expect(await w.ok("sync", "--json")).toEqual(w.planned);
  expect((await w.ok("sync")).stdout).toBe("vendor/ is up to date (2 modules).\n");
  expect(statSync(w.path(".vendeps")).mtimeMs).toBe(mtimeMs);
});

function editUnseen(w, path, content) {
  const { atime, mtime } = statSync(w.path(path));
  w.write({ [path]: content });
  utimesSync(w.path(path), atime, mtime);
}

test.each([
  ["an edit that keeps size and mtime", (w) => editUnseen(w, "vendor/example.com/a/same.go", "package b\n")],
  ["a new file", (w) => w.write({ "vendor/example.com/a/mine.go": "" })],
  ["a missing file", (w) => w.remove("vendor/example.com/a/same.go")],
  ["a mode", (w) => chmodSync(w.path("vendor/example.com/a/same.go"), 0o755)],
  ["deps.bzl", (w) => editUnseen(w, "deps.bzl", FILES["deps.bzl"].replace("v1.0.0", "v1.1.0"))],
  ["a patch", (w) => editUnseen(w, "b.patch", patchOfB(1, 3))],
  ["a template", (w) => w.write({ in: "other" })],
  ["a template's output", (w) => w.write({ out: "other" })],
  ["a file that was absent", (w) => w.write({ WORKSPACE: 'http_archive(name = "io_bazel_rules_go")\n' })],
])("it falls with %s", async (_name, change) => {
  const w = await settled();
  expect(w.exists(".vendeps/verdict")).toBe(true);
  change(w);
  expect((await w.json("sync")).actions).not.toEqual([]);
  await w.ok("verify");
});

test("it falls with the target of a linked input", async () => {
  const w = await settled();
  renameSync(w.path("b.patch"), w.path("real.patch"));
  symlinkSync("real.patch", w.path("b.patch"));
  await w.ok("sync");
  w.write({ "real.patch": patchOfB(1, 3) });
  await w.ok("sync");
  expect(w.read("vendor/example.com/b/b.go")).toContain("Name = 3");
});

test("none is kept if anything changed during the look, and none stands for another build", () => {
  const root = scratchFolder();
  writeFiles(root, { program: "", "deps.bzl": "", "vendor/x": "" });
  const program = join(root, "program");
  const verdict = { vendorDir: "vendor", modules: 1 };
  const save = (inputs, lookedAt) => {
    rmSync(join(root, ".vendeps"), { force: true, recursive: true });
    saveStamp(root, verdict, { program, inputs: new Map(inputs), outputs: ["vendor", "vendor/x"] }, lookedAt);
    return readStamp(root, program);
  };
  expect(save([], statSync(join(root, "vendor/x")).ctimeMs)).toBeUndefined();
  expect(save([["deleted meanwhile", true]], Infinity)).toBeUndefined();
  expect(save([["deps.bzl", true]], Infinity)).toEqual(verdict);
  writeFiles(root, { program: "rebuilt" });
  expect(readStamp(root, program)).toBeUndefined();
});
