// Real programs link and run under Bazel and the stand-in rules, from `vendeps init` alone.
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { bazelIn } from "./support/bazel.js";
import { gazelle, vendepsIn } from "./support/bazel-project.js";
import { copyCorpus, copyProject, corpusPackages } from "./support/corpus.js";
import { HARD_PROGRAMS } from "./support/hard-programs.js";

/** `writeProject` fills a folder with a Go project whose root is a program. Resolves to what that prints. */
async function buildAndRun(writeProject) {
  const home = scratchFolder();
  const root = join(home, "app");
  await writeProject(root);
  const bazel = await bazelIn(root, home);
  onTestFinished(bazel.shutdown);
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
