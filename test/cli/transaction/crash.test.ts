import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, test } from "vitest";
import { cliIn, startCli } from "../../support/cli.js";
import { snapshot, writeFiles } from "../../support/folders.js";
import { goFile, goModule } from "../../support/modules.js";
import { depsBzl } from "../../support/scenario.js";
import { A, B, synced } from "../../support/scenarios/basic.js";

const PRELOAD = `--require ${JSON.stringify(resolve("test/support/fault.cjs"))}`;

/**
 * A workspace in which `update` edits deps.bzl, replaces, adds and removes files, drops one module's folder and makes
 * another's. Its cache is warm, so every run takes the same steps.
 */
async function beforeUpdate() {
  const next = goModule("example.com/a@v1.2.0", {
    "go.mod": "module example.com/a\n\ngo 1.22\n\nrequire example.com/c v1.0.0\n",
    "a.go": goFile("a", "example.com/c"),
    "same.go": "package a\n",
    "new.go": "package a\n",
  });
  const modules = [next, goModule("example.com/c@v1.0.0", { "c.go": goFile("c") })];
  const w = await synced({ "deps.bzl": depsBzl(A, B) }, modules);
  await copyOf(w).ok("update");
  return w;
}

let copies = 0;
function copyOf(w) {
  const root = join(w.home, `copy ${copies++}`);
  cpSync(w.root, root, { recursive: true });
  return { ...cliIn(root, w.env), home: w.home };
}

function checkRunWith(w, args, env) {
  const all = { ...w.env, NODE_OPTIONS: PRELOAD, FAULT_ROOT: w.root, ...env };
  return startCli(args, { cwd: w.root, env: all }).done;
}

/** Empty folders count too: `snapshot` lists only files. */
function whole(root) {
  const entries = readdirSync(root, { recursive: true }).filter((path) => !path.startsWith(".vendeps"));
  return { files: snapshot(root), entries: entries.sort() };
}

async function rehearse(w, args) {
  const copy = copyOf(w);
  const countFile = `${copy.root}.count`;
  expect((await checkRunWith(copy, args, { FAULT_COUNT_FILE: countFile })).code).toBe(0);
  return { steps: Number(readFileSync(countFile, "utf8")), result: whole(copy.root) };
}

/** Calls `judge` with a copy of `w` in which the command met the fault, for each step of the command. */
async function atEveryStep(w, args, kind, steps, judge) {
  const pending = Array.from({ length: steps }, (_, index) => index + 1);
  const lane = async () => {
    for (let step = pending.shift(); step; step = pending.shift()) {
      const copy = copyOf(w);
      const run = await checkRunWith(copy, args, { FAULT_STEP: String(step), FAULT_KIND: kind });
      const label = `${kind} at step ${step}: ${run.stderr}`;
      expect(run.stderr, label).not.toContain("this is a bug");
      await judge(copy, run, label);
      rmSync(copy.root, { recursive: true });
    }
  };
  await Promise.all([lane(), lane()]);
}

describe("a fault at any file-system step leaves the old workspace or the new one", { timeout: 1_200_000 }, () => {
  test.each([
    ["update", "SIGKILL"],
    ["update", "SIGINT"],
    ["update", "error"],
    ["update", "full-disk"],
    ["undo", "SIGKILL"],
  ])("%s, %s", async (command, kind) => {
    const w = await beforeUpdate();
    if (command === "undo") await w.ok("update");
    const before = whole(w.root);
    const { steps, result: after } = await rehearse(w, [command]);
    expect(Object.keys(after.files)).toContain(`vendor/example.com/${command === "undo" ? "b/b" : "c/c"}.go`);
    const seen = new Set();
    await atEveryStep(w, [command], kind, steps, async (copy, run, label) => {
      const isHalfWritten = ![before, after].some((state) => isDeepStrictEqual(whole(copy.root), state));
      if (isHalfWritten) seen.add("half-written");
      // A single failure, or an interrupt, is dealt with before the command exits.
      if (kind === "error" || kind === "SIGINT") expect(isHalfWritten, label).toBe(false);

      const isUnfinished = existsSync(join(copy.root, ".vendeps/transaction"));
      if (isUnfinished && kind === "full-disk")
        expect(run.stderr, label).toMatch(/rollback is unfinished.*error: update > commit > /s);
      if (isUnfinished || kind === "SIGKILL") {
        const check = await copy.run("check");
        expect(check.code, label + check.stdout + check.stderr).toBe(0);
      }
      const recovered = whole(copy.root);
      const isNew = isDeepStrictEqual(recovered, after);
      if (!isNew) expect(recovered, label).toEqual(before);
      if (run.code !== null) expect(run.code, label).toBe(isNew ? 0 : 2);
      seen.add(isNew ? "new" : "old");
      if (isNew && kind === "SIGKILL") {
        await copy.ok(command === "undo" ? "redo" : "undo");
        expect(whole(copy.root), label).toEqual(before);
      }
    });
    expect(seen).toContain("old");
    expect(seen).toContain("new");
    if (kind === "SIGKILL") expect(seen).toContain("half-written");
  });

  test("recovery, SIGKILL", async () => {
    const w = await beforeUpdate();
    const before = whole(w.root);
    const crashed = await crashedBeforeCommitting(w);
    const { steps } = await rehearse(crashed, ["status"]);
    await atEveryStep(crashed, ["status"], "SIGKILL", steps, async (copy, _run, label) => {
      await copy.ok("check");
      expect(whole(copy.root), label).toEqual(before);
    });
  });
});

/** A copy of `w` whose `update` was killed with all files in place, by a hook. */
async function crashedBeforeCommitting(w) {
  const copy = copyOf(w);
  const hook = JSON.stringify([process.execPath, "-e", "process.kill(process.ppid, 'SIGKILL')"]);
  writeFiles(copy.root, { "vendeps.toml": `[hooks]\nafter_sync = [${hook}]\n` });
  expect((await copy.run("update")).signal).toBe("SIGKILL");
  rmSync(join(copy.root, "vendeps.toml"));
  expect(existsSync(join(copy.root, "vendor/example.com/c"))).toBe(true);
  return copy;
}

test("recovery says what it did, and saves a file that was edited after the crash", async () => {
  const w = await beforeUpdate();
  const crashed = await crashedBeforeCommitting(w);
  writeFiles(crashed.root, { "deps.bzl": "# An hour's work.\n" });
  const { stderr } = await crashed.ok("status");
  expect(stderr).toContain("Rolled back an unfinished `vendeps update`.");
  const saved = /deps\.bzl was changed .* saved as (\S+)/.exec(stderr)[1];
  expect(readFileSync(join(crashed.root, saved), "utf8")).toBe("# An hour's work.\n");
  expect(snapshot(crashed.root)).toEqual(w.snapshot());
});

test.each(["../outside", "/absolute", ".git/config"])("a planted journal cannot move a file to %s", async (path) => {
  const w = await synced();
  const journal = { format: 1, command: "sync", time: "", summary: "", changes: [{ path, existed: true }] };
  w.write({ ".vendeps/transaction/journal.json": JSON.stringify(journal), ".vendeps/transaction/old/0": "planted" });
  const { code, stderr } = await w.run("sync");
  expect([code, stderr]).toEqual([2, expect.stringContaining("journal.json is damaged")]);
  expect(w.read(".vendeps/transaction/old/0")).toBe("planted");
});
