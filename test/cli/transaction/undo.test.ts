import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { goFile } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";
import { A, A_BUMPED, B, basic, MODULES, refused, synced } from "../../support/scenarios/basic.js";

test("undo and redo step through init, update and patch, offline", async () => {
  const goMod = "module example.com/app\n\ngo 1.22\n\nrequire (\n\texample.com/a v1.0.0\n\texample.com/b v1.0.0\n)\n";
  const goSum = MODULES[0].goSum + MODULES[2].goSum;
  const files = { "go.mod": goMod, "go.sum": goSum, "main.go": goFile("main", "example.com/a") };
  const w = await scenario({ modules: MODULES, files });
  const states = [w.snapshot()];
  await w.ok("init");
  states.push(w.snapshot());
  await w.ok("update");
  expect(w.read("go.mod")).toContain("example.com/a v1.1.0");
  expect(w.read("go.sum")).toContain(MODULES[1].sum);
  w.write({ "vendor/example.com/b/b.go": "package b // mine\n" });
  const edited = w.snapshot();
  await w.ok("patch", "example.com/b");
  const patched = w.snapshot();
  expect(w.list("patches")).toHaveLength(1);

  Object.assign(w.env, { GOPROXY: "off", VENDEPS_CACHE: `${w.home}/no cache` });
  await w.ok("undo");
  expect(w.snapshot()).toEqual(edited);
  w.write({ "vendor/example.com/b/b.go": states[1]["vendor/example.com/b/b.go"] });
  for (const state of states.toReversed()) {
    await w.ok("undo");
    expect(w.snapshot()).toEqual(state);
  }
  expect(readdirSync(w.root).sort()).toEqual([".vendeps", "go.mod", "go.sum", "main.go"]);
  expect(await refused(w, "undo")).toContain("nothing to undo");

  await w.ok("redo");
  await w.ok("redo");
  w.write({ "vendor/example.com/b/b.go": "package b // mine\n" });
  await w.ok("redo");
  expect(w.snapshot()).toEqual(patched);
  expect(await refused(w, "redo")).toContain("nothing to redo");
});

test("undo brings back the hand edits that a sync replaced", async () => {
  const w = await synced();
  w.write({ "vendor/example.com/a/a.go": "mine", "vendor/example.com/a/notes/todo.txt": "mine" });
  w.remove("vendor/example.com/b/b.go");
  const edited = w.snapshot();
  await w.ok("sync");
  expect((await w.ok("undo")).stdout).toBe("Undid sync: rebuilt example.com/a, and 1 more (3 files)\n");
  expect(w.snapshot()).toEqual(edited);
});

test.each([
  ["undo", "redo"],
  ["redo", "undo"],
])("%s refuses to overwrite a later edit, and when forced, %s brings it back", async (step, back) => {
  const w = await synced();
  await w.ok("update");
  if (step === "redo") await w.ok("undo");
  w.write({ "deps.bzl": "this is not even valid" });
  const edited = w.snapshot();
  expect(await refused(w, step)).toMatch(/would overwrite later edits\n {2}deps\.bzl: changed since\n.*--force/);
  await w.ok(step, "--force");
  await w.ok("check");
  await w.ok(back);
  expect(w.snapshot()).toEqual(edited);
});

test("a new change clears redo, and a sync with nothing to do does not", async () => {
  const w = await synced();
  await w.ok("update");
  await w.ok("undo");
  await w.ok("sync");
  expect(await w.json("undo", "--list")).toMatchObject({ undo: [{ command: "sync" }], redo: [{ command: "update" }] });
  w.write({ "deps.bzl": depsBzl(B) });
  await w.ok("sync");
  expect(await refused(w, "redo")).toContain("nothing to redo");
  expect((await w.ok("undo", "--list")).stdout).toMatch(
    /^undo {2}\S+Z {2}sync: removed example.com\/a \(6 files\)\nundo /,
  );
});

test("the history holds the last 10 commands", async () => {
  const w = await basic();
  const trees = [];
  for (let round = 0; round < 12; round++) {
    w.write({ "deps.bzl": depsBzl(round % 2 ? A_BUMPED : A, B), "vendeps.toml": `rules_go = "r${round}"\n` });
    await w.ok("sync");
    trees.push(w.snapshot("vendor"));
  }
  expect(readdirSync(w.path(".vendeps/history"))).toHaveLength(10);
  for (let round = 10; round >= 1; round--) {
    await w.ok("undo");
    expect(w.snapshot("vendor")).toEqual(trees[round]);
  }
  expect(await refused(w, "undo")).toContain("nothing to undo");
});

test("a history from a later vendeps is refused, naming the upgrade", async () => {
  const w = await synced();
  w.write({ ".vendeps/history/1.change/journal.json": '{"format":2}' });
  expect(await refused(w, "undo")).toContain("Upgrade vendeps");
});

test("cache dir names the cache, and cache clean empties it of downloads alone", async () => {
  const w = await synced();
  expect((await w.ok("cache", "dir")).stdout).toBe(`${w.env.VENDEPS_CACHE}\n`);
  w.write({ "../cache/mine.txt": "not vendeps' own" });
  await w.ok("verify", "--offline");
  expect((await w.json("cache", "clean")).bytes).toBeGreaterThan(1000);
  expect(w.list("../cache")).toEqual(["mine.txt"]);
  expect(await refused(w, "verify", "--offline")).toContain("--offline");
});
