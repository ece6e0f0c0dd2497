// New BUILD files are made from the vendor folder where they can be, so pruning must lose nothing that they depend on.
import fc from "fast-check";
import { expect, test } from "vitest";
import { VendepsError } from "../../src/base/error.js";
import { filterTree, overlayTree } from "../../src/base/file-tree.js";
import { analyzeModule } from "../../src/bazel/analyze/module.js";
import { generateBuildFiles } from "../../src/bazel/build-files.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder } from "../support/folders.js";
import { depsBzl } from "../support/scenario.js";

const FOLDERS = ["", "a/", "a/b/", "a/testdata/", "c/"];
const withC = (line) => `package p\n// ${line}\nimport "C"\n`;
const embedding = (pattern) => `package p\nimport "embed"\n//go:embed ${pattern}\n`;
const CONTENTS = {
  "c.go": [
    '#include "../x.h"',
    '#include "b/x.c"',
    "#cgo CFLAGS: -I../c",
    "#cgo LDFLAGS: -Lb -L${SRCDIR}/../c -lx",
  ].map(withC),
  "e.go": ["*", "all:*", "*/*", "p.go"].map(embedding),
  "p_test.go": ["package p", "package p_test", embedding("*/x.h"), embedding("absent")],
  "gen.go": ["//go:build ignore\npackage main"],
  "x.c": ["#include <x.h>"],
  "x.h": ['#include "a/x.h"', '#include "../c/x.h"', ""],
  "x.s": ['#include "../x.h"', '//go:build ignore\n#include "b/x.h"'],
  ...Object.fromEntries(["libx.a", "BUILD", "BUILD.bazel", ".gitignore", "x.proto"].map((name) => [name, [""]])),
};

const optional = (...values) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
const trees = fc.record(
  Object.fromEntries(
    FOLDERS.flatMap((folder) => [
      [`${folder}p.go`, fc.constant("package p")],
      ...Object.entries(CONTENTS).map(([name, contents]) => [folder + name, optional(...contents)]),
    ]),
  ),
);
const packageAt = (name) =>
  fc.record({ name: fc.constant(name), no_tests: fc.boolean(), embed_globs: optional(["**/*.h"]) });
const modules = fc.record({
  packages: fc
    .subarray(["m", "m/a", "m/a/b"], { minLength: 1 })
    .chain((names) => fc.tuple(...names.map((name) => packageAt(`example.com/${name}`)))),
  directories: optional([{ name: "example.com/m/c" }]),
});

test("the pruned tree needs the same files and gives the same BUILD files as the whole module", () => {
  const root = scratchFolder();
  let compared = 0;
  const property = fc.property(trees, modules, (files, fields) => {
    const deps = depsBzl({ name: "example.com/m", version: "v1.0.0", ...fields });
    const { settings, modules, read } = loadWorkspace(root, new Map([["deps.bzl", Buffer.from(deps)]]));
    function outcomeOf(tree) {
      const analysis = analyzeModule(tree, modules[0], settings);
      const { files } = generateBuildFiles(analysis, { settings, read, goVersion: "1.22", isProvided: () => true });
      return { needed: analysis.neededFiles, files };
    }

    const tree = overlayTree(
      new Map(Object.entries(files).map(([path, text]) => [path, text === undefined ? text : Buffer.from(text)])),
    );
    let whole;
    try {
      whole = outcomeOf(tree);
    } catch (error) {
      // A pattern may match nothing.
      if (error instanceof VendepsError) return;
      throw error;
    }
    expect(outcomeOf(filterTree(tree, (path) => whole.needed.has(path)))).toEqual(whole);
    compared++;
  });
  fc.assert(property, { seed: 20261221, numRuns: 300 });
  expect(compared).toBeGreaterThan(200);
});
