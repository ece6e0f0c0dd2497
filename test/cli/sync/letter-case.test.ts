import { cpSync, readdirSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl, scenario } from "../../support/scenario.js";

const [PIPES, TABLES, QUEUES] = ["example.com/Acme/pipes", "example.com/acme/tables", "example.com/ACME/queues"];
const [OLD, NEW] = ["example.com/Owner/log", "example.com/owner/log"];
const modules = [
  ...[PIPES, TABLES, QUEUES, OLD, NEW].map((name) => goModule(`${name}@v1.0.0`, { "x.go": goFile("x") })),
  goModule(`${TABLES}@v1.1.0`, { "X.go": goFile("x"), "more.go": goFile("x") }),
];
const listing = (...names) => ({
  "deps.bzl": depsBzl(...names.map((name) => ({ name, version: "v1.0.0", packages: [name] }))),
});
const folded = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [path.toLowerCase(), text]));
const owners = (w) => readdirSync(w.path("vendor/example.com")).sort();

function ignoreCase(w) {
  const preload = JSON.stringify(resolve("test/support/ignore-case.cjs"));
  Object.assign(w.env, { NODE_OPTIONS: `--require ${preload}`, FOLDING_ROOT: w.root });
  return w;
}

const ignoringCase = async (...names) => ignoreCase(await scenario({ modules, files: listing(...names) }));

async function heedingCase(skip, ...names) {
  const w = await scenario({ modules, files: listing(...names) });
  skip(w.exists("DEPS.BZL"), "this disk ignores case");
  return w;
}

describe("on a disk that ignores case", () => {
  test("owners share a folder through sync, update, patch and undo", async () => {
    const w = await ignoringCase(PIPES, TABLES);
    expect((await w.ok("sync")).stderr).toMatch(/Acme and \S+acme are one folder.*\n.*on Linux, run `vendeps sync`/);
    expect(owners(w)).toHaveLength(1);
    const before = w.snapshot();
    expect(await w.json("sync")).toMatchObject({ actions: [] });
    await w.ok("update", TABLES);
    const tables = `vendor/example.com/${owners(w)[0]}/tables`;
    expect(readdirSync(w.path(tables)).filter((name) => name.endsWith(".go"))).toEqual(["X.go", "more.go"]);
    await w.ok("undo");
    expect(w.snapshot()).toEqual(before);
    w.write({ [`${tables}/x.go`]: "package x // Mended.\n" });
    await w.ok("patch", TABLES);
    await w.ok("check");
    await w.ok("verify");
  });

  test("two owners can arrive in a tree together, and one can leave", async () => {
    const w = await ignoringCase(OLD);
    await w.ok("sync");
    w.write(listing(OLD, PIPES, TABLES, QUEUES));
    await w.ok("sync");
    await w.ok("verify");
    w.write(listing(OLD, TABLES));
    expect((await w.ok("sync")).stderr).not.toContain("warning");
    expect(readdirSync(w.path(`vendor/example.com/${owners(w)[0]}`))).toEqual(["tables"]);
    await w.ok("check");
  });

  test("a module that is renamed by case alone moves, and moves back", async () => {
    const w = await ignoringCase(OLD);
    await w.ok("sync");
    const before = w.snapshot("vendor");
    w.write(listing(NEW));
    await w.ok("sync");
    expect(owners(w)).toEqual(["owner"]);
    await w.ok("undo");
    expect(w.snapshot("vendor")).toEqual(before);
  });

  test("whole import paths that collide are an error", async () => {
    const { code, stderr } = await (await ignoringCase(OLD, NEW)).run("sync");
    expect([code, stderr]).toEqual([
      2,
      expect.stringMatching(/Owner\/log and \S+owner\/log .* cannot tell them apart/),
    ]);
  });
});

describe("on a disk that heeds case", () => {
  test("whole import paths that collide get a warning", async ({ skip }) => {
    const w = await heedingCase(skip, OLD, NEW);
    expect((await w.ok("sync")).stderr).toContain("will not work on the usual disks of macOS and Windows");
    await w.ok("check");
  });

  test("a tree passes where its owners merge, and back here one sync parts them", async ({ skip }) => {
    const w = await heedingCase(skip, PIPES, TABLES);
    expect((await w.ok("sync")).stderr).not.toContain("warning");
    const apart = w.snapshot();
    cpSync(w.path("vendor/example.com/acme"), w.path("vendor/example.com/Acme"), { recursive: true });
    rmSync(w.path("vendor/example.com/acme"), { recursive: true });
    expect(folded(w.snapshot())).toEqual(folded(apart));
    await ignoreCase(w).ok("check");

    w.env.NODE_OPTIONS = "";
    const { findings } = await w.json("check");
    expect(findings.filter(({ severity }) => severity === "error")).toMatchObject([
      {
        message: expect.stringMatching(`^vendor/example.com/Acme/tables must be spelled vendor/${TABLES}:`),
        hint: expect.stringContaining("`vendeps sync`"),
      },
    ]);
    expect((await w.ok("sync")).stderr).not.toContain("warning");
    expect(w.snapshot()).toEqual(apart);
  });
});
