import { readFileSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { readFileState } from "../../../src/plan/state/file-state.js";
import { StatIndex } from "../../../src/plan/state/stat-index.js";
import { saveStamp } from "../../../src/plan/state/up-to-date-stamp.js";
import { cliPath } from "../../support/cli.js";
import { writeFiles } from "../../support/folders.js";
import { synced } from "../../support/scenarios/basic.js";

/** The renames and flushes of a command, with paths from the workspace root. */
async function traceOf(w, ...args) {
  const preload = JSON.stringify(resolve("test/support/trace-disk.cjs"));
  Object.assign(w.env, { NODE_OPTIONS: `--require ${preload}`, TRACE_FILE: join(w.home, "trace") });
  await w.ok(...args);
  return readFileSync(w.env.TRACE_FILE, "utf8").replaceAll(`${w.root}/`, "").split("\n");
}

test.skipIf(process.platform === "win32")(
  "the user's files and the manifest are on the disk before the commit",
  async () => {
    const w = await synced();
    for (const command of ["update", "undo"]) {
      const trace = await traceOf(w, command);
      for (const [file, folder] of [
        ["deps.bzl", ""],
        ["vendor/manifest.bzl", "vendor"],
      ]) {
        const placing = trace.find((line) => line.endsWith(` to ${file}`));
        const steps = [
          `flush ${placing.split(" ")[1]}`,
          "flush .vendeps/transaction/journal.json.tmp",
          "flush .vendeps/transaction",
          trace.find((line) => line.startsWith(`rename ${file} to `)),
          placing,
          `flush ${folder}`,
          "flush .vendeps/transaction/old",
          trace.find((line) => line.startsWith("rename .vendeps/transaction to ")),
          "flush .vendeps/history",
        ];
        expect(trace.filter((line) => steps.includes(line))).toEqual(steps);
      }
      expect(trace.filter((line) => /^flush .*\.go$/.test(line))).toEqual([]);
    }
  },
);

test("after a restart, a sync sees a file that has its stat data but not its content", async () => {
  const w = await synced();
  const file = "vendor/example.com/b/b.go";
  const [content, { hash }] = [w.read(file), readFileState(w.path(file))];
  w.write({ [file]: "\0".repeat(content.length) });
  // No test can change content behind the stat data, so this makes the index and the stamp vouch for the zeros.
  const index = StatIndex.load(w.root);
  index.remember(file, hash, Number.POSITIVE_INFINITY);
  index.save();
  const soon = new Date(Date.now() + 60_000);
  utimesSync(w.path(".vendeps/index"), soon, soon);
  expect((await w.json("sync")).actions).toEqual([]);
  const basis = { program: join(cliPath(), "../worker.cjs"), inputs: new Map(), outputs: [file] };
  saveStamp(w.root, { vendorDir: "stamped", modules: 2 }, basis, Number.POSITIVE_INFINITY);
  const { stdout, stderr } = await w.ok("sync");
  expect(stdout + stderr).toContain("stamped");

  writeFiles(w.home, { "restarted.cjs": 'require("node:os").uptime = () => -3600;' });
  w.env.NODE_OPTIONS = `--require ${JSON.stringify(join(w.home, "restarted.cjs"))}`;
  await w.ok("sync");
  expect(w.read(file)).toBe(content);
});
