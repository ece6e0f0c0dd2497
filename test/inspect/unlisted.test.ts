import { expect, test } from "vitest";
import { unlistedFindings } from "../../src/inspect/graph/unlisted.js";
import { loadWorkspace } from "../../src/manifest/load-workspace.js";
import { scratchFolder, writeFiles } from "../support/folders.js";
import { goFile } from "../support/modules.js";

const GO_MOD = { "go.mod": "module example.com/app\n\ngo 1.22\n" };
const deps = (label) => ({ "BUILD.bazel": `go_library(name = "app", deps = ["${label}"])\n` });

test.each([
  ["nothing provides", "example.org/new/pkg", GO_MOD, true],
  ["nothing provides, without a go.mod", "example.org/new/pkg", {}, true],
  ["the labels beside it do not name", "example.org/new/pkg", { ...GO_MOD, ...deps("@other//lib") }, true],
  ["another repository's folder provides", "example.org/new/pkg", { ...GO_MOD, ...deps("@any//pkg:x") }, false],
  [
    "another repository's root provides",
    "example.org/new/v2",
    { ...GO_MOD, ...deps("@org_example_new_v2//:new") },
    false,
  ],
  ["may be the workspace's own, without a go.mod", "example.com/app/lib", { "lib/lib.go": goFile("lib") }, false],
  ["may be in a newer Go", "encoding/later", GO_MOD, false],
])("an import that %s", (_, path, files, isFound) => {
  const root = scratchFolder();
  writeFiles(root, { "deps.bzl": "go = []\n", "main.go": goFile("main", path), ...files });
  expect(unlistedFindings(loadWorkspace(root), []).map(({ message }) => message)).toEqual(
    isFound ? [`${path} is used here, but no module provides it`] : [],
  );
});
