// Real programs link and run under Bazel 9 and the stand-in rules, from `vendeps init` alone.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { writeFiles } from "../../support/folders.js";
import { bazelIn } from "../support/bazel.js";
import { gazelle, vendepsIn } from "../support/bazel-project.js";
import { copyCorpus, copyProject, corpusPackages } from "../support/corpus.js";
import { HARD_PROGRAMS } from "../support/hard-programs.js";

const home = mkdtempSync(join(tmpdir(), "vendeps-bazel-"));
const root = join(home, "app");
let bazel;

beforeAll(async () => {
  bazel = await bazelIn(root, home);
});

afterAll(async () => {
  await bazel?.shutdown();
  rmSync(home, { recursive: true });
});

/** `writeProject` fills a folder with a Go project whose root is a program. Resolves to what that prints. */
async function buildAndRun(writeProject) {
  // The folder itself stays, since Bazel's server runs in it.
  for (const name of readdirSync(root)) rmSync(join(root, name), { recursive: true });
  await writeProject(root);
  bazel.setUp();
  const vendeps = vendepsIn(root, home);
  await vendeps.ok("init");
  await gazelle(root);
  const { findings } = await vendeps.json("check");
  expect(findings.filter(({ type }) => type !== "license")).toEqual([]);
  await bazel.ok("build", "//:app");
  return bazel.output("", "app");
}

test.each(corpusPackages("hard"))("%s", async (line) => {
  const [path] = line.split("@");
  const { source, output } = HARD_PROGRAMS[path];
  const printed = await buildAndRun(async (root) => {
    await copyProject(path.replaceAll("/", "-"), [line], root);
    writeFiles(root, { "main.go": source });
  });
  expect(printed).toBe(output);
});

test("the medium corpus", async () => {
  expect(await buildAndRun((root) => copyCorpus("medium", root))).toBe("ok\n");
});
