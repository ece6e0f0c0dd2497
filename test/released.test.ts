// Each folder in test/fixtures holds a workspace as a release left it. Never change one: add another for a new format.
import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scenario } from "./support/scenario.js";

// Its history: `tidy`, `update example.com/greeting`, a hand edit, `sync`, `undo`.
describe("a workspace of format 1", () => {
  const EDITED = "vendor/example.com/greeting/greeting.go";

  async function opened() {
    const w = await scenario();
    cpSync("test/fixtures/format-1/workspace", w.root, { recursive: true });
    cpSync("test/fixtures/format-1/history", w.path(".vendeps/history"), { recursive: true });
    return w;
  }

  test("syncs, knowing its hand edit and nothing else for one, and keeps the user's files", async () => {
    const w = await opened();
    const ownFiles = () => ["deps.bzl", "vendeps.toml", "go.mod", "go.sum", "versions.txt"].map(w.read);
    const [before, paths] = [ownFiles(), w.list()];
    const { warnings } = await w.json("sync", "--offline");
    expect(warnings.map(({ message }) => message)).toEqual(["replaced hand edits in vendor/example.com/greeting"]);
    expect(ownFiles()).toEqual(before);
    expect(w.list()).toEqual(paths);
    expect(w.read("vendor/example.com/banner/banner.go")).toContain('const border = "="');
    await w.ok("check", "--strict");
    await w.ok("verify", "--offline");
  });

  test("passes check --strict as it is, and the next sync says why it rebuilds", async () => {
    const w = await opened();
    w.write({ [EDITED]: w.read(EDITED).replace("// Ours.\n", "") });
    await w.ok("check", "--strict");
    expect((await w.run("verify", "--offline")).stdout).toContain("An earlier release of vendeps wrote the tree");
    expect((await w.ok("sync", "--offline")).stdout).toContain(
      "banner v1.2.0 (an earlier release of vendeps wrote it)",
    );
    expect((await w.json("status")).upToDate).toBe(true);
  });

  test("still pins its hashes", async () => {
    const w = await opened();
    w.write({ "go.sum": w.read("go.sum").replace(/(greeting v1.1.0 h1:)../, "$1AA") });
    expect(await w.run("sync", "--offline")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("vendor/manifest.bzl"),
    });
  });

  test("has its whole history", async () => {
    const w = await opened();
    const stored = w.snapshot();
    expect(await w.json("undo", "--list")).toMatchObject({
      undo: [{ command: "update" }, { command: "tidy" }],
      redo: [{ command: "sync", files: [EDITED] }],
    });
    await w.ok("redo");
    expect(w.read(EDITED)).not.toContain("// Ours.");
    await w.ok("undo");
    await w.ok("undo");
    expect(w.read("versions.txt")).toContain("example.com/greeting v1.0.0");
    await w.ok("undo", "--force");
    expect(w.exists("vendor")).toBe(false);
    await w.ok("redo");
    await w.ok("redo");
    expect(w.snapshot()).toEqual(stored);
  });
});
