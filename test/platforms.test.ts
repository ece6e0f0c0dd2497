import { chmodSync, renameSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { FileMover } from "../src/execute/transaction/file-mover.js";
import { loadWorkspace } from "../src/manifest/load-workspace.js";
import { pendingWork } from "../src/plan/pending.js";
import { scratchFolder, snapshot, writeFiles } from "./support/folders.js";
import { testHost } from "./support/host.js";
import { synced } from "./support/scenarios/basic.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync) };
});

test("a rename that another program blocks is tried again on Windows, and only there", () => {
  const root = scratchFolder();
  writeFiles(root, { from: "content" });
  const block = () =>
    renameSync.mockImplementationOnce(() => {
      throw Object.assign(new Error("EBUSY"), { code: "EBUSY", syscall: "rename" });
    });
  block();
  expect(() => new FileMover(root, "linux").move("from", "to")).toThrow("EBUSY");
  block();
  block();
  new FileMover(root, "win32").move("from", "to");
  expect(snapshot(root)).toEqual({ to: "content" });
});

test("modes are compared everywhere but on Windows", async () => {
  const w = await synced();
  chmodSync(w.path("vendor/example.com/b/b.go"), 0o755);
  const actionsOn = async (platform) => (await pendingWork(testHost({}, { platform }), loadWorkspace(w.root))).actions;
  expect(await actionsOn("win32")).toEqual([]);
  expect(await actionsOn("darwin")).not.toEqual([]);
});
