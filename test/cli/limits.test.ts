import { symlinkSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { goFile } from "../support/modules.js";
import { depsBzl } from "../support/scenario.js";
import { A, B, basic, synced } from "../support/scenarios/basic.js";

const HUGE = 600 * 2 ** 20;

test.each([
  ["deps.bzl", 32],
  ["vendeps.toml", 1],
  ["../config.toml", 1],
  ["vendor/manifest.bzl", 32],
  ["go.mod", 16],
  ["go.sum", 64],
  ["MODULE.bazel", 64],
  ["b.patch", 64],
])("a huge %s is refused by its limit of %i MiB", async (file, limit) => {
  const w = await basic({ "deps.bzl": depsBzl(A, { ...B, patches: ["b.patch"] }), "b.patch": "", [file]: "" });
  truncateSync(w.path(file), HUGE);
  const { error } = await w.json("sync");
  expect(error.message).toContain(`${file.replace("../", "")} is larger than its limit of ${limit} MiB`);
});

test.skipIf(process.platform === "win32")("a file that never ends is refused too", async () => {
  const w = await basic();
  symlinkSync("/dev/zero", w.path("vendeps.toml"));
  expect((await w.json("sync")).error.message).toBe("vendeps.toml is larger than its limit of 1 MiB");
});

test("the imports of a huge Go file count", async () => {
  const w = await synced({ "data.go": `${goFile("main", "example.com/a/extra")}\nvar data = "` });
  truncateSync(w.path("data.go"), HUGE);
  expect((await w.json("check")).findings).toMatchObject([{ type: "unlisted", at: { file: "data.go" } }]);
});
