import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { docSection } from "./support/docs.js";
import { scratchFolder, snapshot, writeFiles } from "./support/folders.js";
import { depsBzl } from "./support/scenario.js";
import { A_BUMPED, B, basic, MODULES, patchOfB, synced } from "./support/scenarios/basic.js";

const built = pathToFileURL(join(process.env.VENDEPS_TEST_BUILD, "index.mjs")).href;
const vendeps = await import(built);

test("exports its documented names and no others", () => {
  const documented = [...docSection("docs/library.md", "Exports").text.matchAll(/^\| `(\w+)/gm)].map(
    ([, name]) => name,
  );
  expect(Object.keys(vendeps).sort()).toEqual(documented.sort());
  expect(documented).toEqual([
    "acceptableLicense",
    "applyPatches",
    "digestDirectory",
    "digestFiles",
    "execute",
    "fetchGoModule",
    "generateCacheManifest",
    "licenses",
    "plan",
    "stripCachedActions",
    "updateGoModule",
  ]);
});

test("the documented example syncs as the command line does", async () => {
  const w = await basic();
  const script = docSection("docs/library.md", "Example").blocks.js.replace('"vendeps"', JSON.stringify(built));
  writeFiles(w.home, { "example.mjs": script });
  const run = () => promisify(execFile)(process.execPath, [join(w.home, "example.mjs"), w.root], { env: w.env });
  const { stdout, stderr } = await run();
  expect(stdout).toMatch(/^DownloadGoModule vendor\/example.com\/a: it is not vendored yet\n.*Wrote 10 files.\n$/s);
  expect(stderr).toBe("");
  expect(w.snapshot()).toEqual((await synced()).snapshot());
  expect((await run()).stdout).toBe("Wrote 0 files.\n");
  w.write({ "deps.bzl": depsBzl(B) });
  await expect(run()).rejects.toMatchObject({ code: 1 });
});

test("execute takes a whole plan too", async () => {
  const w = await synced();
  w.write({ "deps.bzl": depsBzl(B) });
  const { modules } = await vendeps.execute(w.root, await vendeps.plan(w.root), { env: w.env });
  expect(modules.map(({ change }) => change)).toEqual(["removed", "rebuilt"]);
  await w.ok("verify");
});

test("generateCacheManifest foretells the manifest", async () => {
  const w = await basic();
  const text = await vendeps.generateCacheManifest(w.root, { env: w.env });
  expect(readdirSync(w.root).sort()).toEqual(["deps.bzl", "main.go"]);
  await w.ok("sync");
  expect(text).toBe(w.read("vendor/manifest.bzl"));
});

test("updateGoModule edits deps.bzl and syncs", async () => {
  const w = await synced();
  const before = w.snapshot();
  const update = (options) => vendeps.updateGoModule(w.root, "example.com/a", { env: w.env, ...options });
  expect(await update({ patch: true })).toEqual([]);
  expect(await update({ dryRun: true })).toMatchObject([{ module: "example.com/a", from: "v1.0.0", to: "v1.1.0" }]);
  expect(w.snapshot()).toEqual(before);
  await update({ minAge: "7d" });
  expect(w.exists("vendor/example.com/a/new.go")).toBe(true);
  expect(await update({ version: "v1.0.0" })).toMatchObject([{ to: "v1.0.0" }]);
  await w.ok("check");
});

test("an aborted call changes nothing, and errors carry a code", async () => {
  const w = await synced();
  w.write({ "deps.bzl": depsBzl(A_BUMPED, B) });
  const before = w.snapshot();
  const options = { env: w.env, signal: AbortSignal.abort() };
  await expect(vendeps.execute(w.root, await vendeps.plan(w.root), options)).rejects.toMatchObject({
    name: "VendepsError",
    code: "interrupted",
  });
  expect(w.snapshot()).toEqual(before);
  await expect(vendeps.plan(w.root, { jobs: 0 })).rejects.toMatchObject({ code: "usage" });
  await expect(vendeps.execute(w.root, (await vendeps.plan(w.root)).slice(0, -1), { env: w.env })).rejects.toThrow(
    "WriteManifest",
  );
  await expect(vendeps.plan(w.home)).rejects.toMatchObject({ code: "workspace" });
});

test("fetchGoModule unpacks a verified module, and applyPatches patches it or leaves it", async () => {
  const w = await basic({ "good.patch": patchOfB(1, 2), "bad.patch": patchOfB(7, 8) });
  const folder = join(w.home, "b");
  const fetch = (sum) => vendeps.fetchGoModule(B.name, B.version, folder, { env: w.env, sum });
  await expect(fetch(MODULES[0].sum)).rejects.toMatchObject({ code: "checksum" });
  expect(await fetch(MODULES[2].sum)).toEqual({ sum: MODULES[2].sum, files: ["LICENSE", "b.go", "go.mod"] });
  await expect(fetch()).rejects.toThrow("is not empty");

  const pristine = snapshot(folder);
  const apply = (...names) => vendeps.applyPatches(folder, names.map(w.path), { env: w.env });
  await expect(apply("good.patch", "bad.patch")).rejects.toMatchObject({ code: "patch" });
  expect(snapshot(folder)).toEqual(pristine);
  expect(await apply("good.patch")).toEqual(["b.go"]);
  expect(snapshot(folder)).toEqual({ ...pristine, "b.go": "package b\n\nconst Name = 2\n" });
});

describe("digests", () => {
  const hex = (text) => createHash("sha256").update(text).digest("hex");
  const digestOf = (...names) => `sha256:${hex(names.map((name) => `${hex("x")}  ${name}\n`).join(""))}`;

  test("name files from the folder's base name, in UTF-8 byte order", async () => {
    const root = scratchFolder();
    const names = ["B", "a.b", "a/b", "\uff5e", "\u{1f600}"];
    writeFiles(root, Object.fromEntries([...names, "BUILD.bazel"].map((name) => [`vendor/m/${name}`, "x"])));
    const expected = digestOf(...names.map((name) => `m/${name}`));
    expect(await vendeps.digestDirectory(root, "vendor/m", ["vendor/m/BUILD.bazel"])).toBe(expected);
    expect(await vendeps.digestDirectory(root, "./vendor/m/", ["./vendor/m/BUILD.bazel"])).toBe(expected);
    expect(await vendeps.digestFiles(root, ["vendor/m/a.b", "vendor/m/B"])).toBe(
      digestOf("vendor/m/B", "vendor/m/a.b"),
    );
  });

  test("refuse a name with a newline and a missing path, and tell a link from its target", async () => {
    const root = scratchFolder();
    writeFiles(root, { "odd/a\nb": "x", "one/m/file": "x", "two/m/.keep": "" });
    symlinkSync(join(root, "one/m/file"), join(root, "two/m/file"));
    await expect(vendeps.digestDirectory(root, "odd")).rejects.toThrow("newline");
    await expect(vendeps.digestDirectory(root, "absent")).rejects.toMatchObject({ code: "file-system" });
    await expect(vendeps.digestFiles(root, ["absent"])).rejects.toMatchObject({ code: "file-system" });
    expect(await vendeps.digestDirectory(root, "two/m", ["two/m/.keep"])).not.toBe(digestOf("m/file"));
  });
});
