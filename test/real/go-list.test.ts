// The generated rules of real packages, against what `go list` says of the same modules.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readRules } from "../support/build-rules.js";
import { buildifier } from "../support/buildifier.js";
import { listFiles, scratchFolder, writeFiles } from "../support/folders.js";
import { vendepsIn } from "./support/bazel-project.js";
import { compareWithGo, goList, PLATFORMS } from "./support/compare-with-go.js";
import { copyCorpus, go } from "./support/corpus.js";

/** The dependencies that `go list` confirms on no platform, with or without cgo and the tags that need no setting. */
async function unconfirmed(root, buildFiles) {
  const ports = (await go(root, ["tool", "dist", "list"])).trim().split("\n");
  const open = new Map();
  for (const [name, text] of buildFiles) {
    const deps = ports.flatMap((port) => readRules(text, port).flatMap((rule) => rule.deps ?? []));
    if (deps.length > 0) open.set(name, new Set(deps));
  }
  for (const variant of [{}, { cgo: "0", tags: "purego" }, { tags: "race" }]) {
    for (const port of [...PLATFORMS, ...ports]) {
      if (open.size === 0) break;
      for (const { ImportPath, Imports = [] } of await goList(root, port, open.keys(), variant)) {
        for (const path of Imports) open.get(ImportPath).delete(`//vendor/${path}`);
        if (open.get(ImportPath).size === 0) open.delete(ImportPath);
      }
    }
  }
  return [...open].flatMap(([name, deps]) =>
    [...deps].map((label) => ({ name, path: label.slice("//vendor/".length) })),
  );
}

test.each([
  ["hard", 30],
  ["large", 1000],
])("the %s corpus", async (corpus, fewestPackages) => {
  const home = scratchFolder();
  const root = join(home, "app");
  await copyCorpus(corpus, root);
  const vendeps = vendepsIn(root, home);
  await vendeps.ok("init");
  const read = (path) => readFileSync(join(root, "vendor", path), "utf8");
  const buildFiles = new Map(
    listFiles(join(root, "vendor"))
      .filter((path) => path.endsWith("/BUILD.bazel"))
      .map((path) => [path.slice(0, -"/BUILD.bazel".length), read(path)]),
  );

  for (const platform of PLATFORMS) {
    const { lacking, packages } = await compareWithGo(root, platform, ["."]);
    expect(packages).toBeGreaterThan(fewestPackages);
    expect(lacking).toEqual([]);
  }

  expect(await unconfirmed(root, buildFiles)).toEqual([]);

  const texts = [...buildFiles.values()];
  expect(buildifier(texts, "build")).toEqual(texts);

  // With no zip to be had, new BUILD files can only come from the pruned tree.
  await vendeps.ok("cache", "clean");
  vendeps.env.GOPROXY = "off";
  writeFiles(root, { "vendeps.toml": 'tests = false\nrules_go = "rules_go2"\n' });
  await vendeps.ok("sync");
  const regenerated = [...buildFiles.keys()].map((name) => read(`${name}/BUILD.bazel`));
  expect(regenerated).toEqual(texts.map((text) => text.replaceAll("@rules_go/", "@rules_go2/")));
});
