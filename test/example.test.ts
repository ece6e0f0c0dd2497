import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cliIn, isolatedEnv } from "./support/cli.js";
import { exampleModules } from "./support/example.js";
import { scratchFolder, snapshot } from "./support/folders.js";

test("the committed vendor/ is what an offline sync makes of the example's modules", async () => {
  const root = scratchFolder();
  for (const path of ["deps.bzl", "vendeps.toml", "MODULE.bazel", "patches", "example"]) {
    cpSync(path, join(root, path), { recursive: true });
  }
  const cli = cliIn(root, isolatedEnv(scratchFolder()));
  await cli.ok("sync", "--offline");
  expect(snapshot(join(root, "vendor"))).toEqual(snapshot("vendor"));
  await cli.ok("check", "--strict");
  expect((await cli.json("tidy", "--offline")).changes).toEqual([]);

  // The proxy's zips must hold example/modules. `npm run pack-example` makes them so.
  const sums = new Map(exampleModules().map(({ path, version, sum }) => [`${path}@${version}`, sum]));
  const pinned = () => snapshot(join(root, "vendor"))["manifest.bzl"];
  expect(pinned()).toContain(sums.get("example.com/banner@v1.2.0"));
  expect(pinned()).toContain(sums.get("example.com/greeting@v1.0.0"));
  await cli.ok("update", "--offline");
  expect(pinned()).toContain(sums.get("example.com/greeting@v1.1.0"));
});
