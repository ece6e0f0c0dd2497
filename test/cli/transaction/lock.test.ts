import { utimesSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { depsBzl } from "../../support/scenario.js";
import { A, B, basic, synced } from "../../support/scenarios/basic.js";

const PATIENCE = { timeout: 120_000 };

/** Starts a command, and keeps it waiting for a zip until `release` is called. */
async function stalled(w, ...args) {
  let release;
  const gate = new Promise((open) => {
    release = open;
  });
  w.proxy.requests.length = 0;
  w.proxy.intercept = (request) => request.url.endsWith(".zip") && gate.then(() => false);
  const run = w.start(...args);
  await vi.waitUntil(() => w.proxy.requests.some((path) => path.endsWith(".zip")), PATIENCE);
  return { ...run, release };
}

test.each([
  ["sync", "vendor/ is up to date"],
  ["check", "Checked 2 modules: all is well"],
])("%s waits for a running sync, and then sees its result", async (command, result) => {
  const w = await basic();
  const first = await stalled(w, "sync");
  const second = w.start(command);
  await vi.waitUntil(() => second.output.stderr.includes(`process ${first.child.pid}`), PATIENCE);
  expect(second.output.stdout).toBe("");
  first.release();
  expect((await first.done).code).toBe(0);
  expect(await second.done).toMatchObject({ code: 0, stdout: expect.stringContaining(result) });
});

test("a dead holder's lock is taken over, by one of several runs at a time", async () => {
  const w = await basic();
  const first = await stalled(w, "sync");
  first.child.kill("SIGKILL");
  await first.done;
  first.release();
  expect(w.exists(".vendeps/lock")).toBe(true);
  const runs = await Promise.all([1, 2, 3, 4].map(() => w.ok("sync")));
  expect(runs.filter(({ stdout }) => stdout.includes("Synced"))).toHaveLength(1);
  expect(w.exists(".vendeps/lock")).toBe(false);
});

test("a holder on another machine counts as dead once it falls silent", async () => {
  const w = await basic({ ".vendeps/lock/1@elsewhere@x": "" });
  const run = w.start("sync");
  await vi.waitUntil(() => run.output.stderr.includes("Waiting for another vendeps"), PATIENCE);
  utimesSync(w.path(".vendeps/lock/1@elsewhere@x"), 1, 1);
  expect((await run.done).code).toBe(0);
});

test.each(["SIGINT", "SIGTERM"])("%s during a download stops at once, with nothing changed", async (signal) => {
  const w = await basic();
  const run = await stalled(w, "sync");
  run.child.kill(signal);
  expect(await run.done).toMatchObject({ code: 2, stderr: expect.stringContaining("interrupted") });
  expect(w.exists("vendor")).toBe(false);
  expect(w.exists(".vendeps")).toBe(false);
});

test("a deps.bzl that is saved during an update is not overwritten", async () => {
  const w = await synced();
  const run = await stalled(w, "update");
  const saved = `# Saved meanwhile.\n${depsBzl(A, B)}`;
  w.write({ "deps.bzl": saved });
  run.release();
  expect(await run.done).toMatchObject({ code: 2, stderr: expect.stringContaining("deps.bzl was changed while") });
  expect(w.read("deps.bzl")).toBe(saved);
});
