import { chmodSync, existsSync, mkdirSync, renameSync, rmdirSync, rmSync } from "node:fs";
import { platform } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { remove, removeIfEmpty, rename } from "../src/base/disk.js";
import { pause } from "../src/base/parallel.js";
import { loadWorkspace } from "../src/manifest/load-workspace.js";
import { pendingWork } from "../src/plan/pending.js";
import { scratchFolder } from "./support/folders.js";
import { testHost } from "./support/host.js";
import { synced } from "./support/scenarios/basic.js";

vi.mock("node:fs", async (original) => {
  const fs = await original();
  return { ...fs, renameSync: vi.fn(fs.renameSync), rmSync: vi.fn(fs.rmSync), rmdirSync: vi.fn(fs.rmdirSync) };
});
vi.mock("node:os", async (original) => ({ ...(await original()), platform: vi.fn() }));
vi.mock("../src/base/parallel.js", async (original) => ({ ...(await original()), pause: vi.fn() }));

function block(call, code, times) {
  for (let count = 0; count < times; count++) {
    call.mockImplementationOnce(() => {
      throw Object.assign(new Error(code), { code, syscall: "blocked" });
    });
  }
}

test.each([
  ["rename", renameSync, "EBUSY", (root) => rename(join(root, "held"), join(root, "free"))],
  ["removal", rmSync, "ENOTEMPTY", (root) => remove(join(root, "held"))],
  ["removal of an empty folder", rmdirSync, "EPERM", (root) => removeIfEmpty(join(root, "held"))],
])("a blocked %s is tried again for two seconds on Windows, and only there", (_, call, code, act) => {
  const root = scratchFolder();
  mkdirSync(join(root, "held"));
  platform.mockReturnValue("linux");
  block(call, code, 1);
  expect(() => act(root)).toThrow(code);
  platform.mockReturnValue("win32");
  pause.mockClear();
  block(call, code, 11);
  expect(() => act(root)).toThrow(code);
  expect(pause.mock.calls.reduce((sum, [delay]) => sum + delay, 0) / 1000).toBeCloseTo(2, 1);
  block(call, code, 10);
  act(root);
  expect(existsSync(join(root, "held"))).toBe(false);
});

test("a folder that is in the way is not waited for", () => {
  platform.mockReturnValue("win32");
  block(renameSync, "EPERM", 1);
  expect(() => rename(scratchFolder(), scratchFolder())).toThrow("EPERM");
});

test("modes are compared everywhere but on Windows", async () => {
  const w = await synced();
  chmodSync(w.path("vendor/example.com/b/b.go"), 0o755);
  const actionsOn = async (platform) => (await pendingWork(testHost({}, { platform }), loadWorkspace(w.root))).actions;
  expect(await actionsOn("win32")).toEqual([]);
  expect(await actionsOn("darwin")).not.toEqual([]);
});
