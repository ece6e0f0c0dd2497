// What only Debian's Bazel runs here: a WORKSPACE without Bzlmod, and the launcher's `tools/bazel`.
import { chmodSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cliPath } from "../../support/cli.js";
import { scratchFolder, writeFiles } from "../../support/folders.js";
import { PITFALLS } from "../../support/scenarios/pitfall-modules.js";
import { bazelIn, WORKSPACE_BAZEL } from "../support/bazel.js";
import { gazelle, vendepsIn, writePitfalls } from "../support/bazel-project.js";

test("under WORKSPACE, the wrapper in the docs syncs before Bazel builds", async () => {
  const home = scratchFolder();
  const root = join(home, "app");
  const proxy = writePitfalls(root, home, ["proto"]);
  const bazel = await bazelIn(root, home, { version: WORKSPACE_BAZEL });
  onTestFinished(bazel.shutdown);
  const vendeps = vendepsIn(root, home, proxy);
  await vendeps.ok("init");
  await gazelle(root);

  const [script] = /#!\/bin\/sh\n[^`]*/.exec(readFileSync("docs/bazel.md", "utf8"));
  writeFiles(home, { "app/tools/bazel": script, "bin/vendeps": `#!/bin/sh\nexec node "${cliPath()}" "$@"\n` });
  for (const path of ["app/tools/bazel", "bin/vendeps"]) chmodSync(join(home, path), 0o755);
  onTestFinished(() => rmSync(join(root, "tools"), { recursive: true }));
  rmSync(join(root, "vendor/example.com/proto"), { recursive: true });

  await bazel.from("cmd", { ...vendeps.env, PATH: `${join(home, "bin")}:${process.env.PATH}` }).ok("build", "proto");
  expect(await bazel.output("cmd/proto")).toBe(PITFALLS.proto);
});
