import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { depsBzl } from "../support/scenario.js";
import { A, A_BUMPED, B, basic, MODULES, patchOfB, refused, synced } from "../support/scenarios/basic.js";

const CLEAN = {
  "deps.bzl": `# Dépendances 依存\n${depsBzl(A, { ...B, patches: ["b.patch"] })}`,
  "vendeps.toml": '# Réglages\nrules_go = "go"\n\n[licenses]\nallow = [\n    "MIT",\n]\n',
  "go.mod":
    "// Café\nmodule example.com/app\n\ngo 1.22\n\nrequire (\n    example.com/a v1.0.0\n    example.com/b v1.0.0 // indirect\n)\n",
  "go.sum": MODULES[0].goSum + MODULES[2].goSum,
  "b.patch": `Prière\n\n${patchOfB(1, 2)}`,
};

const FORMS = {
  "a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  tabs: (text) => Buffer.from(text.replaceAll("    ", "\t")),
  "no final newline": (text) => Buffer.from(text.trimEnd()),
  "UTF-16 and CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
};

test.each(Object.keys(FORMS))("files saved with %s give the same tree, and edits keep their form", async (name) => {
  const form = FORMS[name];
  const clean = await synced(CLEAN);
  const saved = await synced(Object.fromEntries(Object.entries(CLEAN).map(([path, text]) => [path, form(text)])));
  for (const w of [clean, saved]) await w.ok("update");
  await saved.ok("check", "--strict");
  expect(saved.snapshot("vendor/example.com")).toEqual(clean.snapshot("vendor/example.com"));
  expect(saved.read("vendor/modules.txt")).toBe(clean.read("vendor/modules.txt"));
  for (const path of ["deps.bzl", "go.mod", "go.sum"]) {
    expect(clean.read(path)).toContain("v1.1.0");
    expect(readFileSync(saved.path(path)).toString("latin1"), path).toBe(form(clean.read(path)).toString("latin1"));
  }
});

test.each(["deps.bzl", "vendeps.toml", "go.mod"])("%s in a legacy code page is refused by name", async (path) => {
  const w = await basic({ ...CLEAN, [path]: Buffer.from(CLEAN[path].replace(" 依存", ""), "latin1") });
  expect(await refused(w, "sync")).toMatch(new RegExp(`${path}:1: .*legacy code page.*Save the file as UTF-8`, "s"));
});

test.each([
  ["a version without its v", depsBzl({ ...B, version: "1.0.0" }), 'Write "v1.0.0"'],
  ["a pasted URL", depsBzl({ ...B, name: "https://example.com/b" }), '"example.com/b"'],
  ["a lower-case true", depsBzl({ ...B, hold: true }).replace("True", "true"), "True"],
  ["a conflict marker", `<<<<<<< HEAD\n${depsBzl(B)}=======\n${depsBzl(A)}>>>>>>> other\n`, "conflict"],
])("%s in deps.bzl gets a message with the fix", async (_name, text, fix) => {
  const stderr = await refused(await basic({ "deps.bzl": text }), "sync");
  expect(stderr).toMatch(/deps\.bzl:\d+/);
  expect(stderr).toContain(fix);
  expect(stderr).toContain("hint: ");
});

describe("sync mends vendor/manifest.bzl", () => {
  test("after a conflict, without the proxy when one side describes the tree", async () => {
    const [theirs, w] = [await synced(), await synced({ "deps.bzl": depsBzl(A_BUMPED, B) })];
    const clean = w.snapshot();
    const otherLines = theirs.read("vendor/manifest.bzl").split("\n");
    const conflicted = w
      .read("vendor/manifest.bzl")
      .split("\n")
      .map((line, index) =>
        line === otherLines[index] ? line : `<<<<<<< HEAD\n${otherLines[index]}\n=======\n${line}\n>>>>>>> other`,
      );
    w.write({ "vendor/manifest.bzl": conflicted.join("\n") });
    expect(await w.run("check")).toMatchObject({ code: 1, stdout: expect.stringContaining("merge conflict") });
    Object.assign(w.env, { GOPROXY: "off", VENDEPS_CACHE: `${w.home}/no cache` });
    await w.ok("sync");
    expect(w.snapshot()).toEqual(clean);
  });

  test.each(["", "go = [module(", "\0\xff"])("when it holds %j", async (content) => {
    const w = await synced();
    const clean = w.snapshot();
    w.write({ "vendor/manifest.bzl": content });
    expect((await w.run("check")).code).toBe(1);
    await w.ok("sync");
    expect(w.snapshot()).toEqual(clean);
  });
});
